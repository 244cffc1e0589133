function ppbss_serve()
% Answer each request.mat that appears in the folder PPBSS_FOLDER. See interpreter.py.
mlock();
folder = getenv('PPBSS_FOLDER');
request = [folder '/request.mat'];
write([folder '/ready'], []);
waited = 0;
while exist(folder, 'dir')
    if exist(request, 'file')
        job = builtin('load', request);
        delete(request);
        answer(job, [folder '/answers']);
        write([folder '/done'], []);
        waited = 0;
    else
        pause('on');
        delay = min(0.001 + waited / 50, 0.1);
        pause(delay);
        waited = waited + delay;
    end
end
end

function answer(job, file)
% Append a record for each trial, so that a crash loses only its own.
builtin('clear', 'functions');  % Edits count, and no batch inherits another's variables.
builtin('clear', 'global');
cd(decoded(job.folder));
here = pwd();
call = decoded(job.call);
options = decoded(job.options);
method = [];
for trial = 1:size(job.x, 3)
    if ~strcmp(pwd(), here)
        cd(here);
    end
    pause('off');
    lastwarn('');
    weights = [];
    message = '';
    place = '';
    line = 0;
    try
        if isempty(method)
            method = handle_of(call);
        end
        result = method(job.x(:, :, trial), job.r(:, :, trial), job.a, job.look, ...
                        job.positions, options{:});
        if isnumeric(result) || islogical(result)
            weights = full(double(result));
            weights = reshape(weights, size(weights, 1), []);
        else
            message = ['the first output is a ' class(result) ', not the weights'];
        end
    catch fault
        message = [fault.message ' '];
        for frame = fault.stack(end:-1:1)'
            is_users = is_in(frame.file, here) && ~is_in(frame.file, getenv('PPBSS_FOLDER'));
            if is_users && frame.line > 0
                place = frame.file;
                line = frame.line;
            end
        end
    end
    texts = {message, place, lastwarn()};
    if ~isempty([texts{:}])
        texts = cellfun(@encoded, texts, 'UniformOutput', false);
    end
    write(file, [size(weights), line, cellfun('length', texts), real(weights(:)).', ...
                 imag(weights(:)).', double([texts{:}])]);
end
end

function method = handle_of(varargin)
% With no variable in reach that the call could take for a function.
method = eval(varargin{1});
end

function yes = is_in(file, folder)
yes = strncmp(file, [folder filesep()], numel(folder) + 1);
end

function write(file, numbers)
id = fopen(file, 'a');
fwrite(id, numbers, 'double');
fclose(id);
end

function value = decoded(value)
% Text travels as UTF-8 bytes, and every number as a double.
if isa(value, 'uint8')
    if isempty(value)
        value = '';
    elseif exist('OCTAVE_VERSION', 'builtin')
        value = char(value);
    else
        value = native2unicode(value, 'UTF-8');
    end
elseif iscell(value)
    value = cellfun(@decoded, value, 'UniformOutput', false);
elseif isstruct(value)
    value = structfun(@decoded, value, 'UniformOutput', false);
end
end

function bytes = encoded(text)
if ~exist('OCTAVE_VERSION', 'builtin')
    text = unicode2native(text, 'UTF-8');
end
bytes = double(text(:).');
end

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
for trial = 1:size(job.x, 3)
    if ~strcmp(pwd(), here)
        cd(here);
    end
    pause('off');
    lastwarn('');
    weights = [];
    [message, place, line] = deal('', '', 0);
    try
        method = handle_of(call);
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
            if strncmp(frame.file, [here filesep()], numel(here) + 1) && ...
               ~strncmp(frame.file, getenv('PPBSS_FOLDER'), numel(getenv('PPBSS_FOLDER'))) && ...
               isempty(strfind(frame.file, 'ppbss_serve')) && frame.line > 0
                [place, line] = deal(frame.file, frame.line);
            end
        end
    end
    texts = {encoded(message), encoded(place), encoded(lastwarn())};
    write(file, [size(weights), line, cellfun(@numel, texts), real(weights(:)).', ...
                 imag(weights(:)).', texts{:}]);
end
end

function method = handle_of(varargin)
% With no variable in reach that the call could take for a function.
method = eval(varargin{1});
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

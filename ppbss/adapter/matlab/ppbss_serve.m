function ppbss_serve()
% Answer each request that appears in PPBSS_FOLDER/mail, in turn. See interpreter.py.
mlock();
mail = [getenv('PPBSS_FOLDER') '/mail/'];
warning('off', 'backtrace');
warning('off', 'Octave:function-name-clash');  % MATLAB calls a file by its name too.
clean = struct('path', path(), 'warnings', warning());
if is_octave()
    write([mail 'version'], ['Octave ' version()], 'char');
else
    write([mail 'version'], ['MATLAB R' version('-release')], 'char');
end
write([mail 'ready'], [], 'double');
count = 1;
waited = 0;
while waited < 1 || exist(mail, 'dir')
    request = sprintf('%srequest%d.mat', mail, count);
    id = fopen(request, 'r');  % `exist` would scan the whole path each time.
    if id >= 0
        fclose(id);
        answer(builtin('load', request), sprintf('%sanswers%d', mail, count), clean);
        write(sprintf('%sdone%d', mail, count), [], 'double');
        count = count + 1;
        waited = 0;
    else
        pause('on');
        delay = min(0.002 + waited / 20, 0.1);
        pause(delay);
        waited = waited + delay;
    end
end
end

function answer(job, file, clean)
% Append a record for each trial, so that a crash loses only its own.
forget_earlier_batches(clean);
cd(decoded(job.folder));
here = pwd();
code = decoded(job.code);
shared = decoded(job.shared);
each = cell(size(job.each));
write(file, [], 'double');
for trial = 1:numel(job.seeds)
    if ~strcmp(pwd(), here)
        cd(here);
    end
    pause('off');
    for n = 1:numel(each)
        each{n} = job.each{n}(:, :, trial);
    end
    if job.seeds(trial) >= 0
        seed_generators(job.seeds(trial));
    end
    weights = [];
    texts = {'', ''};
    line = 0;
    try
        outputs = evaluated(code, each, shared);
        result = outputs{job.position};
        for name = {'w', 'weights'}
            if isstruct(result) && isscalar(result) && isfield(result, name{1})
                result = result.(name{1});
            end
        end
        if isnumeric(result) || islogical(result)
            weights = full(double(result));
            weights = reshape(weights, size(weights, 1), []);
        else
            texts{1} = sprintf('output %d is a %s, not the weights', job.position, class(result));
            if isstruct(result)
                texts{1} = [texts{1} '; name one of its fields (' strjoin(fieldnames(result)', ', ') ...
                            ') in a call such as s = f(R, a); w = s.FIELD'];
            elseif iscell(result)
                texts{1} = [texts{1} '; name an entry in a call such as c = f(R, a); w = c{1}'];
            end
        end
    catch fault
        texts{1} = [fault.message ' '];
        for frame = fault.stack(end:-1:1)'
            is_users = is_in(frame.file, here) && ~is_in(frame.file, getenv('PPBSS_FOLDER'));
            if is_users && frame.line > 0
                texts{2} = frame.file;
                line = frame.line;
            end
        end
        texts = cellfun(@encoded, texts, 'UniformOutput', false);
    end
    write(file, [size(weights), line, cellfun('length', texts), real(weights(:)).', ...
                 imag(weights(:)).', double([texts{:}])], 'double');
end
end

function forget_earlier_batches(clean)
% Edits count, and no batch inherits another's variables, folders or silenced warnings.
if ~strcmp(path(), clean.path)
    for folder = setdiff(strsplit(path(), pathsep()), strsplit(clean.path, pathsep()))
        rmpath(folder{1});
    end
end
warning('on', 'all');
warning(clean.warnings);
builtin('clear', 'functions');
builtin('clear', 'global');
end

function ppbss_outputs = evaluated(ppbss_code, ppbss_each, ppbss_shared)
% With no variable in reach that the code could take for a function.
ppbss_outputs = {};
eval(ppbss_code);
end

function seed_generators(seed)
% run_job.m does the same, so that both routes give the same weights.
if is_octave()
    rand('state', [seed; 1]);
    randn('state', [seed; 2]);
    rande('state', [seed; 3]);
    randg('state', [seed; 4]);
    randp('state', [seed; 5]);
else
    rng(seed, 'twister');
end
end

function yes = is_octave()
yes = exist('OCTAVE_VERSION', 'builtin') > 0;
end

function yes = is_in(file, folder)
yes = strncmp(file, [folder filesep()], numel(folder) + 1);
end

function write(file, values, precision)
id = fopen(file, 'a');
fwrite(id, values, precision);
fclose(id);
end

function value = decoded(value)
% Text travels as UTF-8 bytes, and every number as a double.
if isa(value, 'uint8')
    if isempty(value)
        value = '';
    elseif is_octave()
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
if ~is_octave()
    text = unicode2native(text, 'UTF-8');
end
bytes = double(text(:).');
end

function run_job(method, mode)
% RUN_JOB  Compute weights for the trials in this folder, for ppbss to score.
%
%   run_job(@(t) my_bf(t.R, t.a))             starts afresh, and removes all earlier weights.
%   run_job(@(t) my_bf(t.R, t.a), 'resume')   keeps the files that are done.
%
% The function gets one trial as a struct t, and returns the weights w, whose output is w' * x.
% It may instead return a history of weights, sensors by snapshots. The fields of t are:
%
%   X            the snapshots, sensors by snapshots
%   R            their sample covariance
%   a            the presumed steering vector, a column with entries of modulus 1
%   look         the presumed direction, in degrees
%   positions    the sensors' positions, in wavelengths
%   sector_deg   half the width of the wanted signal's sector, in degrees
%   L, K         the numbers of sensors and of snapshots
%   seed         the seed that the random generators were given for this trial
%   options      the method's options, if it has any
%
% n_interferers, interferers, noise_power and reference are there only if the option `told` asked.
% Your function must be on the path. When this has finished, run the same ppbss command again.

if nargin < 1 || ~isa(method, 'function_handle') || (nargin > 1 && ~strcmp(mode, 'resume'))
    error('Call run_job(@(t) my_bf(t.R, t.a)), or run_job(@(t) my_bf(t.R, t.a), ''resume'').');
end
folder = fileparts(mfilename('fullpath'));
if nargin < 2
    for id = ids_of(folder, 'weights')
        remove(file_of(folder, 'weights', id{1}));
    end
end
ids = ids_of(folder, 'trials');
n_trials = 0;
n_failed = 0;
is_afresh = [];
for n = 1:numel(ids)
    trials = load(file_of(folder, 'trials', ids{n}));
    target = file_of(folder, 'weights', ids{n});
    if is_done(target, trials, ids{n})
        continue
    end
    if isempty(is_afresh) && numel(trials.seed) > 1
        is_afresh = keeps_state(trials, method);
    end
    answer = answer_to(trials, 1:numel(trials.seed), method, isequal(is_afresh, true));
    answer.id = ids{n};
    save(target, '-struct', 'answer', '-v7');
    failures = answer.errors(~cellfun('isempty', answer.errors));
    fprintf('File %d of %d: %d trials in %.1f s', n, numel(ids), numel(answer.errors), ...
            sum(answer.seconds));
    if ~isempty(failures)
        fprintf('; %d failed, the first with: %s', numel(failures), failures{1});
    end
    fprintf('\n');
    n_trials = n_trials + numel(answer.errors);
    n_failed = n_failed + numel(failures);
end
fprintf('Ran %d trials, of which %d failed. Now run the same ppbss command again.\n', ...
        n_trials, n_failed);
end

function yes = keeps_state(trials, method)
% Whether the second trial's weights depend on the first, as with a persistent variable.
alone = second_weights(trials, 2, method, false);
yes = differ(alone, second_weights(trials, [1 2], method, false));
if yes && differ(alone, second_weights(trials, [1 2], method, true))
    warning('ppbss:state', ['Your function gave different weights for the same trial, so its ' ...
            'results depend on their order. Remove its global or persistent variables.']);
elseif yes
    fprintf('Your function keeps state, so it is cleared before each trial.\n');
end
end

function w = second_weights(trials, order, method, is_afresh)
answer = answer_to(trials, order, method, is_afresh);
w = answer.W(end - numel(answer.W) / numel(order) + 1:end);
w = w(isfinite(w));
end

function yes = differ(first, second)
yes = numel(first) ~= numel(second) || norm(first(:) - second(:)) > 1e-4 * norm(first(:));
end

function ppbss_method = cleared(ppbss_method)
% Clear the persistent variables of the function files that the handle names.
for ppbss_name = regexp(func2str(ppbss_method), '(?<![\w.])[A-Za-z]\w*', 'match')
    if exist([ppbss_name{1} '.m'], 'file')
        clear(ppbss_name{1});
        ppbss_about = functions(ppbss_method);
        if strcmp(ppbss_about.type, 'simple')  % In Octave, such a handle keeps its own copy.
            ppbss_method = str2func(ppbss_name{1});
        end
    end
end
end

function answer = answer_to(trials, order, method, is_afresh)
% W has a column, or a page for a history, for each trial in `order`. One that failed has NaN.
count = numel(order);
outputs = cell(1, count);
errors = repmat({''}, 1, count);
seconds = zeros(1, count);
for n = 1:count
    t = trials;
    t.seed = trials.seed(order(n));
    for name = {'X', 'R', 'reference'}
        if isfield(t, name{1})
            t.(name{1}) = trials.(name{1})(:, :, order(n));
        end
    end
    if is_afresh || n == 1
        method = cleared(method);
    end
    seed_generators(t.seed);
    started = tic();
    try
        output = method(t);
        seconds(n) = toc(started);
        outputs{n} = as_weights(output, t.L, t.K);
    catch fault
        seconds(n) = toc(started);
        errors{n} = [regexprep(fault.message, '[^ -~]+', ' ') ' '];
    end
end
width = max([1, cellfun('size', outputs, 2)]);
W = NaN(trials.L, width, count);
for n = find(cellfun('size', outputs, 2) == width)
    W(:, :, n) = outputs{n};
end
if width == 1
    W = reshape(W, trials.L, count);
end
if exist('OCTAVE_VERSION', 'builtin')
    interpreter = ['Octave ' version()];
else
    interpreter = ['MATLAB R' version('-release')];
end
answer = struct('W', W, 'errors', {errors}, 'seconds', seconds, 'interpreter', interpreter);
end

function w = as_weights(w, L, K)
% A column of weights, or a history with one column for each snapshot.
for name = {'w', 'weights'}
    if isstruct(w) && isscalar(w) && isfield(w, name{1})
        w = w.(name{1});
    end
end
if ~(isnumeric(w) || islogical(w))
    error('the output is a %s, not the weights', class(w));
end
w = full(double(squeeze(w)));
[rows, columns] = size(w);
if isvector(w) && numel(w) == L
    w = w(:);
elseif ismatrix(w) && rows == L && columns ~= L && any(columns == [K, K + 1])
    w = w(:, end - K + 1:end);
elseif ismatrix(w) && columns == L && rows ~= L && any(rows == [K, K + 1])
    w = w(end - K + 1:end, :).';
else
    error('weights are %d by %d, not %d by 1, nor a history of %d by %d that is not square', ...
          rows, columns, L, L, K);
end
end

function yes = is_done(file, trials, id)
try
    saved = load(file);
    count = numel(trials.seed);
    yes = strcmp(saved.id, id) && numel(saved.errors) == count && numel(saved.seconds) == count ...
          && size(saved.W, 1) == trials.L && any(numel(saved.W) == trials.L * count * [1, trials.K]);
catch
    yes = false;
end
end

function seed_generators(seed)
if exist('OCTAVE_VERSION', 'builtin')
    rand('state', [seed; 1]);
    randn('state', [seed; 2]);
    rande('state', [seed; 3]);
    randg('state', [seed; 4]);
    randp('state', [seed; 5]);
else
    rng(seed, 'twister');
end
end

function ids = ids_of(folder, kind)
if exist('OCTAVE_VERSION', 'builtin')
    names = readdir(folder);  % Its dir() reads brackets in the folder's name as a pattern.
else
    listing = dir(folder);
    names = {listing.name};
end
found = regexp(names(:).', ['^' kind '_([0-9a-f]{16})\.mat$'], 'tokens', 'once');
ids = [{}, found{:}];
end

function file = file_of(folder, kind, id)
file = fullfile(folder, [kind '_' id '.mat']);
end

function remove(file)
if exist('OCTAVE_VERSION', 'builtin')
    unlink(file);
else
    delete(file);
end
if exist(file, 'file')
    error('Cannot remove the earlier weights in %s.', file);
end
end

"""Fit the array and uncorrelated sources to a signal subspace, and choose the likeliest model."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, norm2
from ppbss.selfcal.batch import put, take
from ppbss.selfcal.model import SHIFT, kinds, nominal_responses, responses, unpack
from ppbss.selfcal.posterior import FIRST_SENSOR_VARIANCE, MIN_SENSOR_VARIANCE
from ppbss.selfcal.residuals import sampling_variance
from ppbss.selfcal.subspace import Subspace, merged
from ppbss.selfcal.update import Fit, update
from ppbss.spectra import beamwidth
from ppbss.types import Complex, Indices, Mask, Real

# The own errors' variance starts here, and the data set it from the first step on.
FIRST_OWN_VARIANCE = 0.01
MAX_STEPS = 20
MAX_SHARED_STEPS = 8
# Log-likelihood by which each part of the model must win, since it is tuned to the same data.
OWN_PENALTY = 5.0
COUPLING_PENALTY = 5.0
SHIFT_PENALTY = 2.0
PAIR_PENALTY = 5.0
# Each new start costs a fit, so with more sources than this the first directions stand.
MAX_RETRIED_SOURCES = 4
# Two sources within this many beamwidths may be one that was fitted twice.
TWICE = 0.1


def fit_sources(
    space: Subspace, n_snapshots: int, array: SensorArray, bearings: Real, look: float
) -> Fit:
    """The best fit from first directions `bearings` (T, D). `look` is a bearing too."""
    if not bearings.size:
        return _start(array, bearings)
    best = _best_model(space, n_snapshots, array, bearings)
    if bearings.shape[1] <= MAX_RETRIED_SOURCES:
        _try_look(best, space, n_snapshots, array, look)
        if array.spacing is not None:
            _try_aliases(best, space, n_snapshots, array, 1 / array.spacing)
    _try_coupling(best, space, n_snapshots, array)
    if array.all_round:
        _try_without_shifts(best, space, n_snapshots, array)
    return best


def _try_look(
    best: Fit, space: Subspace, n_snapshots: int, array: SensorArray, look: float
) -> None:
    """Where two sources nearly coincide, start one of them again from the look direction.

    A jammer can hide the signal beside it from the search, and is then fitted twice.
    """
    n_trials, n_sources = best.bearings.shape
    waves = nominal_responses(array, best.bearings)
    correlation = np.triu(abs2(waves @ waves.conj().mT), 1).reshape(n_trials, -1)
    trials = np.flatnonzero(correlation.max(axis=-1) > (array.n_sensors * np.sinc(TWICE)) ** 2)
    if trials.size:
        bearings = best.bearings[trials]
        bearings[np.arange(trials.size), correlation[trials].argmax(axis=-1) % n_sources] = look
        rival = _best_model(take(space, trials), n_snapshots, array, bearings)
        old, space = take(best, trials), take(space, trials)
        vectors = source_vectors(old, space, n_snapshots, array)[0]
        # Merged sources explain one eigenvector too few, whatever their likelihood.
        wins = merged(vectors, space).any(axis=(1, 2))
        wins |= data_likelihood(rival, array) > data_likelihood(old, array) - PAIR_PENALTY
        put(best, trials[wins], take(rival, wins))


def data_likelihood(fit: Fit, array: SensorArray) -> Real:
    """The log-likelihood (T,) of the residuals at unit variance, on which fits are compared.

    The fit's own log-likelihood depends on the residuals' scale, and so favours strong sources.
    """
    n_noise = array.n_sensors - fit.bearings.shape[1]
    return fit.log_likelihood + n_noise * np.log(fit.sampling_variance).sum(axis=-1)


def _try_coupling(best: Fit, space: Subspace, n_snapshots: int, array: SensorArray) -> None:
    """Try coupling in place of own errors, which it resembles because it varies with direction."""
    trials = np.flatnonzero(best.own_variance.any(axis=-1))
    if trials.size:
        rival, sound = _shared(take(best, trials), take(space, trials), n_snapshots, array, True)
        rival.log_likelihood[:] -= COUPLING_PENALTY
        _keep_better(best, trials, rival, sound)


def _try_without_shifts(best: Fit, space: Subspace, n_snapshots: int, array: SensorArray) -> None:
    """Try a planar array without shifts, which are half of its unknowns and add the most noise."""
    coupled = unpack(array, best.errors)[3].any(axis=-1)
    trials = np.flatnonzero(~best.own_variance.any(axis=-1) & ~coupled)
    if trials.size:
        rival = take(best, trials)
        rival.errors[:, kinds(array) == SHIFT] = 0
        rival.sensor_variance[:, SHIFT] = MIN_SENSOR_VARIANCE
        rival = _converge(rival, take(space, trials), n_snapshots, array, False, MAX_SHARED_STEPS)
        rival.log_likelihood[:] += SHIFT_PENALTY
        _keep_better(best, trials, rival, np.ones(trials.size, dtype=bool))


def _try_aliases(
    best: Fit, space: Subspace, n_snapshots: int, array: SensorArray, step: float
) -> None:
    """Try each source at its aliases. With shifted sensors, a wrong alias needs an own error."""
    for source in range(best.bearings.shape[1]):
        for period in (step, -step):
            other = best.bearings.copy()
            other[:, source] += period
            visible = np.abs(other[:, source]) < 1 + beamwidth(array) / 4
            trials = np.flatnonzero(visible & best.own_variance.any(axis=-1))
            if trials.size:
                rival = _best_model(take(space, trials), n_snapshots, array, other[trials])
                _keep_better(best, trials, rival, rival.own_variance[:, 0] == 0)


def source_vectors(
    fit: Fit, space: Subspace, n_snapshots: int, array: SensorArray
) -> tuple[Complex, Real]:
    """Each source's vector (T, D, L) of norm √L, own error included, and its power (T, D)."""
    response = responses(array, fit.errors, fit.bearings)
    inside = response @ space.signal.conj() + fit.own
    variance = sampling_variance(space, inside, n_snapshots)
    trust = variance / (variance + fit.own_variance)
    outside = response @ space.noise.conj() * trust[..., None]
    powers = 1 / np.maximum((abs2(inside) * space.weights[:, None]).sum(axis=-1), 1e-30)
    vectors = inside @ space.signal.mT + outside @ space.noise.mT
    size = norm2(vectors) / array.n_sensors
    return vectors / np.sqrt(size)[..., None], powers * size


def _best_model(space: Subspace, n_snapshots: int, array: SensorArray, bearings: Real) -> Fit:
    """Fit with own errors, which tolerate a poor start, then without them. Keep the likelier."""
    free = _converge(_start(array, bearings), space, n_snapshots, array, False, MAX_STEPS)
    free.log_likelihood[:] -= OWN_PENALTY
    _keep_better(free, np.arange(len(bearings)), *_shared(free, space, n_snapshots, array, False))
    return free


def _shared(
    free: Fit, space: Subspace, n_snapshots: int, array: SensorArray, coupled: bool
) -> tuple[Fit, Mask]:
    """The fit without own errors, starting from one with them, and where it is valid."""
    shared = _start(array, free.bearings)
    shared.errors[:] = free.errors
    shared.own_variance[:] = 0
    shared = _converge(shared, space, n_snapshots, array, coupled, MAX_SHARED_STEPS)
    # The likelihood is that of the linearised model, and is too high if two sources have merged.
    astray = merged(responses(array, shared.errors, shared.bearings), space)
    return shared, astray.sum(axis=(1, 2)) == 0


def _keep_better(best: Fit, trials: Indices, rival: Fit, allowed: Mask) -> None:
    wins = (rival.log_likelihood > best.log_likelihood[trials]) & allowed
    put(best, trials[wins], take(rival, wins))


def _start(array: SensorArray, bearings: Real) -> Fit:
    n_trials, n_sources = bearings.shape
    return Fit(
        errors=np.zeros((n_trials, kinds(array).size)),
        bearings=bearings.copy(),
        own=np.zeros((n_trials, n_sources, n_sources), dtype=complex),
        sensor_variance=np.tile(FIRST_SENSOR_VARIANCE, (n_trials, 1)),
        own_variance=np.full(bearings.shape, FIRST_OWN_VARIANCE),
        sampling_variance=np.zeros(bearings.shape),
        log_likelihood=np.zeros(n_trials),
    )


def _converge(
    fit: Fit, space: Subspace, n_snapshots: int, array: SensorArray, coupled: bool, max_steps: int
) -> Fit:
    """Update `fit` in place. Each trial stops by itself, whatever the rest of its batch does."""
    active = np.arange(len(fit.bearings))
    waves = responses(array, fit.errors, fit.bearings)
    for _ in range(max_steps):
        old = take(fit, active)
        new = update(old, take(space, active), n_snapshots, array, coupled)
        put(fit, active, new)
        moved = responses(array, new.errors, new.bearings)
        unsettled = ~_settled(old, new, moved - waves)
        active, waves = active[unsettled], moved[unsettled]
        if not active.size:
            break
    return fit


def _settled(old: Fit, new: Fit, change: Complex) -> Mask:
    """Whether every vector moved by less than its noise, and that noise hardly changed.

    `change` (T, D, L) is the step's change in the array's responses.
    """
    moved = norm2(change) + norm2(new.own - old.own)
    before, after = (new.sampling_variance + fit.own_variance for fit in (old, new))
    return ((moved < 0.3 * before) & (np.abs(after - before) < 0.1 * before)).all(axis=-1)

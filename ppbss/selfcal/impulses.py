"""Take impulsive noise out of the training data, where each impulse would count as a source."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, adjoint, norm2, sample_covariance, unit
from ppbss.observation import Observation, measure
from ppbss.selfcal.search import search_grid
from ppbss.types import Complex, Mask, Real

# A snapshot is suspect if Gaussian data would reach its Mahalanobis distance this seldom.
FALSE_ALARM = 1e-5
# Without the suspects, an impulse has over ten times the mean distance, and the snapshots beside
# it have under twice the mean. The peaks of speech rise and fall more slowly.
LOUD, QUIET = 10.0, 2.0
# A longer run of loud snapshots is a burst of some source.
LONGEST_RUN = 3
MOST_SHARE = 0.2
ROUNDS = 3
# The log-likelihood ratio at which a snapshot is a source's pulse, beyond the cost of the search.
PULSE_THRESHOLD = 8.0
# The most loud snapshots that the others are compared with.
MOST_COMPARED = 256
# The powers that are tried for an impulse, as shares of the snapshot's power at one sensor.
IMPULSE_LEVELS = np.geomspace(1e-5, 1, 16)


def without_impulses(data: Observation, array: SensorArray) -> Observation:
    """The data with each impulse of noise replaced by the snapshot before it.

    An impulse is brief, loud and spatially white. The pulses of sources stay, to be nulled.
    """
    n_sensors, n_snapshots = data.x.shape[1:]
    if n_snapshots < 2 * n_sensors:
        return data
    suspects = _outliers(data)
    result = data
    for trial in np.flatnonzero(suspects.any(axis=-1)):
        impulses = _brief_and_loud(data.x[trial], suspects[trial])
        if impulses.any():
            impulses[impulses] = ~_pulses(data.x[trial], impulses, array)
        if not impulses.any():
            continue
        kept = np.flatnonzero(~impulses)
        before = kept[np.searchsorted(kept, np.arange(n_snapshots), side="right") - 1]
        held, singular = measure(data.x[trial].take(before, axis=-1)[None])
        if not singular[0]:
            if result is data:
                result = Observation(data.x.copy(), data.covariance.copy(), data.inverse.copy())
            result.x[trial] = held.x[0]
            result.covariance[trial], result.inverse[trial] = held.covariance[0], held.inverse[0]
    return result


def _outliers(data: Observation) -> Mask:
    """The suspect snapshots (T, K). For Gaussian data, xᴴR⁻¹x / K is Beta(L, K − L)."""
    from scipy.special import betainccinv  # Slow to import, and most methods never need it.

    n_sensors, n_snapshots = data.x.shape[1:]
    distance = (data.x.conj() * (data.inverse @ data.x)).real.sum(axis=1)
    return distance > n_snapshots * betainccinv(n_sensors, n_snapshots - n_sensors, FALSE_ALARM)


def _brief_and_loud(x: Complex, suspects: Mask) -> Mask:
    """The loud snapshots (K,) of one trial (L, K), or none if they do not start and end abruptly.

    The loudest snapshots mask the others, so the search for suspects is repeated without them.
    """
    none = np.zeros_like(suspects)
    for done in range(1, ROUNDS + 1):
        if suspects.mean() > MOST_SHARE or not x[:, ~suspects].any():
            return none
        rest, singular = measure(x[None, :, ~suspects])
        if singular[0]:
            return none
        if done == ROUNDS or not (more := _outliers(rest)[0]).any():
            break
        suspects = suspects.copy()
        suspects[np.flatnonzero(~suspects)[more]] = True
    whitened = np.linalg.solve(np.linalg.cholesky(rest.covariance[0]), x)
    distance = abs2(whitened).mean(axis=0)
    loud = distance > LOUD
    beside = (np.roll(loud, 1) | np.roll(loud, -1)) & ~loud
    if distance[beside].sum() >= QUIET * beside.sum():
        return none
    runs = np.diff(np.flatnonzero(np.diff(loud, prepend=False, append=False)))[::2]
    return none if runs.max(initial=0) > LONGEST_RUN else loud


def _pulses(x: Complex, loud: Mask, array: SensorArray) -> Mask:
    """Which of the `loud` snapshots (N,) of one trial (L, K) are the pulses of sources.

    A pulse is a plane wave, or on an uncalibrated array is parallel to another pulse. Those that
    are found join the background, and the rest are tested again, since two pulses may coincide.
    """
    waves = search_grid(array, 0.0, points_per_beamwidth=8)[0].steering
    background, snapshots = sample_covariance(x[:, ~loud]), x[:, loud].T
    pulses = np.zeros(len(snapshots), dtype=bool)
    while (rest := np.flatnonzero(~pulses)).size:
        values, basis = np.linalg.eigh(background)
        values = np.maximum(values, 1e-15 * values[-1])
        tested = snapshots[rest] @ basis.conj()
        # The pulses found so far explain most of such a snapshot.
        found = (abs2(tested) / values).mean(axis=-1) < LOUD / 2
        found |= _is_directional(tested, values, waves @ basis.conj())
        if not found.any():
            break
        pulses[rest[found]] = True
        background = background + snapshots[rest[found]].T @ snapshots[rest[found]].conj()
    return pulses


def _is_directional(snapshots: Complex, background: Real, waves: Complex) -> Mask:
    """Whether each snapshot (N, L) holds one of the `waves` (G, L), or another snapshot's vector.

    All are in the coordinates of the background's eigenvectors, whose powers are `background`.
    The test is a generalised likelihood ratio: a white impulse with that source, against without.
    """
    compared = np.unique(np.linspace(0, len(snapshots) - 1, MOST_COMPARED).astype(int))
    candidates = np.concatenate([snapshots[compared], waves])
    scale = background**-0.5
    likeness = abs2(snapshots * scale @ adjoint(unit(candidates * scale)))
    likeness[compared, np.arange(compared.size)] = 0
    source = candidates[likeness.argmax(axis=-1)]

    alone, with_source = [], []
    for level in IMPULSE_LEVELS:
        powers = background + level * abs2(snapshots).mean(axis=-1, keepdims=True)
        whitened = snapshots / np.sqrt(powers)
        along = np.maximum(abs2(np.vecdot(unit(source / np.sqrt(powers)), whitened)), 1)
        alone.append(-norm2(whitened) - np.log(powers).sum(axis=-1))
        with_source.append(alone[-1] + along - 1 - np.log(along))
    ratio = np.max(with_source, axis=0) - np.max(alone, axis=0)
    return ratio > PULSE_THRESHOLD + np.log(snapshots.shape[1] + compared.size)

"""Take impulsive noise out of the training data, where each impulse would count as a source."""

import numpy as np

from ppbss.linalg import abs2, adjoint, frobenius2, trace
from ppbss.observation import Observation, measure
from ppbss.types import Complex, Mask

# A snapshot is suspect if Gaussian data would reach its Mahalanobis distance this seldom.
FALSE_ALARM = 1e-5
# Without the suspects, an impulse has over ten times the mean distance, and the snapshots beside
# it have under twice the mean. The peaks of speech rise and fall more slowly.
LOUD, QUIET = 10.0, 2.0
# A longer run of loud snapshots is a burst of some source.
LONGEST_RUN = 3
# Whitened pulses of one source are parallel, and their coherence tr(S²) / tr(S)² is about 1.
PARALLEL = 0.9
MOST_SHARE = 0.2
ROUNDS = 3


def without_impulses(data: Observation) -> Observation:
    """The data with each impulse replaced by the snapshot before it.

    Impulses are brief, loud, and from no one direction. A pulsed source stays, to be nulled.
    """
    n_sensors, n_snapshots = data.x.shape[1:]
    if n_snapshots < 2 * n_sensors:
        return data
    suspects = _outliers(data)
    result = data
    for trial in np.flatnonzero(suspects.any(axis=-1)):
        impulses = _impulses(data.x[trial], suspects[trial])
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
    """(T, K). For Gaussian snapshots, xᴴR⁻¹x / K has the distribution Beta(L, K − L)."""
    from scipy.special import betainccinv  # Slow to import, and most methods never need it.

    n_sensors, n_snapshots = data.x.shape[1:]
    distance = (data.x.conj() * (data.inverse @ data.x)).real.sum(axis=1)
    return distance > n_snapshots * betainccinv(n_sensors, n_snapshots - n_sensors, FALSE_ALARM)


def _impulses(x: Complex, suspects: Mask) -> Mask:
    """Which snapshots of one trial (L, K) are impulses. Loud ones mask others, hence the rounds."""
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
    scatter = whitened[:, loud] @ adjoint(whitened[:, loud])
    if runs.max(initial=0) > LONGEST_RUN or frobenius2(scatter) >= PARALLEL * trace(scatter) ** 2:
        return none
    return loud

"""How far a fit can be trusted: the least gain that its weights may give the wanted signal."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, frobenius2, inner, norm2, outer_sum, unit
from ppbss.selfcal.model import nominal_responses, responses
from ppbss.selfcal.subspace import Subspace
from ppbss.spectra import beamwidth
from ppbss.types import Complex, Real

# A fit is used if its worst case keeps this much of the wanted signal's amplitude: −2 dB.
LEAST_GAIN = 0.8
# Chance correlation between D sources leaves a misfit of up to (D − 1) / K on average. Only what
# exceeds this many times that counts.
CHANCE = 5.0


def vector_error(errors: Real, bearings: Real, vectors: Complex, array: SensorArray) -> Real:
    """The share ε (T,) of a fitted vector's energy that may be wrong.

    The distance between the fitted and the nominal vector serves as an estimate of the fitted
    vector's error. A source's own error counts in full, and the sensors' errors count for 1 / D,
    since all D sources check them. Errors show only in the L − D noise dimensions, so ε is scaled
    up if those are fewer than D. More plane waves than the aperture resolves can match any field,
    so ε is then 1.
    """
    n_sources, n_sensors = vectors.shape[1:]
    if n_sources > (2 * np.pi if array.all_round else 2) / beamwidth(array) + 2:
        return np.ones(len(vectors))
    own = _share_off(vectors, responses(array, errors, bearings))
    shared = sensor_error(errors, bearings, array)
    seen = (own + shared / max(n_sources, 1)).max(axis=-1, initial=0)
    return np.clip(seen * max(n_sources / (n_sensors - n_sources), 1), 0, 1)


def sensor_error(errors: Real, bearings: Real, array: SensorArray) -> Real:
    """The share (T, D) of each response's energy that the sensors' errors move off its wave."""
    return _share_off(responses(array, errors, bearings), nominal_responses(array, bearings))


def covariance_error(vectors: Complex, powers: Real, space: Subspace, n_snapshots: int) -> Real:
    """The share ε (T,) by which uncorrelated sources (T, D, L) fail to rebuild the covariance.

    A vector with the share ε wrong changes a aᴴ by 2ε of its squared Frobenius norm.
    """
    measured = outer_sum(space.signal.mT, 1 / space.weights)
    misfit = frobenius2(outer_sum(vectors, powers) - measured) / (frobenius2(measured) + 1e-100)
    chance = CHANCE * np.maximum(powers.shape[1] - 1, 0) / n_snapshots
    return np.clip((misfit - chance) / 2, 0, 1)


def worst_gain(weights: Complex, error: Real) -> Real:
    """The least |wᴴa| (T,) over unit vectors a with the share `error` off â, where wᴴâ = 1.

    By the Cauchy-Schwarz inequality it is √(1 − ε) − √(ε (‖w‖² − 1)). So an exact array may place
    a null close to the signal, which takes a large ‖w‖, and a poorly known one may not.
    """
    return np.sqrt(1 - error) - np.sqrt(error * np.maximum(norm2(weights) - 1, 0))


def _share_off(vectors: Complex, models: Complex) -> Real:
    return 1 - abs2(inner(unit(models), unit(vectors)))

"""What to do about data that the model does not suit."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, inner, norm2, outer_sum, unit
from ppbss.selfcal.model import nominal_responses, responses
from ppbss.selfcal.subspace import Subspace
from ppbss.selfcal.update import Fit
from ppbss.types import Complex, Mask, Real

# The squared correlation of two fitted sources is about 1 / K. Beyond this, they have merged.
MERGED = 0.5
# A direction of the signal subspace is missed if the sources give it less than this share.
MISSED = 0.2
# With fewer noise dimensions than this, large errors can explain any data at all.
MIN_SPARE = 3
# The share of a vector's energy, off the nominal vector, from which its errors count as large.
LARGE_ERROR = 0.06
# A source with this share of its energy off the calibrated vector is no plane wave, but noise.
SHAPELESS = 0.3
# To cancel a signal near the look direction, weights must amplify white noise. A fit that is not
# well checked, or has not found the wanted signal, may do so by this factor, which is 6 dB.
MAX_NOISE_GAIN = 4.0


def merged(vectors: Complex, space: Subspace) -> Mask:
    """The pairs (T, D, D) of sources (T, D, L) that stand for the same signal."""
    whitened = _whiten(vectors, space)
    alike = abs2(whitened @ whitened.conj().mT) > MERGED
    return alike & ~np.eye(vectors.shape[1], dtype=bool)


def missed(vectors: Complex, space: Subspace) -> Complex:
    """The covariance (T, L, L) of the part of the signal subspace that no source accounts for."""
    whitened = _whiten(vectors, space)
    shares, directions = np.linalg.eigh(whitened.mT @ whitened.conj())
    coloured = (space.signal / np.sqrt(space.weights)[:, None]) @ directions
    return outer_sum(coloured.mT, (1 - shares) * (shares < MISSED))


def trustworthy(
    fit: Fit, vectors: Complex, wanted: Mask, weights: Complex, space: Subspace, array: SensorArray
) -> Mask:
    """Whether the fit sets the wanted signal apart, and would have failed were the model wrong."""
    n_sources, n_spare = space.signal.shape[-1], space.noise.shape[-1]
    confused = merged(vectors, space) & wanted[:, :, None] & ~wanted[:, None]
    shapeless = _share_off(vectors, responses(array, fit.errors, fit.bearings)) > SHAPELESS
    large = _share_off(vectors, nominal_responses(array, fit.bearings)) > LARGE_ERROR
    unchecked = large.any(axis=-1) & (n_spare < MIN_SPARE)
    strained = fit.own_variance.any(axis=-1) | (n_spare < max(n_sources, MIN_SPARE))
    reckless = (strained | ~wanted.any(axis=-1)) & (norm2(weights) > MAX_NOISE_GAIN)
    return np.asarray(~(confused.any(axis=(1, 2)) | shapeless.any(axis=-1) | unchecked | reckless))


def _share_off(vectors: Complex, models: Complex) -> Real:
    return 1 - abs2(inner(unit(models), unit(vectors)))


def _whiten(vectors: Complex, space: Subspace) -> Complex:
    """Unit vectors (T, D, D) that are orthogonal for uncorrelated sources."""
    # The offset gives a direction even to a vector with no part in the subspace.
    return unit(vectors @ space.signal.conj() * np.sqrt(space.weights)[:, None] + 1e-100)

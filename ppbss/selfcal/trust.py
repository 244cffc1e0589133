"""What to do about data that the model does not suit."""

import numpy as np

from ppbss.array import LinearArray
from ppbss.linalg import abs2, inner, norm2, outer_sum, unit
from ppbss.selfcal.model import responses
from ppbss.selfcal.subspace import Subspace
from ppbss.types import Complex, Mask, Real

# The squared correlation of two fitted sources is about 1 / K. Beyond this, they have merged.
MERGED = 0.5
# A direction of the signal subspace is missed if the sources give it less than this share.
MISSED = 0.2
# With fewer noise dimensions than this, large errors can explain any data at all.
MIN_SPARE = 3
# The share of a vector's energy, off the nominal vector, from which its errors count as large.
LARGE_ERROR = 0.06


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
    vectors: Complex, powers: Real, sines: Real, wanted: Mask, space: Subspace, array: LinearArray
) -> Mask:
    """Whether the fit sets the wanted signal apart, and would have failed if the model were wrong.

    Sources weaker than the wanted signal are excused: they may be no more than coloured noise.
    """
    confused = merged(vectors, space) & wanted[:, :, None] & ~wanted[:, None]
    nominal = responses(array, np.zeros((1, 3, array.n_sensors)), sines)
    large = abs2(inner(nominal, vectors)) < (1 - LARGE_ERROR) * norm2(vectors) * array.n_sensors
    large &= powers >= (powers * wanted).max(axis=-1, keepdims=True, initial=0)
    unchecked = large.any(axis=-1) & (space.noise.shape[-1] < MIN_SPARE)
    return np.asarray(~(confused.any(axis=(1, 2)) | unchecked))


def _whiten(vectors: Complex, space: Subspace) -> Complex:
    """Unit vectors (T, D, D) that are orthogonal for uncorrelated sources."""
    # The offset gives a direction even to a vector with no part in the subspace.
    return unit(vectors @ space.signal.conj() * np.sqrt(space.weights)[:, None] + 1e-100)

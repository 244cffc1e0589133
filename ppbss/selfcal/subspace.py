"""Split a covariance into sources to be fitted and a background."""

from typing import NamedTuple

import numpy as np

from ppbss.linalg import abs2, outer_sum, unit
from ppbss.types import Complex, Indices, Mask, Real

# The fit's cost grows as the sixth power of this. Weaker sources join the background.
MAX_SOURCES = 16
# Sources stand clear of coloured noise if the next eigenvalue is this many times lower.
GAP = 10.0
# The squared correlation of two fitted sources is about 1 / K. Beyond this, they have merged.
MERGED = 0.5
# A direction of the signal subspace is missed if the sources give it less than this share.
MISSED = 0.2


class Subspace(NamedTuple):
    """The eigenvectors of R, as columns, for trials with the same number of sources D."""

    signal: Complex  # (T, L, D), U_s
    noise: Complex  # (T, L, L − D), U_n
    weights: Real  # (T, D), 1 / (λ − 1) with λ in units of the noise power


def split(values: Real, vectors: Complex, n_sources: int) -> Subspace:
    """The subspaces, from ascending eigenvalues in units of the noise power."""
    n_noise = values.shape[1] - n_sources
    signal, noise = vectors[..., n_noise:].copy(), vectors[..., :n_noise].copy()
    return Subspace(signal, noise, 1 / (values[:, n_noise:] - 1))


def count_above_gap(values: Real, limit: Indices) -> tuple[Indices, Real]:
    """The largest count under `limit` that ends at a gap, and the mean of the other eigenvalues."""
    counts = np.arange(1, values.shape[1])
    clear = (values[:, :0:-1] > GAP * values[:, -2::-1]) & (counts < limit[:, None])
    n_sources = (clear * counts).max(axis=-1)
    n_noise = values.shape[1] - n_sources
    return n_sources, values.cumsum(axis=-1)[np.arange(len(values)), n_noise - 1] / n_noise


def noise_reach(n_sensors: int, n_snapshots: int) -> float:
    """White noise's largest eigenvalue: the Marchenko-Pastur edge, with a margin."""
    return float((1 + 1.5 * np.sqrt(n_sensors / n_snapshots)) ** 2)


def background(values: Real, vectors: Complex, n_sources: int, n_snapshots: int) -> Complex:
    """The covariance (T, L, L) of white noise, plus the excess of the unfitted eigenvalues."""
    n_sensors = values.shape[1]
    excess = np.maximum(values - noise_reach(n_sensors, n_snapshots), 0)
    excess[:, n_sensors - n_sources :] = 0
    return outer_sum(vectors.mT, 1 + excess)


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


def _whiten(vectors: Complex, space: Subspace) -> Complex:
    """Unit vectors (T, D, D) that are orthogonal for uncorrelated sources."""
    # The offset gives a direction even to a vector with no part in the subspace.
    return unit(vectors @ space.signal.conj() * np.sqrt(space.weights)[:, None] + 1e-100)

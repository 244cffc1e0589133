"""Split a covariance into sources to be fitted and a background."""

from typing import NamedTuple

import numpy as np

from ppbss.detection import count_sources
from ppbss.linalg import outer_sum
from ppbss.types import Complex, Indices, Real

# The fit's cost grows as the sixth power of this. Weaker sources join the background.
MAX_SOURCES = 12
# With many snapshots, any ripple in the noise counts as a source unless there is such a bar.
MIN_EIGENVALUE = 1.5


class Subspace(NamedTuple):
    """The eigenvectors of R, as columns, for trials with the same number of sources D."""

    signal: Complex  # (T, L, D), U_s
    noise: Complex  # (T, L, L − D), U_n
    weights: Real  # (T, D), 1 / (λ − 1) with λ in units of the noise power


def model_order(values: Real, n_snapshots: int) -> tuple[Indices, Real]:
    """How many sources to fit, and the power of the rest, from ascending eigenvalues (T, L)."""
    detected, _ = count_sources(values, n_snapshots)
    ranked = values[:, -n_snapshots:]
    order = np.arange(ranked.shape[1])
    # D fitted sources take up D dimensions of the sensors and D of the snapshots.
    freedom = (values.shape[1] - order) * (n_snapshots - order) / n_snapshots
    rest = ranked.cumsum(axis=-1)[:, ::-1] / freedom
    clear = ranked[:, :0:-1] > MIN_EIGENVALUE * rest[:, 1:]
    clear &= order[1:] <= np.minimum(detected, MAX_SOURCES)[:, None]
    n_sources = (clear * order[1:]).max(axis=-1, initial=0)
    return n_sources, rest[np.arange(len(values)), n_sources]


def split(values: Real, vectors: Complex, n_sources: int) -> Subspace:
    """The subspaces, from ascending eigenvalues in units of the noise power."""
    n_noise = values.shape[1] - n_sources
    signal, noise = vectors[..., n_noise:].copy(), vectors[..., :n_noise].copy()
    return Subspace(signal, noise, 1 / (values[:, n_noise:] - 1))


def background(values: Real, vectors: Complex, n_sources: int, n_snapshots: int) -> Complex:
    """The covariance of all that is not fitted: white, unless the eigenvalues show otherwise."""
    n_noise = values.shape[1] - n_sources
    # White noise spreads its sample eigenvalues between these edges (Marchenko and Pastur).
    ratio = np.sqrt(values.shape[1] / n_snapshots)
    low, high = max(1 - 1.5 * ratio, 0) ** 2, (1 + 1.5 * ratio) ** 2
    levels = values + 1 - np.clip(values, low, high)
    levels[:, n_noise:] = levels[:, :1]
    return outer_sum(vectors.mT, levels)

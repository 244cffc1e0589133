"""Split a covariance into sources to be fitted and a background."""

from typing import NamedTuple

import numpy as np

from ppbss.detection import count_sources
from ppbss.linalg import outer_sum
from ppbss.types import Complex, Indices, Real

# The fit's cost grows as the sixth power of this. Weaker sources join the background.
MAX_SOURCES = 16
# With many snapshots, any ripple in the noise counts as a source unless there is such a bar.
MIN_EIGENVALUE = 1.5


class Subspace(NamedTuple):
    """The eigenvectors of R, as columns, for trials with the same number of sources D."""

    signal: Complex  # (T, L, D), U_s
    noise: Complex  # (T, L, L − D), U_n
    weights: Real  # (T, D), 1 / (λ − 1) with λ in units of the noise power


def model_order(values: Real, n_snapshots: int) -> tuple[Indices, Real]:
    """How many sources to fit, and the noise power, from ascending eigenvalues (T, L).

    The count is MDL's, less the eigenvalues that noise could reach: with about as many snapshots
    as sensors, MDL alone takes most of the noise for sources.
    """
    detected, _ = count_sources(values, n_snapshots)
    ranked = values[:, -n_snapshots:]
    order = np.arange(ranked.shape[1])
    # D sources take up D dimensions of the sensors and D of the snapshots.
    rows, columns = values.shape[1] - order, n_snapshots - order
    freedom = rows * columns
    noise = ranked.cumsum(axis=-1)[:, ::-1] * n_snapshots / freedom
    edge = (np.sqrt(rows) + np.sqrt(columns)) ** 2 / n_snapshots
    # A noise power from few samples falls short by this factor about once in a thousand.
    doubt = np.exp(3 / np.sqrt(freedom) + 4 / freedom)
    bar = np.maximum(edge * doubt, MIN_EIGENVALUE) * noise
    clear = (ranked[:, :0:-1] > bar[:, 1:]) & (order[1:] <= detected[:, None])
    n_sources = (clear * order[1:]).max(axis=-1, initial=0)
    return np.minimum(n_sources, MAX_SOURCES), noise[np.arange(len(values)), n_sources]


def split(values: Real, vectors: Complex, n_sources: int) -> Subspace:
    """The subspaces, from ascending eigenvalues in units of the noise power."""
    n_noise = values.shape[1] - n_sources
    signal, noise = vectors[..., n_noise:].copy(), vectors[..., :n_noise].copy()
    return Subspace(signal, noise, 1 / (values[:, n_noise:] - 1))


def background(values: Real, vectors: Complex, n_sources: int, n_snapshots: int) -> Complex:
    """White noise, plus what the eigenvalues not fitted hold beyond its reach."""
    n_sensors = values.shape[1]
    # Marchenko and Pastur's edge, with room to spare.
    reach = (1 + 1.5 * np.sqrt(n_sensors / n_snapshots)) ** 2
    excess = np.maximum(values - reach, 0)
    excess[:, n_sensors - n_sources :] = 0
    return outer_sum(vectors.mT, 1 + excess)

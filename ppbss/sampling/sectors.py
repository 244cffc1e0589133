"""The sectors that the interferers' tracks sweep, and the sum of a(ψ)a(ψ)ᴴ over them."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.spectra import toeplitz
from ppbss.types import Complex, Indices, Real


def sectors(tracks: Real, step_deg: float) -> Real:
    """The first and last sampled angle (T, P, 2) of each track's sector, by the paper's formulas.

    With Δ the step, B = ⌈range / Δ⌉ samples start at index g = ⌈⌈centre / Δ⌉ − B/2⌉, and sample ℓ
    lies at (ℓ − 1)Δ.
    """
    low, high = tracks.min(axis=-1) / step_deg, tracks.max(axis=-1) / step_deg
    width = np.maximum(_ceil(high - low), 1)
    first = np.ceil(_ceil((high + low) / 2) - width / 2) - 1
    return step_deg * np.stack([first, first + width - 1], axis=-1)


def sector_matrix(array: SensorArray, edges: Real, step_deg: float) -> Complex:
    """C = Σ a(ψ)a(ψ)ᴴ over the multiples of `step_deg` between each pair of edges (T, P, 2).

    Returns (T, L, L), which is zero for a trial without sectors.
    """
    trial, peak = np.nonzero(~np.isnan(edges[..., 0]))
    first, last = np.rint(edges[trial, peak] / step_deg).astype(int).T
    sector, position = _samples(last - first + 1)
    distinct, place = np.unique(first[sector] + position, return_inverse=True)
    return _outer_sums(array, array.steering(step_deg * distinct)[place], trial[sector], len(edges))


def mean_sector_matrix(array: SensorArray, edges: Real, step_deg: float) -> Complex:
    """The sum over the sectors of the mean of a(ψ)a(ψ)ᴴ in each: edges (T, P, 2) -> (T, L, L).

    A sector is sampled evenly from one edge to the other, at most `step_deg` apart. Taking the
    mean stops a wide sector from making the nulls of the narrow ones shallower.
    """
    trial, peak = np.nonzero(~np.isnan(edges[..., 0]))
    low, high = edges[trial, peak].T
    n_steps = _ceil((high - low) / step_deg).astype(int)
    sector, position = _samples(n_steps + 1)
    angles = low[sector] + position * ((high - low) / np.maximum(n_steps, 1))[sector]
    vectors = array.steering(angles) / np.sqrt(n_steps + 1)[sector, None]
    return _outer_sums(array, vectors, trial[sector], len(edges))


def _samples(counts: Indices) -> tuple[Indices, Indices]:
    """For sectors with these numbers of samples: each sample's sector, and its position in it."""
    sector = np.repeat(np.arange(counts.size), counts)
    return sector, np.arange(counts.sum()) - (counts.cumsum() - counts)[sector]


def _outer_sums(array: SensorArray, vectors: Complex, trial: Indices, n_trials: int) -> Complex:
    """Σ a aᴴ (T, L, L) over the steering vectors (N, L) of each trial. `trial` (N,) ascends."""
    if array.spacing is None:
        groups = (vectors[trial == index] for index in range(n_trials))
        return np.stack([group.T @ group.conj() for group in groups])
    column = np.zeros((n_trials, array.n_sensors), dtype=complex)
    present, starts = np.unique(trial, return_index=True)
    column[present] = np.add.reduceat(vectors * vectors[:, :1].conj(), starts)
    return toeplitz(column)


def _ceil(values: Real) -> Real:
    # A constant track sits exactly on the grid; rounding in the fit must not move it a cell.
    return np.ceil(values - 1e-9)

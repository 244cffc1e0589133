"""Interferers' directions snapshot by snapshot, and the sectors that they sweep."""

from functools import lru_cache

import numpy as np

from ppbss.array import LinearArray
from ppbss.linalg import apply
from ppbss.spectra import SCAN_POINTS, grid, toeplitz
from ppbss.types import Complex, Indices, Real

# Scan points times snapshots in one product: small enough to stay in the processor's cache.
BLOCK = 2**16


def snapshot_directions(x: Complex, array: LinearArray, peaks: Indices, window_deg: float) -> Real:
    """The angle near each peak that maximises |x(t)ᴴa(θ)|: degrees (T, P, K), NaN if no peak."""
    scan = grid(array)
    reach = round(10 * window_deg)
    windows = np.clip(peaks[..., None] + np.arange(-reach, reach + 1), 0, SCAN_POINTS - 1)
    n_trials, n_peaks, width = windows.shape
    n_snapshots = x.shape[-1]
    best = np.empty((n_trials, n_peaks, n_snapshots), dtype=int)
    span = max(1, BLOCK // width)
    group = max(1, span // n_snapshots)
    conjugates = scan.steering.conj()
    for first in range(0, n_trials, group):
        trials = slice(first, first + group)
        for peak in range(n_peaks):
            vectors = conjugates[windows[trials, peak]].mT
            for start in range(0, n_snapshots, span):
                times = slice(start, start + span)
                best[trials, peak, times] = np.abs(x[trials, :, times].mT @ vectors).argmax(-1)
    angles = scan.angles[np.take_along_axis(windows, best, axis=-1)]
    angles[peaks < 0] = np.nan
    return angles


def fit_tracks(estimates: Real, degree: int) -> Real:
    """The least-squares polynomial in time through each row of (..., K), at the same times."""
    basis = _polynomial_basis(estimates.shape[-1], degree)
    return apply(basis, apply(basis.T, estimates))


def sectors(tracks: Real, step_deg: float) -> Real:
    """The first and last sampled angle (T, P, 2) of each track's sector, by the paper's formulas.

    With Δ the step, B = ⌈range / Δ⌉ samples start at index g = ⌈⌈centre / Δ⌉ − B/2⌉, and sample ℓ
    lies at (ℓ − 1)Δ.
    """
    low, high = tracks.min(axis=-1) / step_deg, tracks.max(axis=-1) / step_deg
    width = np.maximum(_ceil(high - low), 1)
    first = np.ceil(_ceil((high + low) / 2) - width / 2) - 1
    return step_deg * np.stack([first, first + width - 1], axis=-1)


def sector_matrix(array: LinearArray, edges: Real, step_deg: float) -> Complex:
    """C = Σ a(ψ)a(ψ)ᴴ over every sector's samples: (T, L, L), zero for a trial without sectors."""
    size = array.n_sensors
    trial, peak = np.nonzero(~np.isnan(edges[..., 0]))
    first, last = np.rint(edges[trial, peak] / step_deg).astype(int).T
    counts = last - first + 1
    owner = np.repeat(trial, counts)
    indices = np.arange(counts.sum()) + np.repeat(first + counts - counts.cumsum(), counts)
    distinct, place = np.unique(indices, return_inverse=True)
    vectors = array.steering(step_deg * distinct)
    if array.spacing is None:
        groups = (vectors[place[owner == index]] for index in range(len(edges)))
        return np.stack([group.T @ group.conj() for group in groups])
    column = np.zeros((len(edges), size), dtype=complex)
    owners, starts = np.unique(owner, return_index=True)
    column[owners] = np.add.reduceat((vectors * vectors[:, :1].conj())[place], starts)
    return toeplitz(column)


def _ceil(values: Real) -> Real:
    # A constant track sits exactly on the grid; rounding in the fit must not move it a cell.
    return np.ceil(values - 1e-9)


@lru_cache(maxsize=8)
def _polynomial_basis(n_snapshots: int, degree: int) -> Real:
    times = np.linspace(-1, 1, n_snapshots)
    return np.linalg.qr(np.polynomial.legendre.legvander(times, min(degree, n_snapshots - 1))).Q

"""Interferers' directions snapshot by snapshot, and the sectors that they sweep."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import apply
from ppbss.spectra import Grid, grid, toeplitz
from ppbss.types import Complex, Indices, Real

# Scan points times snapshots in one product: small enough to stay in the processor's cache.
BLOCK = 2**17


def snapshot_directions(x: Complex, array: SensorArray, peaks: Indices, window_deg: float) -> Real:
    """The angle near each peak that maximises |x(t)ᴴa(θ)|: degrees (T, P, K), NaN if no peak."""
    scan = grid(array)
    windows = scan.around(peaks, round(10 * window_deg))
    n_trials, n_peaks, width = windows.shape
    n_snapshots = x.shape[-1]
    best = np.empty((n_trials, n_peaks, n_snapshots), dtype=int)
    span = max(1, BLOCK // width)
    group = max(1, span // n_snapshots)
    for first, start in product(range(0, n_trials, group), range(0, n_snapshots, span)):
        trials, times = slice(first, first + group), slice(start, start + span)
        for peak, power in enumerate(_window_powers(x[trials, :, times], scan, windows[trials])):
            best[trials, peak, times] = power.argmax(axis=-1)
    angles = scan.angles[np.take_along_axis(windows, best, axis=-1)]
    # No polynomial fits a track that jumps at ±180°.
    angles += 360 * np.rint((scan.angles[peaks][..., None] - angles) / 360)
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


def sector_matrix(array: SensorArray, edges: Real, step_deg: float) -> Complex:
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


def _window_powers(x: Complex, scan: Grid, windows: Indices) -> Iterator[Real]:
    """For each window, (T, K, width) values that rise and fall with |x(t)ᴴa(θ)|."""
    if scan.array.spacing is None:
        for window in windows.swapaxes(0, 1):
            yield np.abs(x.mT @ scan.steering[window].conj().mT)
        return
    # From each snapshot's autocorrelation, the power is one real product.
    sensors = np.ascontiguousarray(x.swapaxes(0, 1))
    conjugates = sensors.conj()
    lags = sensors * conjugates[0]
    for sensor in range(1, len(sensors)):
        lags[:-sensor] += sensors[sensor:] * conjugates[sensor]
    pairs = np.ascontiguousarray(lags.transpose(1, 2, 0)).view(float)
    for window in windows.swapaxes(0, 1):
        yield pairs @ scan.lag_table.take(window, axis=1).swapaxes(0, 1)


def _ceil(values: Real) -> Real:
    # A constant track sits exactly on the grid; rounding in the fit must not move it a cell.
    return np.ceil(values - 1e-9)


@lru_cache(maxsize=8)
def _polynomial_basis(n_snapshots: int, degree: int) -> Real:
    times = np.linspace(-1, 1, n_snapshots)
    return np.linalg.qr(np.polynomial.legendre.legvander(times, min(degree, n_snapshots - 1))).Q

"""Interferers' directions snapshot by snapshot, and the polynomial tracks through them."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import apply, solve
from ppbss.spectra import SCAN_POINTS, Grid, Scan, grid
from ppbss.types import Complex, Indices, Real

# Scan points times snapshots in one product: small enough to stay in the processor's cache.
BLOCK = 2**17
SCAN_STEP_DEG = 180 / (SCAN_POINTS - 1)
# Relative to the largest weight. It keeps the fit solvable when only one snapshot has any power.
LEAST_WEIGHT = 1e-9


def snapshot_directions(x: Complex, array: SensorArray, coarse: Real, window_deg: float) -> Real:
    """For each snapshot, the grid angle near each coarse direction that maximises |x(t)ᴴa(θ)|.

    Takes x (T, L, K) and degrees (T, P). Returns degrees (T, P, K), which are NaN where the
    coarse direction is.
    """
    scan = grid(array)
    windows = search_windows(scan, coarse, window_deg)
    best = np.empty((*coarse.shape, x.shape[-1]), dtype=int)
    for trials, times in blocks(x, windows.shape[-1]):
        for peak, power in enumerate(_window_powers(x[trials, :, times], scan, windows[trials])):
            best[trials, peak, times] = power.argmax(axis=-1)
    return unwrap(scan.angles[np.take_along_axis(windows, best, axis=-1)], coarse)


def search_windows(scan: Scan, coarse: Real, window_deg: float) -> Indices:
    """The indices (..., W) of the grid angles within `window_deg` of each direction (...)."""
    centres = np.rint((np.nan_to_num(coarse) - scan.angles[0]) / SCAN_STEP_DEG).astype(int)
    return scan.around(centres, round(10 * window_deg))


def blocks(x: Complex, width: int) -> Iterator[tuple[slice, slice]]:
    """Slices of the trials and the snapshots of x (T, L, K), for a search of `width` angles."""
    n_trials, _, n_snapshots = x.shape
    span = max(1, BLOCK // width)
    group = max(1, span // n_snapshots)
    for first, start in product(range(0, n_trials, group), range(0, n_snapshots, span)):
        yield slice(first, first + group), slice(start, start + span)


def unwrap(estimates: Real, coarse: Real) -> Real:
    """Move the angles (..., K) by whole turns to within 180° of their coarse directions (...)."""
    # No polynomial fits a track that jumps at ±180°.
    return estimates + 360 * np.rint((coarse[..., None] - estimates) / 360)


def fit_tracks(estimates: Real, degree: int) -> Real:
    """The least-squares polynomial in time through each row of (..., K), at the same times."""
    basis = _polynomial_basis(estimates.shape[-1], degree)
    return apply(basis, apply(basis.T, estimates))


def fit_weighted_tracks(estimates: Real, weights: Real, degree: int) -> Real:
    """As `fit_tracks`, with a weight (..., K) for each estimate's squared error.

    The result is kept within the range of the estimates, since the polynomial is free to run away
    wherever the weights are small.
    """
    basis = _polynomial_basis(estimates.shape[-1], degree)
    largest = np.maximum(weights.max(axis=-1, keepdims=True), np.finfo(float).tiny)
    weighted = basis.T * np.maximum(weights / largest, LEAST_WEIGHT)[..., None, :]
    low, high = estimates.min(axis=-1, keepdims=True), estimates.max(axis=-1, keepdims=True)
    coefficients = solve(weighted @ basis, apply(weighted, estimates - low))
    return np.clip(low + apply(basis, coefficients), low, high)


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


@lru_cache(maxsize=8)
def _polynomial_basis(n_snapshots: int, degree: int) -> Real:
    times = np.linspace(-1, 1, n_snapshots)
    return np.linalg.qr(np.polynomial.legendre.legvander(times, min(degree, n_snapshots - 1))).Q

"""Spatial spectra on a grid of directions, and their peaks."""

from functools import cached_property, lru_cache

import numpy as np

from ppbss.array import LinearArray
from ppbss.linalg import abs2, apply, inner, outer_sum
from ppbss.types import Complex, Indices, Mask, Real

SCAN_POINTS = 1801  # −90° to 90° in steps of 0.1°
GUARD_DEG = 1.0  # peaks this close to the wanted signal's sector are taken for that signal
SLACK_DEG = 1e-9  # a grid point on a sector's edge belongs to it, however it was rounded


class Grid:
    """Fixed directions (G,) and their steering vectors (G, L)."""

    def __init__(self, array: LinearArray, angles: Real) -> None:
        self.array = array
        self.angles = angles
        self.steering = array.steering(angles)

    @cached_property
    def _lag_phases(self) -> Real:
        """a_k conj(a_0) for each lag k of a uniform array, as real pairs: (G, 2L)."""
        return (self.steering * self.steering[:, :1].conj()).view(float)

    @cached_property
    def lag_table(self) -> Real:
        """Takes the diagonal sums of a Hermitian matrix, as real pairs, to aᴴMa: (2L, G)."""
        table = 2 * self._lag_phases.T
        table[:2] /= 2
        return np.ascontiguousarray(table)

    def quadratic(self, matrix: Complex) -> Real:
        """aᴴMa for Hermitian M: (T, L, L) -> (T, G)."""
        if self.array.spacing is None:
            return np.stack([inner(self.steering, self.steering @ m.T).real for m in matrix])
        return (diagonal_sums(matrix).view(float)[:, None] @ self.lag_table)[:, 0]

    def capon(self, inverse: Complex) -> Real:
        """1 / (aᴴR⁻¹a), from R⁻¹."""
        # The diagonal sums cancel at a sharp peak, down to their rounding error.
        floor = 1e-16 * np.einsum("...ii->...", inverse).real[:, None]
        spectrum = self.quadratic(inverse)
        return np.reciprocal(np.maximum(spectrum, floor, out=spectrum), out=spectrum)

    def max_entropy(self, inverse: Complex) -> Real:
        """1 / |aᴴR⁻¹d₁|², with R⁻¹d₁ scaled to a first entry of 1 so that it has no units."""
        predictor = inverse[..., 0] / inverse[:, :1, 0].real
        return 1 / np.maximum(abs2(apply(self.steering.conj(), predictor)), 1e-30)

    def outer_sum(self, weights: Real) -> Complex:
        """Σ weight · a aᴴ: (T, G) -> (T, L, L)."""
        if self.array.spacing is None:
            return np.stack([outer_sum(self.steering, row) for row in weights])
        return toeplitz((weights[:, None] @ self._lag_phases)[:, 0].view(complex))

    def outside(self, look: float, half_width: float) -> Mask:
        """The directions outside look ± half_width, less those that only repeat nearer ones."""
        mask = np.abs(self.angles - look) > half_width + SLACK_DEG
        spacing = abs(self.array.spacing or 0)
        if spacing > 0.5 + 1e-9:
            offset = np.sin(np.radians(self.angles)) - np.sin(np.radians(look))
            mask &= np.abs(offset) <= 0.5 / spacing
        return mask


@lru_cache(maxsize=32)
def grid(array: LinearArray, low: float = -90, high: float = 90, points: int = SCAN_POINTS) -> Grid:
    """Evenly spaced directions, by default the scan grid, built once for each array."""
    return Grid(array, np.linspace(low, high, points))


def sector_grid(array: LinearArray, look: float, half_width: float, points: int = 0) -> Grid:
    """Directions that span look ± half_width, by default 0.1° apart."""
    return grid(array, look - half_width, look + half_width, points or round(20 * half_width) + 1)


def beamwidth(array: LinearArray) -> float:
    """From the main beam's peak to its first null, in sin θ."""
    return float((array.n_sensors - 1) / (array.n_sensors * np.ptp(array.positions)))


def diagonal_sums(matrix: Complex) -> Complex:
    """The sum of the k-th diagonal below the main one, for k = 0 to L − 1."""
    size = matrix.shape[-1]
    sums = matrix[..., 0].copy()
    for column in range(1, size):
        sums[..., : size - column] += matrix[..., column:, column]
    return sums


def toeplitz(column: Complex) -> Complex:
    """The Hermitian Toeplitz matrix with this first column."""
    size = column.shape[-1]
    both = np.concatenate([column[..., :0:-1].conj(), column], axis=-1)
    return both.take(size - 1 + np.subtract.outer(np.arange(size), np.arange(size)), axis=-1)


def highest_peaks(spectrum: Real, allowed: Mask, count: int) -> Indices:
    """Grid indices (T, count) of the highest allowed local maxima, highest first; −1 if none."""
    middle = spectrum[:, 1:-1]
    is_peak = (middle > spectrum[:, :-2]) & (middle >= spectrum[:, 2:]) & allowed[1:-1]
    trial, index = np.divmod(np.flatnonzero(is_peak), middle.shape[1])
    index = index[np.lexsort((-middle[trial, index], trial))]
    rank = np.arange(trial.size) - np.searchsorted(trial, trial)
    peaks = np.full((len(spectrum), count), -1)
    kept = rank < count
    peaks[trial[kept], rank[kept]] = index[kept] + 1
    return peaks


def peak_angles(scan: Grid, peaks: Indices) -> Real:
    """Degrees for the indices of `highest_peaks`; NaN where there is no peak."""
    return np.where(peaks >= 0, scan.angles[peaks], np.nan)

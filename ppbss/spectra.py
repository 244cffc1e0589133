"""Spatial spectra on a grid of directions, and their peaks."""

from functools import cached_property, lru_cache

import numpy as np

from ppbss.aliasing import HALF_WAVE, are_ambiguous, repeats_sector
from ppbss.array import LinearArray, SensorArray
from ppbss.linalg import abs2, add_identity, apply, inner, outer_sum, trace
from ppbss.observation import SINGULAR
from ppbss.types import Complex, Indices, Mask, Real

SCAN_POINTS = 1801  # −90° to 90° in steps of 0.1°; a planar array has twice as many
GUARD_DEG = 1.0  # peaks this close to the wanted signal's sector are taken for that signal
CANDIDATES = 8  # peaks examined for each peak asked for, because some may be grating lobes
SLACK_DEG = 1e-9  # a grid point on a sector's edge belongs to it, however it was rounded


class Grid:
    """Fixed directions (G,) and their steering vectors (G, L)."""

    def __init__(self, array: SensorArray, angles: Real) -> None:
        self.array = array
        self.angles = angles
        self.steering = array.steering(angles)

    @cached_property
    def _lag_phases(self) -> Real:
        """a_k conj(a_0) for each lag k of a uniform array, as real pairs: (G, 2L)."""
        return (self.steering * self.steering[:, :1].conj()).view(float)

    @cached_property
    def lag_table(self) -> Real:
        """The (2L, G) map from a Hermitian M's diagonal sums, as real pairs, to aᴴMa."""
        table = 2 * self._lag_phases.T
        table[:2] /= 2
        return np.ascontiguousarray(table)

    def quadratic(self, matrix: Complex) -> Real:
        """aᴴMa for Hermitian M: (T, L, L) -> (T, G)."""
        if self.array.spacing is None:
            return np.stack([inner(self.steering, self.steering @ m.T).real for m in matrix])
        return (diagonal_sums(matrix).view(float)[:, None] @ self.lag_table)[:, 0]

    def capon(self, inverse: Complex) -> Real:
        """Return the Capon spectrum 1 / (aᴴR⁻¹a), of shape (T, G), from R⁻¹ (T, L, L)."""
        # The diagonal sums cancel at a sharp peak, down to their rounding error.
        floor = 1e-16 * np.einsum("...ii->...", inverse).real[:, None]
        spectrum = self.quadratic(inverse)
        return np.reciprocal(np.maximum(spectrum, floor, out=spectrum), out=spectrum)

    def max_entropy(self, inverse: Complex) -> Real:
        """Return the maximum-entropy spectrum 1 / |aᴴR⁻¹d₁|², of shape (T, G).

        R⁻¹d₁ is scaled to a first entry of 1, so the result does not depend on the data's scale.
        """
        predictor = inverse[..., 0] / inverse[:, :1, 0].real
        return 1 / np.maximum(abs2(apply(self.steering.conj(), predictor)), 1e-30)

    def outer_sum(self, weights: Real) -> Complex:
        """Σ weight · a aᴴ: (T, G) -> (T, L, L)."""
        if self.array.spacing is None:
            return np.stack([outer_sum(self.steering, row) for row in weights])
        return toeplitz((weights[:, None] @ self._lag_phases)[:, 0].view(complex))


class Scan(Grid):
    """Evenly spaced directions from −90° to 90°."""

    def outside(self, look: float, half_width: float) -> Mask:
        """Mask the directions outside look ± half_width, leaving out aliases of nearer ones."""
        mask = np.abs(self.angles - look) > half_width + SLACK_DEG
        spacing = abs(self.array.spacing or 0)
        if spacing > HALF_WAVE:
            offset = np.sin(np.radians(self.angles)) - np.sin(np.radians(look))
            mask &= np.abs(offset) <= 0.5 / spacing
        return mask

    def peaks(self, spectrum: Real, allowed: Mask, count: int) -> Indices:
        """Indices (T, count) of the highest allowed local maxima, highest first; −1 if none."""
        return highest_peaks(spectrum, allowed, count)

    def around(self, indices: Indices, reach: int) -> Indices:
        """The indices up to `reach` steps either side of each: (...) -> (..., 2 · reach + 1)."""
        return np.clip(indices[..., None] + np.arange(-reach, reach + 1), 0, self.angles.size - 1)

    def reconstruct(self, spectrum: Real, look: float, half_width: float) -> Complex:
        """Σ spectrum · a aᴴ outside look ± half_width, positive definite: (T, G) -> (T, L, L)."""
        matrix = self.outer_sum(spectrum * self.outside(look, half_width))
        # On a long or dense array these directions do not span the whole space.
        return add_identity(matrix, SINGULAR * np.maximum(trace(matrix), spectrum.min(axis=-1)))


class CircularScan(Scan):
    """Evenly spaced directions all round from −180°, where the last is next to the first."""

    def outside(self, look: float, half_width: float) -> Mask:
        return _outside_all_round(self, look, half_width).copy()

    def peaks(self, spectrum: Real, allowed: Mask, count: int) -> Indices:
        """As `Scan.peaks`, but a grating lobe of a higher peak is not counted as a peak."""
        closed = np.arange(-1, self.angles.size + 1) % self.angles.size
        left = highest_peaks(spectrum[:, closed], allowed[closed], CANDIDATES * count)
        left = np.maximum(left - 1, -1)
        peaks = np.full((len(spectrum), count), -1)
        for rank in range(count):
            best = np.take_along_axis(left, (left >= 0).argmax(axis=-1)[:, None], axis=-1)
            peaks[:, rank] = best[:, 0]
            left[
                (left == best) | are_ambiguous(self.array, self.angles[best], self.angles[left])
            ] = -1
        return peaks

    def around(self, indices: Indices, reach: int) -> Indices:
        return (indices[..., None] + np.arange(-reach, reach + 1)) % self.angles.size

    def reconstruct(self, spectrum: Real, look: float, half_width: float) -> Complex:
        """As `Scan.reconstruct`, plus white noise, which a sum over azimuths cannot represent.

        The noise power is the one that the spectrum's minimum would give on a half-wave line.
        """
        noise = spectrum.min(axis=-1) * self.angles.size / (np.pi / 2 * self.array.n_sensors)
        return add_identity(super().reconstruct(spectrum, look, half_width), noise)


@lru_cache(maxsize=32)
def grid(array: SensorArray, points: int = SCAN_POINTS) -> Scan:
    """Return a cached grid of all the array's directions, with `points` from −90° to 90°."""
    if array.all_round:
        return CircularScan(array, np.linspace(-180, 180, 2 * (points - 1), endpoint=False))
    return Scan(array, np.linspace(-90, 90, points))


@lru_cache(maxsize=32)
def sector_grid(array: SensorArray, look: float, half_width: float, points: int = 0) -> Grid:
    """Directions that span look ± half_width, by default 0.1° apart."""
    points = points or round(20 * half_width) + 1
    return Grid(array, np.linspace(look - half_width, look + half_width, points))


def beamwidth(array: SensorArray) -> float:
    """Return the distance from the main beam's peak to its first null, in sin θ.

    A planar array gets the value of a continuous line aperture with the same RMS extent as the
    array's widest axis. That is about the width of its narrowest beam, in radians.
    """
    if isinstance(array, LinearArray):
        return float((array.n_sensors - 1) / (array.n_sensors * np.ptp(array.positions)))
    extent = np.linalg.norm(array.xy - array.xy.mean(axis=0), 2)
    return float(np.sqrt(array.n_sensors / 12) / extent)


@lru_cache(maxsize=32)
def _outside_all_round(scan: Scan, look: float, half_width: float) -> Mask:
    beyond = np.abs(scan.array.difference(scan.angles, look)) > half_width + SLACK_DEG
    return beyond & ~repeats_sector(scan.array, scan.angles, look, half_width)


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
    """Degrees for the indices of `Scan.peaks`; NaN where there is no peak."""
    return np.where(peaks >= 0, scan.angles[peaks], np.nan)

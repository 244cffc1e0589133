"""The sources' coarse directions, from the peaks of the Capon spectrum."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.detection import ABOVE_NOISE, SAME_SOURCE, WIDEST_MOVE, count_sources
from ppbss.linalg import apply, inner, norm2
from ppbss.observation import Observation
from ppbss.sampling.tracking import SCAN_STEP_DEG
from ppbss.spectra import GUARD_DEG, beamwidth, grid, highest_peaks, sector_grid
from ppbss.types import Complex, Indices, Mask, Real

# A unit vector that keeps less energy than this after a projection lay in the span projected out.
IN_SPAN = 1e-12


def most_interferers(
    data: Observation, array: SensorArray, look: float, sector_deg: float
) -> Indices:
    """The number of sources (T,), less one if the wanted signal is among them.

    The wanted signal is among them if one of that many highest Capon peaks lies in its sector.
    Without this bound, a sidelobe of a ring or a sparse line would take its place in the count.
    """
    n_sources, _ = count_sources(np.linalg.eigvalsh(data.covariance), data.n_snapshots)
    spectrum = grid(array).capon(data.inverse)
    _, in_sector = _source_peaks(spectrum, array, look, sector_deg, n_sources)
    return n_sources - in_sector.any(axis=-1)


def capon_directions(
    data: Observation,
    array: SensorArray,
    look: float,
    sector_deg: float,
    n_interferers: int | None,
    interpolate: bool,
) -> Real:
    """The interferers' directions (T, P) in degrees, padded with NaN.

    The candidates are the highest Capon peaks, one for each source that the eigenvalues show. Those
    outside the wanted signal's sector count if they are above the noise and add power of their
    own. With `n_interferers`, a low peak may count too, and at most that many are returned.
    """
    n_sources, noise = count_sources(np.linalg.eigvalsh(data.covariance), data.n_snapshots)
    if n_interferers is not None:
        n_sources = np.maximum(n_sources, n_interferers + 1)
    scan, floor = grid(array), ABOVE_NOISE * noise
    spectrum = scan.capon(data.inverse)
    peaks, in_sector = _source_peaks(spectrum, array, look, sector_deg, n_sources)
    trial = np.arange(len(peaks))[:, None]
    angles = scan.angles[peaks]
    if interpolate:
        # Near a sharp Capon peak it is the reciprocal, aᴴR⁻¹a, that is a parabola.
        angles += SCAN_STEP_DEG * vertex(-1 / spectrum[trial[..., None], scan.around(peaks, 1)])

    low = spectrum[trial, peaks] <= floor[:, None]
    found = (peaks >= 0) & ~in_sector
    if n_interferers is None:
        found &= ~low
    wanted = array.steering(wanted_direction(data, array, look, sector_deg))
    found = _add_power(data.covariance, wanted, array.steering(angles), found, floor)

    # A moving source can have two peaks, which must not crowd out another source.
    repeated = _near_a_higher_peak(array, angles, found)
    order = np.lexsort((repeated, low, ~found))[:, : found.sum(axis=-1).max()]
    return np.where(found, angles, np.nan)[trial, order[:, :n_interferers]]


def wanted_direction(data: Observation, array: SensorArray, look: float, sector_deg: float) -> Real:
    """Degrees (T,): the highest Capon peak in the sector and its guard, or else `look`."""
    sector = sector_grid(array, look, sector_deg + GUARD_DEG)
    spectrum = sector.capon(data.inverse)
    peak = highest_peaks(spectrum, np.ones(sector.angles.size, dtype=bool), 1)
    offset = vertex(-1 / np.take_along_axis(spectrum, peak + np.arange(-1, 2), axis=-1))
    angles = sector.angles[peak[:, 0]] + offset * (sector.angles[1] - sector.angles[0])
    return np.where(peak[:, 0] >= 0, angles, look)


def vertex(values: Real) -> Real:
    """Where the parabola through three evenly spaced values (..., 3) peaks: (...).

    The result is in steps from the middle value, and is 0 unless that value is the highest.
    """
    rise, fall = values[..., 1] - values[..., 0], values[..., 1] - values[..., 2]
    is_peak = (rise > 0) & (fall > 0)
    return np.divide(rise - fall, 2 * (rise + fall), out=np.zeros_like(rise), where=is_peak)


def _source_peaks(
    spectrum: Real, array: SensorArray, look: float, sector_deg: float, n_sources: Indices
) -> tuple[Indices, Mask]:
    """Each trial's `n_sources` highest peaks (T, S), padded with −1, and which lie in Θ."""
    scan, reach = grid(array), sector_deg + GUARD_DEG
    inside = np.abs(array.difference(scan.angles, look)) <= reach
    peaks = scan.peaks(spectrum, inside | scan.outside(look, reach), int(n_sources.max()))
    peaks[np.arange(peaks.shape[1]) >= n_sources[:, None]] = -1
    return peaks, (peaks >= 0) & inside[peaks]


def _add_power(
    covariance: Complex, wanted: Complex, vectors: Complex, candidates: Mask, floor: Real
) -> Mask:
    """Which candidates (T, S) receive more power than `floor` (T,), as sources of their own.

    The wanted signal (T, L) and the candidates that passed earlier are first projected out of each
    one's vector (T, S, L). A sidelobe of those sources then receives only noise.
    """
    passed, last = candidates.copy(), wanted
    for rank in range(passed.shape[1]):
        vectors = vectors - last[:, None] * inner(last[:, None], vectors)[..., None]
        left = norm2(vectors[:, rank])
        last = vectors[:, rank] / np.sqrt(np.maximum(left, IN_SPAN))[:, None]
        passed[:, rank] &= (left > IN_SPAN) & (inner(last, apply(covariance, last)).real > floor)
        last *= passed[:, rank, None]
    return passed


def _near_a_higher_peak(array: SensorArray, angles: Real, found: Mask) -> Mask:
    """Which peaks (T, S), highest first, are close enough to an earlier one to be its source's."""
    reach = min(SAME_SOURCE * beamwidth(array), WIDEST_MOVE if array.all_round else np.inf)
    near = array.separation(angles[:, :, None], angles[:, None]) < reach
    return np.tril(near & found[:, None], -1).sum(axis=-1) > 0

"""Whether one block's strong sources are plane waves on the array, and where they are."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ppbss.array import SensorArray
from ppbss.detection import count_sources
from ppbss.linalg import abs2, norm2, unit
from ppbss.spectra import GUARD_DEG, beamwidth, grid, sector_grid
from ppbss.types import Complex, Real

# A source is strong from this factor above the noise, and down to this share of the strongest.
# Further down, real recordings have echoes and coloured noise, which no plane wave fits.
STRONG, SPAN = 10.0, 10**-2.5
MOST_SOURCES = 8
# The share of the strong sources' subspace that plane waves leave unexplained. Phase errors of
# 10° leave 0.03. The first threshold applies if the channels' gains and phases explain the misfit,
# and the second applies always.
CHANNEL_MISFIT, ANY_MISFIT = 0.1, 0.3
# The misfit that phase errors of 1° leave, apart from the noise's.
EXACT = 3e-4
# A source is detected from this many standard errors above the noise.
DETECTED = 2.5
# The look direction is silent only if a signal with this SNR in the beam would have stood 4
# standard errors above the noise.
FAINT = 0.125
# A look direction with less than this share outside the strong sources may be one of them.
HIDDEN = 0.15
# Unless the look direction is silent, a source at its mirror may be an interferer that is there
# by chance. So it must lie within this share of the sector.
COINCIDENCE = 0.75
MOST_POINTS = 5001
# The condition number of the fitted vectors, above which two of them are nearly one.
MOST_CONDITION = 3.0


class Look(Enum):
    """What comes from the look direction."""

    DETECTED = auto()
    UNDETECTED = auto()  # Nothing stands out, but a weak signal could be there.
    SILENT = auto()


@dataclass(frozen=True)
class PlaneWaveFit:
    directions: Real  # of the strong sources
    misfit: float
    is_good: bool
    look: Look
    at_mirror: bool  # A strong source is where the opposite sign would put the look direction.
    is_displaced: bool  # The look direction is silent, and the signal may well be another source.


@dataclass(frozen=True)
class Sources:
    """Plane waves that account for all that stands above the noise."""

    directions: Real  # (D,)
    covariance: Complex  # (D, D), of their waveforms
    noise: float  # The power at a sensor.
    rank: int  # The number of signal eigenvalues. It is under D if two sources are coherent.

    def output_powers(self, array: SensorArray, weights: Complex) -> Real:
        """Each one's power (D,) in wᴴx."""
        gains = abs2(array.steering(self.directions) @ weights.conj())
        return gains * self.covariance.diagonal().real


def resolve_sources(covariance: Complex, n_snapshots: int, array: SensorArray) -> Sources | None:
    """Fit a plane wave to each source that can be counted. None if they do not fit.

    A coherent pair is counted once, so one more wave is kept if it explains most of the misfit.
    """
    values, vectors = np.linalg.eigh(covariance)
    [count], [noise] = count_sources(values[None], n_snapshots)
    if not 0 < count <= MOST_SOURCES or _too_little(n_snapshots, array):
        return None
    basis = vectors[:, -count:]
    # Weighted subspace fitting. The weights are capped, since array errors limit a strong source.
    strengths = (values[-count:] - noise) / np.sqrt(values[-count:] * noise)
    weighted = basis * np.minimum(strengths, STRONG)
    directions = _refined(weighted, array, plane_wave_directions(basis, array))
    unexplained = misfit(basis, array, directions)
    if unexplained > EXACT and count + 4 <= array.n_sensors:
        more = _refined(weighted, array, plane_wave_directions(basis, array, extra=1))
        # Two waves side by side, in opposite phase, are one source that moves or is spread.
        is_distinct = np.linalg.cond(array.steering(more)) < MOST_CONDITION
        if is_distinct and (rest := misfit(basis, array, more)) < unexplained / 3:
            directions, unexplained = more, rest
    if unexplained > ANY_MISFIT:
        return None
    unmix = np.linalg.pinv(array.steering(directions).T) @ basis
    return Sources(directions, unmix * (values[-count:] - noise) @ unmix.conj().T, noise, count)


def _refined(basis: Complex, array: SensorArray, directions: Real) -> Real:
    """Gauss-Newton steps on the misfit. Moving one wave at a time is slow for close sources."""
    for _ in range(6):
        steering = array.steering(directions).T
        unmix = np.linalg.pinv(steering)
        slopes = 1j * array.phase_slopes(directions).T * steering
        slopes -= steering @ (unmix @ slopes)
        amplitudes = unmix @ basis
        curvature = (slopes.conj().T @ slopes * (amplitudes.conj() @ amplitudes.T)).real
        gradient = np.vecdot(amplitudes, slopes.conj().T @ basis).real
        moved = directions + np.degrees(np.linalg.lstsq(curvature, gradient)[0])
        moved = array.difference(moved) if array.all_round else moved.clip(-90, 90)
        if not misfit(basis, array, moved) < misfit(basis, array, directions):
            break
        directions = moved
    return directions


def _too_little(n_snapshots: int, array: SensorArray) -> bool:
    return n_snapshots < 2 * array.n_sensors or _points(array) > MOST_POINTS


def fit_plane_waves(
    covariance: Complex, n_snapshots: int, array: SensorArray, look: float, sector_deg: float
) -> PlaneWaveFit | None:
    """Fit a plane wave to each strong source, and test the look direction for a weak one.

    Returns None if there is no strong source, or too little to judge by.
    """
    values, vectors = np.linalg.eigh(covariance)
    [counted], [noise] = count_sources(values[None], n_snapshots)
    values, vectors = values[::-1], vectors[:, ::-1]
    clear = int((values[:counted] > STRONG * noise).sum())
    strong = int((values[:clear] > SPAN * values[0]).sum())
    if _too_little(n_snapshots, array) or not 0 < strong <= MOST_SOURCES:
        return None
    # Sources of about equal power share their eigenvectors, so those next in line are fitted too.
    fitted = min(int((values[:counted] > values[strong - 1] / 4).sum()), strong + 2)
    basis = vectors[:, :fitted]
    directions = plane_wave_directions(basis, array)
    unexplained = misfit(basis[:, :strong], array, directions)
    is_good = unexplained < CHANNEL_MISFIT
    if CHANNEL_MISFIT <= unexplained < ANY_MISFIT:
        # Equal powers would make any lone source a plane wave, and so prove nothing about it.
        levels = np.sqrt(abs2(basis) @ values[:fitted])[:, None] if strong > 1 else 1
        is_good = (
            _misfit_after_phasing(np.linalg.qr(basis / levels).Q, strong, array) > unexplained / 5
        )

    sector = sector_grid(array, look, sector_deg).steering @ vectors.conj()
    verdict = _detect_weak_signal(sector[:, strong:], values[strong:], n_snapshots)
    # The wanted signal may be clear of the noise, and yet far below an interferer.
    if verdict is not Look.DETECTED and fitted < clear <= min(MOST_SOURCES, array.n_sensors - 2):
        directions = plane_wave_directions(vectors[:, :clear], array)
        verdict = _detect_weak_signal(sector[:, clear:], values[clear:], n_snapshots)

    def distance(direction: float) -> float:
        return np.abs(array.difference(directions, direction)).min()

    if distance(look) <= sector_deg + GUARD_DEG:
        verdict = Look.DETECTED
    reach = sector_deg * (1 if verdict is Look.SILENT else COINCIDENCE)
    at_mirror = distance(mirror(array, look)) <= reach
    # A faint signal also leaves the look direction silent, so the fit must be inexact as well.
    scatter = (array.n_sensors - fitted) * noise / values[:strong] / n_snapshots
    is_inexact = unexplained > EXACT + 4 * scatter.mean()
    is_displaced = verdict is Look.SILENT and len(directions) > 1 and is_inexact
    return PlaneWaveFit(directions, unexplained, is_good, verdict, at_mirror, bool(is_displaced))


def mirror(array: SensorArray, direction: float) -> float:
    """The direction whose steering vector is the conjugate of this one's."""
    return float(array.difference(direction, 180)) if array.all_round else 0 - direction


def _points(array: SensorArray) -> int:
    """A scan with four points to a beamwidth."""
    return max(181, round(4 * np.pi / beamwidth(array)))


def plane_wave_directions(
    basis: Complex, array: SensorArray, passes: int = 2, extra: int = 0
) -> Real:
    """One direction for each column of `basis`, and `extra` more, to span the most of it.

    Ziskind and Wax's alternating projection: each in turn moves to its best place.
    """
    scan = grid(array, _points(array))
    nearby = (scan.angles[1] - scan.angles[0]) * np.linspace(-1, 1, 17)
    found: list[float] = []
    count = basis.shape[1] + extra
    for _ in range((1 + passes) * count):
        found = found[len(found) == count :]
        others = np.linalg.qr(array.steering(found).T).Q
        angles = scan.angles[_added(scan.steering, others, basis).argmax()] + nearby
        found.append(angles[_added(array.steering(angles), others, basis).argmax()])
    return array.difference(found) if array.all_round else np.clip(found, -90, 90)


def _added(steering: Complex, others: Complex, basis: Complex) -> Real:
    """How much more of `basis` is spanned when each of `steering` joins the columns `others`."""
    shared = steering @ others.conj()
    new = steering @ basis.conj() - shared @ (others.T @ basis.conj())
    return norm2(new) / np.maximum(1 - norm2(shared), 1e-9)


def misfit(basis: Complex, array: SensorArray, directions: Real) -> float:
    """The share of the orthonormal columns `basis` that these plane waves leave unexplained."""
    spanned = np.linalg.qr(array.steering(directions).T).Q
    return float(1 - abs2(spanned.conj().T @ basis).sum() / basis.shape[1])


def _misfit_after_phasing(basis: Complex, strong: int, array: SensorArray) -> float:
    """The least misfit that a phase for each channel achieves.

    Behind such phases a plane wave still has one magnitude at every sensor. So find a vector like
    that in the subspace, and try the phases that make it a wave from each direction.
    """
    wave = basis[:, 0]
    for _ in range(50):
        wave = basis @ (basis.conj().T @ np.exp(1j * np.angle(wave)))
    misfits = []
    for steering in grid(array, 37 if array.all_round else 13).steering:
        phased = np.exp(1j * np.angle(steering * wave.conj()))[:, None] * basis
        misfits.append(
            misfit(phased[:, :strong], array, plane_wave_directions(phased, array, passes=1))
        )
    return min(misfits)


def _detect_weak_signal(candidates: Complex, values: Real, n_snapshots: int) -> Look:
    """Look for a weak signal in the dimensions that the strong sources leave free.

    `values` are the powers in those, and `candidates` (G, free) the sector's vectors.
    """
    free, visible = values.size, norm2(candidates).min()
    if visible < HIDDEN:
        return Look.DETECTED
    if free < 2:
        return Look.UNDETECTED
    shares = abs2(unit(candidates))
    share = shares[(shares @ values).argmax()]
    power = share @ values
    rest = (values.sum() - power) / (free - 1)
    # Noise that is not white makes the other dimensions differ by more than chance does.
    squares = (values**2).sum() - 2 * share @ values**2 + power**2
    spread = np.sqrt(max(squares / rest**2 - (free - 1), 0)) / (free - 1)
    chance = np.sqrt(free / (free - 1) / n_snapshots)
    if power / rest - 1 > DETECTED * max(chance, spread):
        return Look.DETECTED
    is_white = spread < 2 * chance and power / rest - 1 > -4 * chance
    return Look.SILENT if is_white and 4 * chance < FAINT * visible else Look.UNDETECTED

"""Which fitted source is the wanted signal, and its vector when it is too weak to be fitted."""

from typing import NamedTuple

import numpy as np

from ppbss.array import SensorArray
from ppbss.detection import SAME_SOURCE
from ppbss.linalg import abs2, inner, outer_sum
from ppbss.selfcal.model import bearings_of, nominal_responses
from ppbss.spectra import beamwidth
from ppbss.types import Complex, Mask, Real

# How far outside its sector the wanted signal may seem to be: in beamwidths, and at most in sin θ.
GUARD = 0.2
MAX_GUARD = 0.05
# A source this many times stronger than the wanted signal is not a scattered path of it.
STRONGEST_PATH = 10.0
# The SNRs, summed over the array, that an undetected signal may have.
WEAK_POWERS = np.geomspace(0.01, 10, 10)
# Only a signal of this SNR is a reason to null a source that may itself be the wanted one.
LEAST_USEFUL = 0.4


class Offsets(NamedTuple):
    """Where sources (T, D) lie, in sin θ on a line and in radians of azimuth in a plane."""

    from_look: Real
    outside: Real  # beyond the sector's edge, as a share of the guard; 0 within the sector


def sector_angles(array: SensorArray, look: float, sector_deg: float, density: int = 16) -> Real:
    """The middles of equal cells of the sector: `density` to a beamwidth, and no fewer in all."""
    cells = int(
        np.clip(density * np.radians(2 * sector_deg) / beamwidth(array), density, 64 * density)
    )
    return look + sector_deg * ((2 * np.arange(cells) + 1) / cells - 1)


def offsets(bearings: Real, array: SensorArray, look: float, sector_deg: float) -> Offsets:
    """Each source's distance from the look direction and from the sector.

    It is measured by the correlation of steering vectors, so that aliases are at the same place.
    """
    sector = bearings_of(array, sector_angles(array, look, sector_deg, 64))
    guard = min(GUARD * beamwidth(array), MAX_GUARD)
    # A planar array's beam is narrower in some directions than in others.
    around = np.linspace(0, np.pi, 12, endpoint=False)
    at_guard = inner(nominal_responses(array, around), nominal_responses(array, around + guard))
    responses = nominal_responses(array, sector).conj().T
    correlation = abs2(nominal_responses(array, bearings) @ responses)
    if not array.all_round:
        # Phase errors, or a wave that is slower than presumed, can take sin θ past 1.
        at_endfire = abs2(nominal_responses(array, bearings.clip(-1, 1)) @ responses)
        correlation = np.maximum(correlation, at_endfire)
    peak = array.n_sensors**2
    fall = np.maximum(peak - correlation.max(axis=-1), 0) / (peak - abs2(at_guard).min())
    beyond = np.maximum(guard * np.sqrt(fall) - np.abs(np.diff(sector)).max(), 0)
    within = np.abs(sector[correlation.argmax(axis=-1)] - bearings_of(array, np.array(look)))
    return Offsets(within + beyond, beyond / guard)


def nearest_source(where: Offsets, bearings: Real, powers: Real, array: SensorArray) -> Mask:
    """The source nearest the look direction, if it is within the guard, and its scattered paths.

    Its paths are the sources in the sector that share its beam and are not far stronger.
    """
    near = where.outside < 1
    if not near.any():
        return near
    first = np.where(near, where.from_look, np.inf).argmin(axis=-1, keepdims=True)
    bearing, power = (np.take_along_axis(v, first, axis=-1) for v in (bearings, powers))
    beam = abs2(inner(nominal_responses(array, bearings), nominal_responses(array, bearing)))
    paths = (where.outside == 0) & (beam > (array.n_sensors * np.sinc(SAME_SOURCE)) ** 2)
    comparable = powers < STRONGEST_PATH * power
    paths &= comparable
    # Several paths show that the signal is scattered, and then it may spread into the guard.
    paths |= comparable & (paths.sum(axis=-1, keepdims=True) > 1)
    return near & (paths | (np.arange(near.shape[1]) == first))


def weak_signal(
    covariance: Complex, ipnc: Complex, candidates: Complex, n_snapshots: int
) -> tuple[Complex, Real]:
    """The vector (T, L) of a signal too weak to be counted, and the log-odds that there is one.

    A candidate a (T, G, L) of power s explains R better than M alone by the log-likelihood
    K [s aᴴM⁻¹RM⁻¹a / (1 + s aᴴM⁻¹a) − log(1 + s aᴴM⁻¹a)]. The vector is the principal
    eigenvector of Σ likelihood · a aᴴ, and the odds are the mean likelihood over the inner half
    of the candidates, at the useful powers.
    """
    whitened = candidates @ np.linalg.inv(ipnc).mT
    gain = np.abs(inner(candidates, whitened))[..., None]
    output = inner(whitened, whitened @ covariance.mT).real[..., None]
    powers = WEAK_POWERS / candidates.shape[-1]
    score = n_snapshots * (powers * output / (1 + powers * gain) - np.log1p(powers * gain))
    best = score.max(axis=(1, 2))
    likelihood = np.exp(np.maximum(score - best[:, None, None], -100)).mean(axis=-1)
    vector = np.linalg.eigh(outer_sum(candidates, likelihood)).eigenvectors[..., -1]
    quarter = candidates.shape[1] // 4
    likely = score[:, quarter:-quarter, WEAK_POWERS >= LEAST_USEFUL].reshape(len(score), -1)
    return vector, np.logaddexp.reduce(likely, axis=-1) - np.log(likely.shape[1])

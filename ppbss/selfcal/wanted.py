"""Which fitted source is the wanted signal, and its vector when it is too weak to be fitted."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, inner, outer_sum
from ppbss.selfcal.model import nominal_responses
from ppbss.spectra import beamwidth
from ppbss.types import Complex, Mask, Real

# How far outside its sector the wanted signal may seem to be: in beamwidths, and at most in sin θ.
GUARD = 0.2
MAX_GUARD = 0.05
# The SNRs, summed over the array, that an undetected signal may have.
WEAK_POWERS = np.geomspace(0.01, 10, 10)


def sector_angles(array: SensorArray, look: float, sector_deg: float, density: int = 16) -> Real:
    """The middles of equal cells of the sector: `density` to a beamwidth, and no fewer in all."""
    cells = int(
        np.clip(density * np.radians(2 * sector_deg) / beamwidth(array), density, 64 * density)
    )
    return look + sector_deg * ((2 * np.arange(cells) + 1) / cells - 1)


def in_sector(bearings: Real, sector: Real, array: SensorArray) -> Mask:
    """Which sources (T, D) look like one of the sector's bearings, as its aliases do too."""
    guard = min(GUARD * beamwidth(array), MAX_GUARD)
    # A planar array's beam is narrower in some directions than in others.
    around = np.linspace(0, np.pi, 12, endpoint=False)
    at_guard = inner(nominal_responses(array, around), nominal_responses(array, around + guard))
    likeness = abs2(nominal_responses(array, bearings) @ nominal_responses(array, sector).conj().T)
    return likeness.max(axis=-1) >= abs2(at_guard).min()


def weak_signal(
    covariance: Complex, ipnc: Complex, candidates: Complex, n_snapshots: int
) -> Complex:
    """The vector (T, L) that best matches the candidates (T, G, L), weighted by likelihood.

    A candidate a of power s explains R better than M alone by the log-likelihood
    K [s aᴴM⁻¹RM⁻¹a / (1 + s aᴴM⁻¹a) − log(1 + s aᴴM⁻¹a)].
    """
    whitened = candidates @ np.linalg.inv(ipnc).mT
    gain = np.abs(inner(candidates, whitened))[..., None]
    output = inner(whitened, whitened @ covariance.mT).real[..., None]
    powers = WEAK_POWERS / candidates.shape[-1]
    score = n_snapshots * (powers * output / (1 + powers * gain) - np.log1p(powers * gain))
    score -= score.max(axis=(1, 2), keepdims=True)
    likelihood = np.exp(np.maximum(score, -100)).sum(axis=-1)
    return np.linalg.eigh(outer_sum(candidates, likelihood)).eigenvectors[..., -1]

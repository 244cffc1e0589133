"""Which fitted source is the wanted signal, and its vector when it is too weak to be fitted."""

import numpy as np

from ppbss.array import LinearArray
from ppbss.linalg import abs2, inner, outer_sum
from ppbss.selfcal.model import responses
from ppbss.spectra import beamwidth
from ppbss.types import Complex, Mask, Real

# How far outside its sector the wanted signal may seem to be: in beamwidths, and at most in sin θ.
GUARD = 0.2
MAX_GUARD = 0.05
# The SNRs, summed over the array, that an undetected signal may have.
WEAK_POWERS = np.geomspace(0.01, 10, 10)


def sector_sines(array: LinearArray, look: float, sector_deg: float) -> Real:
    """sin θ at the middles of equal cells of the sector, each a small part of a beamwidth."""
    cells = int(np.clip(16 * np.radians(2 * sector_deg) / beamwidth(array), 16, 1000))
    offsets = (2 * np.arange(cells) + 1) / cells - 1
    return np.sin(np.radians(look + sector_deg * offsets))


def in_sector(sines: Real, sector: Real, array: LinearArray) -> Mask:
    """Which sources (T, D) look like a direction of the sector, as its aliases do too."""
    guard = min(GUARD * beamwidth(array), MAX_GUARD)
    perfect = np.zeros((1, 3, array.n_sensors))
    at_guard = abs2(responses(array, perfect, np.array([[guard]])).sum())
    cells = responses(array, perfect, sector[None])
    likeness = abs2(responses(array, perfect, sines) @ cells.conj().mT)
    return likeness.max(axis=-1) >= at_guard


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

"""Reconstruction from steering vectors that lie in two subspaces at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_angles, check_azimuth, check_number, check_sector
from ppbss.detection import find_interferers
from ppbss.linalg import add_identity, adjoint, apply, inner, mvdr, outer_sum
from ppbss.observation import Observation
from ppbss.spectra import SLACK_DEG, grid, sector_grid
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class Subspace(Beamformer):
    """Covariance reconstruction from steering vectors estimated by subspace intersection.

    For each interferer, B holds the leading eigenvectors of Σ a aᴴ / (aᴴR⁻¹a), summed over an
    interval around it. Its steering vector â is the unit vector in B's span that is nearest R's
    signal subspace. Then M = σ²I + Σ â âᴴ / (âᴴR⁻¹â), with σ² the mean noise eigenvalue. The
    weights are w = MVDR(M, â₀), where â₀ is the leading eigenvector of the first sum taken over the
    wanted signal's sector.

    Parameters
    ----------
    directions : sequence of float or None, default=None
        The interferers' presumed directions, in degrees. None estimates them from the data.
    span_deg : float, default=8.0
        Half the width of the interval around each interferer, in degrees, from 0.1 to 90.
    share : float, default=0.7
        B has the fewest eigenvectors whose eigenvalues make up this fraction of the trace. It must
        be above 0 and at most 1.
    sector_deg : float, default=4.0
        Half the width of the wanted signal's sector, in degrees, from 0.1 to 45.

    References
    ----------
    Yuan and Gan, 2017.
    """

    directions: Sequence[float] | None = None
    span_deg: float = 8.0
    share: float = 0.7
    sector_deg: float = 4.0

    def __post_init__(self) -> None:
        if self.directions is not None:
            directions = check_angles("directions", self.directions, check_azimuth)
            object.__setattr__(self, "directions", directions)
        check_number("span_deg", self.span_deg, 0.1, 90)
        check_number("share", self.share, 0, 1, above=True)
        check_sector(self.sector_deg)

    def _check_array(self, array: SensorArray) -> None:
        check_angles("directions", self.directions or (), array.check_direction)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        sector = sector_grid(array, look, self.sector_deg)
        wanted = np.linalg.eigh(sector.outer_sum(sector.capon(data.inverse))).eigenvectors[..., -1]
        return mvdr(self._reconstruct(data, array, look), wanted, array.steering(look))

    def _reconstruct(self, data: Observation, array: SensorArray, look: float) -> Complex:
        if self.directions is None:
            centres = find_interferers(data, array, look, self.sector_deg)
        else:
            centres = np.tile(self.directions, (len(data.x), 1))
        values, vectors = np.linalg.eigh(data.covariance)
        n_noise = np.maximum(array.n_sensors - 1 - np.isfinite(centres).sum(axis=-1), 1)
        is_noise = np.arange(array.n_sensors) < n_noise[:, None]
        signal = vectors * ~is_noise[:, None]

        scan = grid(array)
        spectrum = scan.capon(data.inverse)
        ipnc = add_identity(np.zeros_like(vectors), (values * is_noise).sum(axis=-1) / n_noise)
        for centre in centres.T:
            near = np.abs(array.difference(scan.angles, centre[:, None]))
            around = scan.outer_sum(spectrum * (near <= self.span_deg + SLACK_DEG))
            steering = nearest_in_span(leading_eigenvectors(around, self.share), signal)
            power = np.isfinite(centre) / inner(steering, apply(data.inverse, steering)).real
            ipnc += outer_sum(steering[:, None], power[:, None])
        return ipnc


def leading_eigenvectors(matrix: Complex, share: float) -> Complex:
    """Return eigenvectors (T, L, L), zeroed but for the fewest that hold `share` of the trace."""
    values, vectors = np.linalg.eigh(matrix)
    total = values.cumsum(axis=-1)
    return vectors * (total[:, -1:] - total < share * total[:, -1:])[:, None]


def nearest_in_span(basis: Complex, target: Complex) -> Complex:
    """Return the unit vector (T, L) in the span of `basis` that is nearest that of `target`.

    The columns of each matrix are orthonormal or zero.
    """
    projector = basis @ adjoint(basis)
    overlap = projector @ target
    # The added projector keeps the answer in the span even if the two are orthogonal.
    return np.linalg.eigh(overlap @ adjoint(overlap) + projector).eigenvectors[..., -1]

"""MEPS: reconstruction from the maximum-entropy power spectrum."""

from dataclasses import dataclass

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_count, check_sector
from ppbss.linalg import apply, mvdr
from ppbss.observation import Observation
from ppbss.signal import signal_matrix
from ppbss.spectra import grid
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class MEPS(Beamformer):
    """Covariance reconstruction from the maximum-entropy power spectrum (MEPS).

    The interference-plus-noise covariance is M = Σ a aᴴ / |aᴴR⁻¹d₁|², summed over the directions
    outside the wanted signal's sector, where d₁ is the first column of the identity. The same sum
    inside the sector is R_s. The steering vector is â = R_s ā, and the weights are w = MVDR(M, â).

    Parameters
    ----------
    sector_deg : float, default=4.0
        Half the width of the wanted signal's sector, in degrees, from 0.1 to 45.
    grid_points : int, default=201
        The number of directions from −90° to 90°, at least 5. On a planar array the grid has the
        same step and covers 360°.
    signal_points : int, default=12
        The number of directions in the sum for R_s, at least 2.

    References
    ----------
    Mohammadzadeh, Nascimento, de Lamare and Kukrer, IEEE SPL, 2020.
    """

    sector_deg: float = 4.0
    grid_points: int = 201
    signal_points: int = 12

    def __post_init__(self) -> None:
        check_sector(self.sector_deg)
        check_count("grid_points", self.grid_points, 5)
        check_count("signal_points", self.signal_points, 2)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        scan = grid(array, points=self.grid_points)
        ipnc = scan.reconstruct(scan.max_entropy(data.inverse), look, self.sector_deg)
        nominal = array.steering(look)
        signal = signal_matrix(data.inverse, array, look, self.sector_deg, self.signal_points)
        return mvdr(ipnc, apply(signal, nominal), nominal)

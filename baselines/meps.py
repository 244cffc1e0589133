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
    """Mohammadzadeh, Nascimento, de Lamare and Kukrer, IEEE SPL 2020.

    M = Σ a aᴴ / |aᴴR⁻¹d₁|² outside the wanted signal's sector, â = R_s ā, w = MVDR(M, â).

    Options:
        sector_deg: half the width of the wanted signal's sector.
        grid_points: directions from −90° to 90°. A planar array has that step all round.
        signal_points: directions in the sector, for R_s.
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

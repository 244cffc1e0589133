"""Gu and Leshem's reconstruction from the Capon spectrum."""

from dataclasses import dataclass

from baselines import solvers
from baselines.urglq import corrected_mvdr
from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_sector
from ppbss.observation import Observation
from ppbss.spectra import grid
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class GuLeshem(Beamformer):
    """Gu and Leshem, IEEE TSP 2012.

    M = Σ a aᴴ / (aᴴR⁻¹a) over the scan grid outside the wanted signal's sector. â minimises
    âᴴM⁻¹â subject to āᴴâ = 1 and âᴴMâ ≤ āᴴMā, and w = MVDR(M, â).

    Options:
        solver: "cvxpy" or "dual".
        sector_deg: half the width of the wanted signal's sector.
    """

    solver: solvers.Solver = "cvxpy"
    sector_deg: float = 4.0

    def __post_init__(self) -> None:
        solvers.check_solver(self.solver)
        check_sector(self.sector_deg)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        scan = grid(array)
        ipnc = scan.reconstruct(scan.capon(data.inverse), look, self.sector_deg)
        return corrected_mvdr(ipnc, array.steering(look), self.solver)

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
    """Covariance reconstruction from the Capon spectrum.

    The interference-plus-noise covariance is M = Σ a aᴴ / (aᴴR⁻¹a), summed in steps of 0.1° over
    the directions outside the wanted signal's sector. The steering vector â minimises âᴴM⁻¹â
    subject to āᴴâ = 1 and âᴴMâ ≤ āᴴMā, and the weights are w = MVDR(M, â).

    Parameters
    ----------
    solver : {"cvxpy", "dual"}, default="cvxpy"
        How to solve the convex problem. "dual" finds the same solution much faster.
    sector_deg : float, default=4.0
        Half the width of the wanted signal's sector, in degrees, from 0.1 to 45.

    References
    ----------
    Gu and Leshem, IEEE TSP, 2012.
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

"""SV: steering vector estimation by maximum output power, under a sector constraint."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from baselines import solvers
from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_sector
from ppbss.linalg import add_identity, mvdr, unit_trace
from ppbss.observation import Observation
from ppbss.spectra import grid, sector_grid
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class SV(Beamformer):
    """Steering vector estimation by maximum output power, under a sector constraint.

    The steering vector â minimises âᴴR⁻¹â subject to ‖â‖ = 1 and âᴴC̃â ≤ Δ₀, and the weights are
    w = MVDR(R, â). C̃ = Σ a aᴴ is summed over the directions outside the wanted signal's sector, and
    Δ₀ is the largest aᴴC̃a inside the sector. The constraint keeps â away from the interferers.

    Δ₀ grows as the look direction nears endfire, until the constraint admits an interferer's
    vector and the beam can turn to that interferer. On a line of 12 sensors half a wavelength
    apart, that happens at a look direction of 50°, and not yet at 40°.

    Parameters
    ----------
    solver : {"cvxpy", "dual"}, default="cvxpy"
        How to solve the convex problem. "dual" finds the same solution much faster.
    sector_deg : float, default=4.0
        Half the width of the wanted signal's sector, in degrees, from 0.1 to 45.

    References
    ----------
    Khabbazibasmenj, Vorobyov and Hassanien, IEEE TSP, 2012. arXiv 1008.1047.
    """

    solver: solvers.Solver = "cvxpy"
    sector_deg: float = 4.0

    def __post_init__(self) -> None:
        solvers.check_solver(self.solver)
        check_sector(self.sector_deg)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        constraint, bound = sector_constraint(array, look, self.sector_deg)
        cost = unit_trace(data.inverse)
        steering = solvers.load(self.solver).sphere(cost, constraint, bound)
        return mvdr(data.covariance, steering, array.steering(look))


@lru_cache(maxsize=16)
def sector_constraint(array: SensorArray, look: float, sector_deg: float) -> tuple[Complex, float]:
    """C̃ = Σ a aᴴ outside the sector, at unit spectral norm, and Δ₀, the largest aᴴC̃a inside."""
    scan = grid(array)
    outside = scan.outside(look, sector_deg)
    if array.all_round:
        # On a half-wavelength line, Σ a aᴴ over all directions is nearly a multiple of I. Over a
        # planar array's azimuths it has a near-null space, where â could approach an interferer
        # without breaking the constraint. So C̃ is a multiple of I minus the sum in the sector.
        inside = scan.outer_sum(~outside[None] * 1.0)[0]
        matrix = add_identity(-inside, float(np.linalg.norm(inside, 2)))
    else:
        matrix = scan.outer_sum(outside[None] * 1.0)[0]
    matrix /= max(np.linalg.norm(matrix, 2), 1e-100)
    return matrix, float(sector_grid(array, look, sector_deg).quadratic(matrix[None]).max())

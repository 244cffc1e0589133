"""Worst-case performance optimisation."""

from dataclasses import dataclass

import numpy as np

from baselines import solvers
from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_radius
from ppbss.linalg import adjoint, apply
from ppbss.observation import Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class WorstCase(Beamformer):
    """The worst-case performance optimisation beamformer.

    The weights minimise wᴴRw subject to |wᴴa| ≥ 1 for every steering vector a with ‖a − ā‖ ≤ ε.
    That constraint is the cone wᴴā ≥ 1 + ε‖w‖. In R's eigenbasis w has the phases of ā, so only a
    real second-order cone program has to be solved.

    Parameters
    ----------
    radius : float, default=0.7
        The bound ε on the steering vector's error, above 0 and at most 0.999. Steering vectors have
        unit norm here, so divide a paper's value for vectors of norm √L by √L. The default covers a
        4° error on 12 sensors.
    solver : {"cvxpy", "dual"}, default="cvxpy"
        How to solve the convex problem. "dual" finds the same solution much faster.

    References
    ----------
    Vorobyov, Gershman and Luo, 2003.
    """

    radius: float = 0.7
    solver: solvers.Solver = "cvxpy"

    def __post_init__(self) -> None:
        check_radius(self.radius)
        solvers.check_solver(self.solver)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        powers, vectors = np.linalg.eigh(data.covariance)
        nominal = apply(adjoint(vectors), array.steering(look))
        sizes = solvers.load(self.solver).worst_case(powers, np.abs(nominal), self.radius)
        return apply(vectors, sizes * np.exp(1j * np.angle(nominal)))

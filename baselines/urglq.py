"""URGLQ: removal of the wanted signal, then reconstruction by Gauss-Legendre quadrature."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from baselines import solvers
from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_angles, check_azimuth, check_count, check_number, check_sector
from ppbss.detection import find_interferers
from ppbss.linalg import add_identity, adjoint, blocking_matrix, inner, mvdr, outer_sum, unit_trace
from ppbss.observation import Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class URGLQ(Beamformer):
    """Unwanted signal removal and Gauss-Legendre quadrature (URGLQ).

    The wanted signal is projected out of the sample covariance. The interference-plus-noise
    covariance M is the integral of the remaining Capon spectrum around each interferer, plus
    white noise. The steering vector â minimises âᴴM⁻¹â subject to āᴴâ = 1 and âᴴMâ ≤ āᴴMā, and the
    weights are w = MVDR(M, â).

    Parameters
    ----------
    directions : sequence of float or None, default=None
        The interferers' presumed directions, in degrees. None estimates them from the data.
    solver : {"cvxpy", "dual"}, default="cvxpy"
        How to solve the convex problem. "dual" finds the same solution much faster.
    span_deg : float, default=8.0
        Half the width of the interval around each interferer, in degrees, above 0 and at most 90.
    nodes : int, default=3
        The number of quadrature nodes in each interval.
    sector_deg : float, default=4.0
        Half the width of the wanted signal's sector, in degrees, from 0.1 to 45.
        The search for interferers leaves this sector out.

    References
    ----------
    Luo et al., 2023. arXiv 2210.02214.
    """

    directions: Sequence[float] | None = None
    solver: solvers.Solver = "cvxpy"
    span_deg: float = 8.0
    nodes: int = 3
    sector_deg: float = 4.0

    def __post_init__(self) -> None:
        if self.directions is not None:
            directions = check_angles("directions", self.directions, check_azimuth)
            object.__setattr__(self, "directions", directions)
        solvers.check_solver(self.solver)
        check_number("span_deg", self.span_deg, 0, 90, above=True)
        check_count("nodes", self.nodes, 1)
        check_sector(self.sector_deg)

    def _check_array(self, array: SensorArray) -> None:
        check_angles("directions", self.directions or (), array.check_direction)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        ipnc = self._reconstruct(data, array, look)
        return corrected_mvdr(ipnc, array.steering(look), self.solver)

    def _reconstruct(self, data: Observation, array: SensorArray, look: float) -> Complex:
        """M = σ²I + Σ weight · a aᴴ / (aᴴR₁⁻¹a), with R₁ = B R B + σ²āāᴴ and B = I − āāᴴ."""
        noise = np.linalg.eigvalsh(data.covariance)[:, 0]
        blocking = blocking_matrix(array.steering(look))
        signal_free = blocking @ data.covariance @ blocking
        signal_free += noise[:, None, None] * (np.eye(array.n_sensors) - blocking)

        if self.directions is None:
            centres = find_interferers(data, array, look, self.sector_deg)
        else:
            centres = np.array([self.directions])
        nodes, weights = np.polynomial.legendre.leggauss(self.nodes)
        angles = (centres[..., None] + self.span_deg * nodes).reshape(len(centres), -1)
        weights = self.span_deg * np.tile(weights, centres.shape[1]) * ~np.isnan(angles)
        vectors = array.steering(np.nan_to_num(angles))
        reciprocal = inner(vectors, np.linalg.solve(signal_free, vectors.mT).mT).real
        return add_identity(outer_sum(vectors, weights / reciprocal), noise)


def corrected_mvdr(ipnc: Complex, nominal: Complex, solver: solvers.Solver) -> Complex:
    """MVDR(M, â), where â minimises âᴴM⁻¹â subject to āᴴâ = 1 and âᴴMâ ≤ āᴴMā."""
    root = np.linalg.cholesky(unit_trace(ipnc))
    return mvdr(ipnc, solvers.load(solver).qcqp(root, adjoint(root), nominal), nominal)

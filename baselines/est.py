"""EST: reconstruction from each interferer's estimated steering vector and power."""

from dataclasses import dataclass

import numpy as np

from baselines import solvers
from baselines.robust_capon import robust_capon
from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_count, check_number, check_sector
from ppbss.detection import find_interferers
from ppbss.linalg import add_identity, adjoint, mvdr, outer_sum
from ppbss.observation import Observation
from ppbss.spectra import GUARD_DEG, SCAN_POINTS, grid, peak_angles, sector_grid
from ppbss.types import Complex, Real


@dataclass(frozen=True, kw_only=True)
class EST(Beamformer):
    """Covariance reconstruction from each interferer's estimated steering vector and power.

    The robust Capon method estimates each interferer's steering vector a from the sample
    covariance R. The interference-plus-noise covariance is then M = σ²I + Σ a aᴴ / (aᴴR⁻¹a). The
    wanted signal's vector â minimises âᴴR⁻¹â subject to āᴴâ = 1 and ‖Uᴴâ‖ ≤ ‖Uᴴā‖, and the weights
    are w = MVDR(M, â).

    Parameters
    ----------
    n_interferers : int or None, default=None
        The number of peaks of the Capon spectrum to take as interferers. None estimates it.
    solver : {"cvxpy", "dual"}, default="cvxpy"
        How to solve the convex problem. "dual" finds the same solution much faster.
    sector_deg : float, default=4.0
        Half the width of the wanted signal's sector, in degrees, from 0.1 to 45.
    grid_points : int, default=200
        The number of directions per 180° in the first search for peaks, at least 5. Each peak is
        then refined to 0.1°.
    mismatch : float, default=0.1
        The bound on an interferer's squared steering vector error ‖a − a(θ)‖², for vectors of
        norm √L. It must be above 0 and at most 1.9.
    rank : int, default=3
        The number of leading eigenvectors of Σ a aᴴ / (aᴴR⁻¹a), summed over the wanted signal's
        sector, that span that signal's subspace. U holds the other eigenvectors.

    References
    ----------
    Zheng, Zheng, Wang and Zhang, IEEE TVT, 2018.
    """

    n_interferers: int | None = None
    solver: solvers.Solver = "cvxpy"
    sector_deg: float = 4.0
    grid_points: int = 200
    mismatch: float = 0.1
    rank: int = 3

    def __post_init__(self) -> None:
        check_count("n_interferers", self.n_interferers, optional=True)
        solvers.check_solver(self.solver)
        check_sector(self.sector_deg)
        check_count("grid_points", self.grid_points, 5)
        check_number("mismatch", self.mismatch, 0, 1.9, above=True)
        check_count("rank", self.rank, 1)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        values, vectors = np.linalg.eigh(data.covariance)
        if self.n_interferers is None:
            directions = find_interferers(data, array, look, self.sector_deg)
        else:
            directions = self._capon_peaks(data, array, look, self.n_interferers)
        radius = np.sqrt(self.mismatch / array.n_sensors)
        presumed = array.steering(np.nan_to_num(directions))
        refined, powers = robust_capon(values, vectors, presumed, radius)
        ipnc = add_identity(outer_sum(refined, powers * ~np.isnan(directions)), values[:, 0])

        sector = sector_grid(array, look, self.sector_deg)
        basis = np.linalg.eigh(sector.outer_sum(sector.capon(data.inverse))).eigenvectors
        # On three sensors or fewer, one vector stays in U so that there is still a constraint.
        minor = adjoint(basis[..., : max(array.n_sensors - self.rank, 1)])
        nominal = array.steering(look)
        root = vectors * np.sqrt(values)[:, None]
        return mvdr(ipnc, solvers.load(self.solver).qcqp(root, minor, nominal), nominal)

    def _capon_peaks(self, data: Observation, array: SensorArray, look: float, count: int) -> Real:
        """Return the directions (T, count) of the coarse grid's peaks, each refined to 0.1°."""
        coarse, scan = grid(array, points=self.grid_points), grid(array)
        allowed = coarse.outside(look, self.sector_deg + GUARD_DEG)
        peaks = coarse.peaks(coarse.capon(data.inverse), allowed, count)
        step = (SCAN_POINTS - 1) / (self.grid_points - 1)
        near = scan.around(np.rint(step * peaks).astype(int), int(step))
        heights = np.take_along_axis(scan.capon(data.inverse)[:, None], near, axis=-1)
        best = np.take_along_axis(near, heights.argmax(axis=-1)[..., None], axis=-1)[..., 0]
        return peak_angles(scan, np.where(peaks >= 0, best, -1))

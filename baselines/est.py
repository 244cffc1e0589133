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
    """Zheng, Zheng, Wang and Zhang, IEEE TVT 2018.

    M = σ²I + Σ a aᴴ / (aᴴR⁻¹a) over the interferers' robust Capon estimates. â minimises âᴴR⁻¹â
    subject to āᴴâ = 1 and ‖Uᴴâ‖ ≤ ‖Uᴴā‖, and w = MVDR(M, â).

    Options:
        n_interferers: how many Capon peaks to take, or None to estimate it.
        solver: "cvxpy" or "dual".
        sector_deg: half the width of the wanted signal's sector.
        grid_points: directions in each 180°, on which peaks are first sought.
        mismatch: the bound on ‖a − a(θ)‖², for vectors of norm √L.
        rank: leading eigenvectors of the sector's matrix; U holds the others.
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
        """Peaks on the coarse grid, each refined on the scan grid within one coarse step."""
        coarse, scan = grid(array, points=self.grid_points), grid(array)
        allowed = coarse.outside(look, self.sector_deg + GUARD_DEG)
        peaks = coarse.peaks(coarse.capon(data.inverse), allowed, count)
        step = (SCAN_POINTS - 1) / (self.grid_points - 1)
        near = scan.around(np.rint(step * peaks).astype(int), int(step))
        heights = np.take_along_axis(scan.capon(data.inverse)[:, None], near, axis=-1)
        best = np.take_along_axis(near, heights.argmax(axis=-1)[..., None], axis=-1)[..., 0]
        return peak_angles(scan, np.where(peaks >= 0, best, -1))

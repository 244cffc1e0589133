"""PPBSS: covariance construction with preprocessing-based spatial sampling."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer, observe
from ppbss.checks import check_choice, check_count, check_flag, check_number, check_sector
from ppbss.detection import find_interferers
from ppbss.linalg import align, mvdr, sample_covariance, trace
from ppbss.observation import Observation
from ppbss.sampling.coarse import most_interferers
from ppbss.sampling.sectors import sector_matrix, sectors
from ppbss.sampling.tracking import fit_tracks, snapshot_directions
from ppbss.shrinkage import combine, shrinkage
from ppbss.signal import power_method, signal_matrix
from ppbss.spectra import GUARD_DEG, grid, peak_angles
from ppbss.types import Complex, Indices, Real


@dataclass(frozen=True)
class Steps:
    """The intermediate results of `PPBSS` or `RefinedPPBSS`.

    Each has the leading axes of the snapshots, and then the shape given below. There are L sensors
    and K snapshots. P is the largest number of interferers in any trial, and NaN pads the trials
    that have fewer. Angles are in degrees. On a planar array, a track or a sector that crosses
    ±180° runs on past it without a jump.

    Attributes
    ----------
    n_interferers : ndarray of shape ()
        The number of tracks. `RefinedPPBSS` may give a moving interferer two.
    coarse_directions : ndarray of shape (P,)
        The peaks about which the interferers are tracked.
    snapshot_directions : ndarray of shape (P, K)
        Each interferer's estimated direction in each snapshot.
    tracks : ndarray of shape (P, K)
        The polynomials fitted to those estimates.
    sectors : ndarray of shape (P, 2)
        The first and the last sampled angle of each interferer's sector.
    preprocessing : complex ndarray of shape (L, L)
        The preprocessing matrix C.
    eta : ndarray of shape ()
        The shrinkage's weight η on the identity.
    rho : ndarray of shape ()
        The shrinkage's weight ρ on C.
    ipnc : complex ndarray of shape (L, L)
        The reconstructed interference-plus-noise covariance, ηI + ρC.
    signal_matrix : complex ndarray of shape (L, L)
        The wanted signal's reconstructed covariance R_s.
    iterations : ndarray of shape ()
        The number of iterations that the power method took.
    steering : complex ndarray of shape (L,)
        The wanted signal's estimated steering vector â, with unit norm.
    weights : complex ndarray of shape (L,)
        The weights w. The output is wᴴx.
    """

    n_interferers: Indices
    coarse_directions: Real
    snapshot_directions: Real
    tracks: Real
    sectors: Real
    preprocessing: Complex
    eta: Real
    rho: Real
    ipnc: Complex
    signal_matrix: Complex
    iterations: Indices
    steering: Complex
    weights: Complex


@dataclass(frozen=True, kw_only=True)
class PPBSS(Beamformer):
    """The method of Mohammadzadeh, de Lamare and Zakharov.

    It tracks each interferer snapshot by snapshot, sums a(ψ)a(ψ)ᴴ over the sectors that the
    tracks sweep, and shrinks that matrix C toward the identity. The result takes the place of the
    interference-plus-noise covariance in MVDR. `PPBSS(coarse="first", match_trace=False)` is the
    algorithm as printed.

    Parameters
    ----------
    n_interferers : int or None, default=None
        The number of interferers P. None estimates it from the snapshots.
    coarse : {"average", "first"}, default="average"
        Whether the coarse directions are the peaks of the spatial DFT's power averaged over all
        snapshots, or of the first snapshot's alone.
    match_trace : bool, default=True
        Whether to scale C to the trace of the sample covariance, which makes the weights
        independent of the data's units.
    sector_deg : float, default=4.0
        Half the width of the wanted signal's sector Θ, from 0.1 to 45 degrees.
    window_deg : float, default=5.0
        The paper's c: how far from its coarse direction an interferer is tracked, from 0 to 90
        degrees.
    degree : int, default=2
        The degree of the polynomial in time that is fitted to each track.
    circle_points : int, default=1800
        The paper's Q: the interferers' sectors are sampled every 360/Q degrees. At least 4.
    signal_points : int, default=12
        The paper's S: the number of samples of Θ. At least 2.
    tolerance : float, default=0.001
        The paper's δ: the power method stops when the sine of the angle between two successive
        vectors is below this.
    max_iterations : int, default=100
        The limit on the power method's iterations.

    See Also
    --------
    RefinedPPBSS : The same steps with more accurate directions, for other arrays and scenes.

    References
    ----------
    S. Mohammadzadeh, R. C. de Lamare and Y. Zakharov, "Covariance Matrix Construction with
    Preprocessing-Based Spatial Sampling for Robust Adaptive Beamforming", arXiv 2510.17823.

    Examples
    --------
    >>> from ppbss import LinearArray
    >>> x = np.random.default_rng(0).normal(size=(5, 12, 200)).view(complex)
    >>> PPBSS().weights(x, LinearArray.uniform(12), look=0.0).shape
    (5, 12)
    """

    _COARSE: ClassVar[tuple[str, ...]] = ("average", "first")

    n_interferers: int | None = None
    coarse: str = "average"
    match_trace: bool = True
    sector_deg: float = 4.0
    window_deg: float = 5.0
    degree: int = 2
    circle_points: int = 1800
    signal_points: int = 12
    tolerance: float = 1e-3
    max_iterations: int = 100

    def __post_init__(self) -> None:
        check_count("n_interferers", self.n_interferers, optional=True)
        check_choice("coarse", self.coarse, self._COARSE)
        check_flag("match_trace", self.match_trace)
        check_sector(self.sector_deg)
        check_number("window_deg", self.window_deg, 0, 90)
        check_count("degree", self.degree)
        check_count("circle_points", self.circle_points, 4)
        check_count("signal_points", self.signal_points, 2)
        check_number("tolerance", self.tolerance, 0, 1)
        check_count("max_iterations", self.max_iterations, 1)

    def steps(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Steps:
        """Run the method and return every intermediate result.

        Parameters
        ----------
        x : array_like, shape (..., sensors, snapshots)
            Complex snapshots. Leading axes are independent trials.
        array : LinearArray or PlanarArray
            The nominal array.
        look : float, default=0.0
            The presumed direction of the wanted signal, in degrees.

        Returns
        -------
        Steps
            The directions, tracks, sectors, matrices and weights, each with the leading axes of
            `x`. Unlike `weights`, this keeps a dead or duplicated sensor and loads the covariance.
        """
        data, leading = observe(x, array, look)
        results = vars(self._steps(data, array, float(look)))
        return Steps(**{name: v.reshape(leading + v.shape[1:]) for name, v in results.items()})

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        return self._steps(data, array, look).weights

    def _steps(self, data: Observation, array: SensorArray, look: float) -> Steps:
        coarse = self._coarse_directions(data, array, look)
        estimates, tracks = self._tracks(data, array, look, coarse)
        edges, preprocessing = self._sectors(array, tracks)
        if self.match_trace:
            # Each sector adds at least 1 to tr C, so the floor acts only if there is no sector.
            scale = trace(data.covariance) / np.maximum(trace(preprocessing), 0.5)
            preprocessing *= scale[:, None, None]
        eta, rho = shrinkage(preprocessing, data)
        ipnc = combine(preprocessing, eta, rho)

        nominal = array.steering(look)
        signal = signal_matrix(data.inverse, array, look, self.sector_deg, self.signal_points)
        steering, iterations = power_method(signal, nominal, self.tolerance, self.max_iterations)
        return Steps(
            n_interferers=np.isfinite(coarse).sum(axis=-1),
            coarse_directions=coarse,
            snapshot_directions=estimates,
            tracks=tracks,
            sectors=edges,
            preprocessing=preprocessing,
            eta=eta,
            rho=rho,
            ipnc=ipnc,
            signal_matrix=signal,
            iterations=iterations,
            steering=align(steering, nominal),
            weights=mvdr(ipnc, steering, nominal),
        )

    def _coarse_directions(self, data: Observation, array: SensorArray, look: float) -> Real:
        """Step 1: the highest peaks (T, P) of the spatial DFT, which zero-padding makes aᴴRa."""
        scan = grid(array)
        first = self.coarse == "first"
        power = scan.quadratic(sample_covariance(data.x[..., :1]) if first else data.covariance)
        allowed = scan.outside(look, self.sector_deg + GUARD_DEG)
        if self.n_interferers is not None:
            return peak_angles(scan, scan.peaks(power, allowed, self.n_interferers))
        unused = np.isnan(find_interferers(data, array, look, self.sector_deg))
        most = most_interferers(data, array, look, self.sector_deg)
        unused |= np.arange(unused.shape[1]) >= most[:, None]
        count = int((~unused).sum(axis=-1).max())
        return peak_angles(scan, np.where(unused[:, :count], -1, scan.peaks(power, allowed, count)))

    def _tracks(
        self, data: Observation, array: SensorArray, look: float, coarse: Real
    ) -> tuple[Real, Real]:
        """Step 2: each snapshot's directions (T, P, K), and the polynomials fitted to them."""
        estimates = snapshot_directions(data.x, array, coarse, self.window_deg)
        return estimates, fit_tracks(estimates, self.degree)

    def _sectors(self, array: SensorArray, tracks: Real) -> tuple[Real, Complex]:
        """Step 3: the sectors' edges (T, P, 2), and C (T, L, L) before it is scaled."""
        step_deg = 360 / self.circle_points
        edges = sectors(tracks, step_deg)
        return edges, sector_matrix(array, edges, step_deg)

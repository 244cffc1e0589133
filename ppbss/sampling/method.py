"""PPBSS: covariance construction with preprocessing-based spatial sampling."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer, observe
from ppbss.checks import check_choice, check_count, check_flag, check_number, check_sector
from ppbss.detection import count_sources, find_interferers
from ppbss.linalg import align, mvdr, sample_covariance, trace
from ppbss.observation import Observation
from ppbss.sampling.tracking import fit_tracks, sector_matrix, sectors, snapshot_directions
from ppbss.shrinkage import combine, shrinkage
from ppbss.signal import power_method, signal_matrix
from ppbss.spectra import GUARD_DEG, grid, peak_angles
from ppbss.types import Complex, Indices, Real


@dataclass(frozen=True)
class Steps:
    """PPBSS's intermediate results. Each has the leading axes of x, then the shape shown.

    Angles are in degrees. P is the most interferers in any trial; NaN pads the others. On a planar
    array, a track or a sector that crosses ±180° runs on past it without a jump.
    """

    n_interferers: Indices  # ()
    coarse_directions: Real  # (P,)
    snapshot_directions: Real  # (P, K)
    tracks: Real  # (P, K)
    sectors: Real  # (P, 2), the first and last sampled angle
    preprocessing: Complex  # (L, L), C
    eta: Real  # ()
    rho: Real  # ()
    ipnc: Complex  # (L, L), ηI + ρC
    signal_matrix: Complex  # (L, L), R_s
    iterations: Indices  # (), of the power method
    steering: Complex  # (L,), â
    weights: Complex  # (L,)


@dataclass(frozen=True, kw_only=True)
class PPBSS(Beamformer):
    """The method of Mohammadzadeh, de Lamare and Zakharov, arXiv 2510.17823.

    `PPBSS(coarse="first", match_trace=False)` is the algorithm as printed.

    Options, with the paper's symbols:
        n_interferers: P, or None to estimate it.
        coarse: find coarse directions from the "average" of all snapshots, or the "first" alone.
        match_trace: scale C to the trace of R, which makes the result independent of units.
        sector_deg: half the width of the wanted signal's sector Θ.
        window_deg: c, how far from its coarse direction an interferer is tracked.
        degree: of the polynomial fitted to each track.
        circle_points: Q, the samples of a full circle, on which sectors are laid.
        signal_points: S, the samples of Θ.
        tolerance, max_iterations: δ and the limit of the power method.

    >>> from ppbss import LinearArray
    >>> x = np.random.default_rng(0).normal(size=(5, 12, 200)).view(complex)
    >>> PPBSS().weights(x, LinearArray.uniform(12), look=0.0).shape
    (5, 12)
    """

    n_interferers: int | None = None
    coarse: Literal["average", "first"] = "average"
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
        check_choice("coarse", self.coarse, ("average", "first"))
        check_flag("match_trace", self.match_trace)
        check_sector(self.sector_deg)
        check_number("window_deg", self.window_deg, 0, 90)
        check_count("degree", self.degree)
        check_count("circle_points", self.circle_points, 4)
        check_count("signal_points", self.signal_points, 2)
        check_number("tolerance", self.tolerance, 0, 1)
        check_count("max_iterations", self.max_iterations, 1)

    def steps(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Steps:
        """Every intermediate result, for the same arguments as `weights`."""
        data, leading = observe(x, array, look)
        results = vars(self._steps(data, array, float(look)))
        return Steps(**{name: v.reshape(leading + v.shape[1:]) for name, v in results.items()})

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        return self._steps(data, array, look).weights

    def _steps(self, data: Observation, array: SensorArray, look: float) -> Steps:
        peaks = self._coarse_peaks(data, array, look)
        estimates = snapshot_directions(data.x, array, peaks, self.window_deg)
        tracks = fit_tracks(estimates, self.degree)
        step_deg = 360 / self.circle_points
        edges = sectors(tracks, step_deg)
        preprocessing = sector_matrix(array, edges, step_deg)
        if self.match_trace:
            # tr C counts the sampled angles, so it is either 0 or at least 1.
            scale = trace(data.covariance) / np.maximum(trace(preprocessing), 0.5)
            preprocessing *= scale[:, None, None]
        eta, rho = shrinkage(preprocessing, data)
        ipnc = combine(preprocessing, eta, rho)

        nominal = array.steering(look)
        signal = signal_matrix(data.inverse, array, look, self.sector_deg, self.signal_points)
        steering, iterations = power_method(signal, nominal, self.tolerance, self.max_iterations)
        return Steps(
            n_interferers=(peaks >= 0).sum(axis=-1),
            coarse_directions=peak_angles(grid(array), peaks),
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

    def _coarse_peaks(self, data: Observation, array: SensorArray, look: float) -> Indices:
        """The highest peaks of the spatial DFT, which zero-padding turns into aᴴRa."""
        scan = grid(array)
        first = self.coarse == "first"
        power = scan.quadratic(sample_covariance(data.x[..., :1]) if first else data.covariance)
        allowed = scan.outside(look, self.sector_deg + GUARD_DEG)
        if self.n_interferers is not None:
            return scan.peaks(power, allowed, self.n_interferers)
        unused = np.isnan(find_interferers(data, array, look, self.sector_deg))
        unused |= np.arange(unused.shape[1]) >= self._most_interferers(data, array, look)[:, None]
        count = int((~unused).sum(axis=-1).max())
        return np.where(unused[:, :count], -1, scan.peaks(power, allowed, count))

    def _most_interferers(self, data: Observation, array: SensorArray, look: float) -> Indices:
        """The number of sources (T,), less one if the wanted signal is among them.

        It is if one of that many highest Capon peaks lies in its sector. Without this bound, a
        sidelobe of a ring or a sparse line would take the signal's place in the count.
        """
        n_sources, _ = count_sources(np.linalg.eigvalsh(data.covariance), data.n_snapshots)
        scan, reach = grid(array), self.sector_deg + GUARD_DEG
        inside = np.abs(array.difference(scan.angles, look)) <= reach
        allowed = inside | scan.outside(look, reach)
        peaks = scan.peaks(scan.capon(data.inverse), allowed, int(n_sources.max()))
        counted = (peaks >= 0) & (np.arange(peaks.shape[1]) < n_sources[:, None])
        return n_sources - (counted & inside[peaks]).any(axis=-1)

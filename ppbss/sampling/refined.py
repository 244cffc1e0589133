"""Our variant of PPBSS: options that make its first three steps find the directions better."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ppbss.array import SensorArray
from ppbss.checks import check_flag
from ppbss.observation import Observation
from ppbss.sampling.coarse import capon_directions, wanted_direction
from ppbss.sampling.method import PPBSS
from ppbss.sampling.projection import other_sources, projected_directions
from ppbss.sampling.sectors import mean_sector_matrix
from ppbss.sampling.tracking import fit_tracks, fit_weighted_tracks
from ppbss.spectra import GUARD_DEG, grid
from ppbss.types import Complex, Real


@dataclass(frozen=True, kw_only=True)
class RefinedPPBSS(PPBSS):
    """PPBSS with direction finding that holds on other arrays and scenes than the paper's.

    This is our variant, and not the paper's method. PPBSS takes its directions from a
    conventional beam, which every other source biases. Five options change how the interferers
    are found and their sectors are sampled, and the later steps are PPBSS's own. With
    `coarse="average"` and the four flags false, the weights are those of `PPBSS`.

    The nulls are still built from nominal steering vectors, so calibration errors cost as much as
    they cost PPBSS.

    Parameters
    ----------
    n_interferers : int or None, default=None
        The number of interferers. None estimates it from the snapshots. With Capon peaks it is
        an upper limit, because a peak that receives only noise gets no null.
    coarse : {"capon", "average", "first"}, default="capon"
        Whether the coarse directions are peaks of the Capon spectrum, or those of `PPBSS`.
    match_trace : bool, default=True
        Whether to scale the preprocessing matrix to the trace of the sample covariance.
    sector_deg : float, default=4.0
        Half the width of the wanted signal's sector, from 0.1 to 45 degrees. An interferer must
        be more than 1 degree outside the sector to get a null.
    window_deg : float, default=5.0
        How far from its coarse direction an interferer is tracked, from 0 to 90 degrees.
    degree : int, default=2
        The degree of the polynomial in time that is fitted to each track. 0 suits interferers
        that do not move.
    circle_points : int, default=1800
        The samples of an interferer's sector are at most 360 / `circle_points` degrees apart.
    signal_points : int, default=12
        The number of samples of the wanted signal's sector. At least 2.
    tolerance : float, default=0.001
        The power method stops when the sine of the angle between two successive vectors is below
        this.
    max_iterations : int, default=100
        The limit on the power method's iterations.
    project : bool, default=True
        Whether to project the other interferers and the wanted signal out of each snapshot
        before the search for its direction, and to keep that search out of the wanted sector.
    exact_sectors : bool, default=True
        Whether to sample each sector from its track's lowest angle to its highest, and give all
        sectors the same weight. False rounds the sectors by the paper's formulas.
    weighted_fit : bool, default=True
        Whether to weight each snapshot, in the fit of a track, by that interferer's power over
        the noise in that snapshot.
    interpolate : bool, default=True
        Whether to place the interferers' Capon peaks and each snapshot's directions between the
        points of the 0.1 degree grid, with a parabola through three points.

    See Also
    --------
    PPBSS : The paper's method.

    Examples
    --------
    A ring of 8 sensors hears a signal from 0°, and interferers from 75.3° and −130°.

    >>> from ppbss import PlanarArray
    >>> ring, rng = PlanarArray.ring(8, radius=0.65), np.random.default_rng(0)
    >>> waves = np.array([[3], [300], [100]]) * rng.normal(size=(3, 200)).view(complex)
    >>> x = ring.steering([0, 75.3, -130]).T @ waves + rng.normal(size=(8, 200)).view(complex)
    >>> RefinedPPBSS().steps(x, ring, look=0.0).tracks.mean(axis=-1).round(1).tolist()
    [75.3, -130.0]
    >>> RefinedPPBSS().weights(x, ring, look=0.0).shape
    (8,)
    """

    _COARSE: ClassVar[tuple[str, ...]] = ("capon", *PPBSS._COARSE)

    coarse: str = "capon"
    project: bool = True
    exact_sectors: bool = True
    weighted_fit: bool = True
    interpolate: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("project", "exact_sectors", "weighted_fit", "interpolate"):
            check_flag(name, getattr(self, name))

    def _coarse_directions(self, data: Observation, array: SensorArray, look: float) -> Real:
        if self.coarse != "capon":
            return super()._coarse_directions(data, array, look)
        return capon_directions(
            data, array, look, self.sector_deg, self.n_interferers, self.interpolate
        )

    def _tracks(
        self, data: Observation, array: SensorArray, look: float, coarse: Real
    ) -> tuple[Real, Real]:
        estimates, tracks = np.full((2, *coarse.shape, data.n_snapshots), np.nan)
        wanted = wanted_direction(data, array, look, self.sector_deg)
        allowed = grid(array).outside(look, self.sector_deg + GUARD_DEG) | (not self.project)
        counts = np.isfinite(coarse).sum(axis=-1)
        # Trials with equal counts go together: padding would make a trial depend on its batch.
        for count in np.unique(counts):
            rows = counts == count
            x, centres = data.select(rows).x, coarse[rows, :count]
            for index, centre in enumerate(centres.T):
                others = np.empty((*x.shape[:2], 0), dtype=complex)
                if self.project:
                    others = other_sources(array, centres, wanted[rows], index)
                angles, weights = projected_directions(
                    x, array, centre, self.window_deg, others, allowed, self.interpolate
                )
                estimates[rows, index] = angles
                tracks[rows, index] = self._fit(angles, weights)
        return estimates, tracks

    def _fit(self, angles: Real, weights: Real) -> Real:
        if self.weighted_fit:
            return fit_weighted_tracks(angles, weights, self.degree)
        return fit_tracks(angles, self.degree)

    def _sectors(self, array: SensorArray, tracks: Real) -> tuple[Real, Complex]:
        if not self.exact_sectors:
            return super()._sectors(array, tracks)
        edges = np.stack([tracks.min(axis=-1), tracks.max(axis=-1)], axis=-1)
        return edges, mean_sector_matrix(array, edges, 360 / self.circle_points)

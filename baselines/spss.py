"""SPSS: reconstruction by spatial power spectrum sampling, with a taper."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ppbss.array import SensorArray, require_uniform_line
from ppbss.beamformer import Beamformer
from ppbss.checks import check_choice, check_number, check_sector
from ppbss.linalg import add_identity, blocking_matrix, mvdr, trace
from ppbss.observation import SINGULAR, Observation
from ppbss.spectra import SLACK_DEG
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class SPSS(Beamformer):
    """Covariance reconstruction by spatial power spectrum sampling (SPSS).

    The interference-plus-noise covariance is M = (D (R ∘ T) D) ∘ T, and the weights are
    w = MVDR(M, ā). D = Σ a aᴴ is summed over the sampled directions. The taper is
    T_mn = sin((m − n)Δ) / ((m − n)Δ), with Δ = asin(2 / L). The array must be a uniform line.

    `SPSS(grid="fixed", sector_deg=6, taper_scale=1 / math.pi)` is the form in Elnashar's book.

    Parameters
    ----------
    grid : {"orthogonal", "fixed"}, default="orthogonal"
        The sampled directions. "orthogonal" takes the L − 1 directions whose steering vectors are
        orthogonal to ā, so D = I − āāᴴ. "fixed" takes sin α = 2k / L for the L integers k nearest
        0, and leaves out the directions in the wanted signal's sector.
    sector_deg : float, default=4.0
        Half the width of the wanted signal's sector, in degrees, from 0.1 to 45.
        Only the fixed grid uses it.
    taper_scale : float, default=1.0
        A positive factor that multiplies Δ.

    References
    ----------
    Zhang, Liu, Leng, Wang and Shi, IEEE SPL, 2016.
    """

    grid: Literal["orthogonal", "fixed"] = "orthogonal"
    sector_deg: float = 4.0
    taper_scale: float = 1.0

    def __post_init__(self) -> None:
        check_choice("grid", self.grid, ("orthogonal", "fixed"))
        check_sector(self.sector_deg)
        check_number("taper_scale", self.taper_scale, 0, above=True)

    def _check_array(self, array: SensorArray) -> None:
        require_uniform_line("SPSS", array)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        # The indices m and n come from the positions, because a dead sensor leaves a gap.
        positions = array.xy[:, 1]
        index = positions / np.abs(np.diff(positions)).min()
        step = self.taper_scale * np.arcsin(2 / array.n_sensors)
        taper = np.sinc(np.subtract.outer(index, index) * step / np.pi)
        sampling = self._sampling_matrix(array, look)
        ipnc = (sampling @ (data.covariance * taper) @ sampling) * taper
        nominal = array.steering(look)
        # The book's form has eigenvalues so small that loading by SINGULAR would change its SINR.
        floor = SINGULAR if self.grid == "orthogonal" else np.finfo(float).eps
        return mvdr(add_identity(ipnc, floor * trace(ipnc)), nominal, nominal)

    def _sampling_matrix(self, array: SensorArray, look: float) -> Complex:
        if self.grid == "orthogonal":
            return blocking_matrix(array.steering(look))
        size = array.n_sensors
        angles = np.degrees(np.arcsin(2 * (np.arange(size) - size // 2) / size))
        vectors = array.steering(angles[np.abs(angles - look) > self.sector_deg + SLACK_DEG])
        if not len(vectors):
            raise ValueError("the sector holds all of SPSS's fixed grid; lower sector_deg")
        return vectors.T @ vectors.conj()

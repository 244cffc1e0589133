"""Null broadening by a covariance matrix taper."""

from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_number
from ppbss.linalg import mvdr
from ppbss.observation import Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class Taper(Beamformer):
    """MVDR with Mailloux's and Zatman's covariance matrix taper, which widens the nulls.

    The weights are w = MVDR(R ∘ T, ā), with T_mn = sinc(width · d_mn). Here d_mn is the distance
    between sensors m and n in wavelengths, and sinc(x) = sin(πx) / (πx).

    Parameters
    ----------
    width : float, default=0.1
        The width of the nulls, from 0 to 2. On a line, the taper spreads each source evenly over
        an interval of this width in sin θ.
    """

    width: float = 0.1

    def __post_init__(self) -> None:
        check_number("width", self.width, 0, 2)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        distances = np.linalg.norm(array.xy[:, None] - array.xy, axis=-1)
        nominal = array.steering(look)
        return mvdr(data.covariance * np.sinc(self.width * distances), nominal, nominal)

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
    """Mailloux's and Zatman's taper: w = MVDR(R ∘ T, ā), with T_mn = sinc(width · d_mn).

    d_mn is the distance between two sensors in wavelengths, and sinc(x) = sin(πx) / (πx).

    Options:
        width: on a line, each source is spread evenly over this range of sin θ.
    """

    width: float = 0.1

    def __post_init__(self) -> None:
        check_number("width", self.width, 0, 2)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        distances = np.linalg.norm(array.xy[:, None] - array.xy, axis=-1)
        nominal = array.steering(look)
        return mvdr(data.covariance * np.sinc(self.width * distances), nominal, nominal)

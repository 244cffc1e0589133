"""Sample-matrix inversion."""

from dataclasses import dataclass

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.linalg import mvdr
from ppbss.observation import Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class SMI(Beamformer):
    """The sample-matrix inversion (SMI) beamformer, also called sample-matrix MVDR.

    The weights are w = MVDR(R, ā), for the sample covariance R and the presumed steering vector ā.
    It has no options.
    """

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        nominal = array.steering(look)
        return mvdr(data.covariance, nominal, nominal)

"""GLC: diagonal loading whose level comes from the data."""

from dataclasses import dataclass

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.linalg import mvdr
from ppbss.observation import Observation
from ppbss.shrinkage import combine, shrinkage
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class GLC(Beamformer):
    """The general linear combination (GLC) beamformer: diagonal loading set by the data.

    The weights are w = MVDR(ηI + ρR, ā). The shrinkage coefficients η and ρ minimise the estimated
    mean squared error of the covariance. It has no options.

    References
    ----------
    Du, Li and Stoica, 2010.
    """

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        nominal = array.steering(look)
        return mvdr(combine(data.covariance, *shrinkage(data.covariance, data)), nominal, nominal)

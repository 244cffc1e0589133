"""Diagonal loading."""

from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_number
from ppbss.detection import count_sources
from ppbss.linalg import add_identity, mvdr
from ppbss.observation import Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class DiagonalLoading(Beamformer):
    """The MVDR beamformer with diagonal loading.

    The weights are w = MVDR(R + δI, ā), for the sample covariance R and the presumed steering
    vector ā.

    Parameters
    ----------
    loading_db : float, default=10.0
        The loading δ in dB above the noise power, from −200 to 200. The noise power is estimated
        from R's eigenvalues.
    """

    loading_db: float = 10.0

    def __post_init__(self) -> None:
        check_number("loading_db", self.loading_db, -200, 200)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        _, noise = count_sources(np.linalg.eigvalsh(data.covariance), data.n_snapshots)
        loaded = add_identity(data.covariance, noise * 10 ** (self.loading_db / 10))
        nominal = array.steering(look)
        return mvdr(loaded, nominal, nominal)

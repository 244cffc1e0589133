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
    """w = MVDR(R + δI, ā), with δ `loading_db` above the noise power that R's eigenvalues show."""

    loading_db: float = 10.0

    def __post_init__(self) -> None:
        check_number("loading_db", self.loading_db, -200, 200)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        _, noise = count_sources(np.linalg.eigvalsh(data.covariance), data.n_snapshots)
        loaded = add_identity(data.covariance, noise * 10 ** (self.loading_db / 10))
        nominal = array.steering(look)
        return mvdr(loaded, nominal, nominal)

"""SPSS: reconstruction by spatial power spectrum sampling, with a taper."""

from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.linalg import add_identity, blocking_matrix, mvdr, trace
from ppbss.observation import SINGULAR, Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class SPSS(Beamformer):
    """Zhang, Liu, Leng, Wang and Shi, IEEE SPL 2016. Uniform lines only.

    M = (D (R ∘ T) D) ∘ T and w = MVDR(M, ā), where D = I − āāᴴ sums the L − 1 directions
    orthogonal to ā, T_mn = sin((m − n)Δ) / ((m − n)Δ) and Δ = asin(2 / L).
    """

    def _check_array(self, array: SensorArray) -> None:
        if array.all_round:
            raise ValueError("SPSS needs a uniform line of sensors, and this is a planar array")
        if array.spacing is None:
            raise ValueError("SPSS needs a uniform array, and these sensors are unevenly spaced")

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        # From the positions, because a dead sensor leaves a hole in the array.
        positions = array.xy[:, 1]
        index = positions / np.abs(np.diff(positions)).min()
        taper = np.sinc(np.subtract.outer(index, index) * np.arcsin(2 / array.n_sensors) / np.pi)
        nominal = array.steering(look)
        blocking = blocking_matrix(nominal)
        ipnc = (blocking @ (data.covariance * taper) @ blocking) * taper
        return mvdr(add_identity(ipnc, SINGULAR * trace(ipnc)), nominal, nominal)

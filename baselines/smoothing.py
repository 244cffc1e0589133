"""Forward-backward spatial smoothing, for interferers that are coherent with the signal."""

import math
from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray, require_uniform_line
from ppbss.beamformer import Beamformer
from ppbss.checks import check_count
from ppbss.linalg import distortionless, solve
from ppbss.observation import Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class Smoothing(Beamformer):
    """MVDR on the forward-backward average of every subarray's covariance. Uniform lines only.

    The weights are those of the first subarray, and the other sensors' are 0. If a dead sensor
    leaves a hole in the line, the longest piece is used.

    Options:
        subarray: the sensors in a subarray, or None for ⌈2L/3⌉.
    """

    subarray: int | None = None

    def __post_init__(self) -> None:
        if self.subarray is not None:
            check_count("subarray", self.subarray, 1)

    def _check_array(self, array: SensorArray) -> None:
        require_uniform_line("spatial smoothing", array)
        if (self.subarray or 0) > array.n_sensors:
            raise ValueError(f"subarray is {self.subarray}, and the array has {array.n_sensors}")

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        piece = _longest_uniform_piece(array)
        size = min(self.subarray or math.ceil(2 * len(piece) / 3), len(piece))
        smoothed = smooth(data.covariance[:, piece][:, :, piece], size)
        nominal = array.steering(look)[piece[:size]]
        weights = np.zeros(data.x.shape[:-1], dtype=complex)
        weights[:, piece[:size]] = distortionless(solve(smoothed, nominal), nominal)
        return weights


def smooth(covariance: Complex, size: int) -> Complex:
    """(R_f + J R_f* J) / 2, with R_f the mean of the diagonal blocks and J the reversal."""
    starts = range(covariance.shape[-1] - size + 1)
    forward = np.mean([covariance[..., n : n + size, n : n + size] for n in starts], axis=0)
    return (forward + forward[..., ::-1, ::-1].conj()) / 2


def _longest_uniform_piece(array: SensorArray) -> np.ndarray:
    """The sensors of the longest run that has no hole."""
    gaps = np.abs(np.diff(array.xy[:, 1]))
    holes = np.flatnonzero(gaps > gaps.min() * (1 + 1e-6)) + 1
    return max(np.split(np.arange(array.n_sensors), holes), key=len)

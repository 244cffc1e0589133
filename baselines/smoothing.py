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
    """MVDR with forward-backward spatial smoothing, for interferers coherent with the signal.

    The covariances of all subarrays are averaged, forward and backward, and MVDR is applied to the
    first subarray. The other sensors get weight 0. The array must be a uniform line. If a dead
    sensor leaves a gap in it, the longest unbroken run of sensors is used.

    Parameters
    ----------
    subarray : int or None, default=None
        The number of sensors in a subarray, from 1 to L. None means ⌈2L/3⌉.
    """

    subarray: int | None = None

    def __post_init__(self) -> None:
        if self.subarray is not None:
            check_count("subarray", self.subarray, 1)

    def _check_array(self, array: SensorArray) -> None:
        require_uniform_line("spatial smoothing", array)
        if (self.subarray or 0) > array.n_sensors:
            raise ValueError(
                f"subarray is {self.subarray}, but the array has only {array.n_sensors} sensors"
            )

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
    """Return the indices of the longest run of sensors that has no gap."""
    gaps = np.abs(np.diff(array.xy[:, 1]))
    holes = np.flatnonzero(gaps > gaps.min() * (1 + 1e-6)) + 1
    return max(np.split(np.arange(array.n_sensors), holes), key=len)

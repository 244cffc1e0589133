"""Recursive least squares: MVDR on an exponentially weighted covariance."""

from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import RecursiveBeamformer
from ppbss.checks import check_number
from ppbss.linalg import add_identity, distortionless, norm2, outer_sum, solve, trace
from ppbss.observation import SINGULAR, Observation
from ppbss.types import Complex, Indices

# R starts at this share of the first snapshot's power per sensor.
START = 0.01
# A block has at most this many snapshots, and its covariances at most this many entries in all.
BLOCK_SNAPSHOTS, BLOCK_ENTRIES = 32, 2**17


@dataclass(frozen=True, kw_only=True)
class RLS(RecursiveBeamformer):
    """The recursive least-squares (RLS) form of the MVDR beamformer.

    After each snapshot x, R ← λR + xxᴴ and w = MVDR(R, ā). R starts at 0.01 ‖x₁‖² I / L, where x₁
    is the first snapshot that is not zero. Until that snapshot, w = ā.

    Each R is solved directly, so rounding errors do not build up as they can in the usual update
    of R⁻¹. It is loaded by 10⁻¹³ of its trace, which keeps it invertible when there is no noise.

    Parameters
    ----------
    forgetting : float, default=0.99
        The forgetting factor λ, above 0 and at most 1. The memory is about 1 / (1 − λ) snapshots,
        and should be several times the number of sensors. At 1 nothing is forgotten.
    """

    forgetting: float = 0.99

    def __post_init__(self) -> None:
        check_number("forgetting", self.forgetting, 0, 1, above=True)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        nominal = array.steering(look)
        return np.stack([self._last_weights(trial, nominal) for trial in data.x])

    def _last_weights(self, x: Complex, nominal: Complex) -> Complex:
        covariance, times = _start(x)
        decay = float(self.forgetting) ** (times[-1] - times)
        return _mvdr(decay[0] * covariance + outer_sum(x.T, decay[1:]), nominal)

    def _history(self, x: Complex, nominal: Complex) -> Complex:
        n_sensors, n_snapshots = x.shape
        size = int(np.clip(BLOCK_ENTRIES // n_sensors**2, 1, BLOCK_SNAPSHOTS))
        covariance, times = _start(x)
        history = np.empty_like(x)
        for first in range(0, n_snapshots, size):
            block = slice(first, first + size)
            covariances = self._covariances(covariance, x.T[block], times[first : block.stop + 1])
            history[:, block] = _mvdr(covariances, nominal).T
            covariance = covariances[-1]
        # The two orders of summation round differently, and `weights` must match to the last bit.
        history[:, -1] = self._last_weights(x, nominal)
        return history

    def _covariances(self, before: Complex, snapshots: Complex, times: Indices) -> Complex:
        """R (B, L, L) after each of the snapshots (B, L). `times` (B + 1,) begins with `before`."""
        terms = np.empty((len(times), *before.shape), dtype=complex)
        terms[0] = before
        np.multiply(snapshots[:, :, None], snapshots[:, None].conj(), out=terms[1:])
        decay = np.tril(float(self.forgetting) ** abs(times[1:, None] - times), 1)
        sums = decay @ terms.reshape(len(times), -1).view(float)
        return sums.view(complex).reshape(-1, *before.shape)


def _start(x: Complex) -> tuple[Complex, Indices]:
    """The starting R for x (L, K), and the times (K + 1,) of that R and of each snapshot.

    A zero snapshot keeps the time of the snapshot before it. It would only scale R, which leaves
    w as it is, so the decay waits for the next snapshot, and a long silence cannot underflow R.
    """
    power = norm2(x.T)
    is_heard = power > np.finfo(float).tiny / SINGULAR
    first = int(is_heard.argmax())
    times = np.maximum.accumulate(np.where(is_heard, np.arange(len(power)) + 1 - first, 0))
    return START * power[first] / len(x) * np.eye(len(x), dtype=complex), np.append(0, times)


def _mvdr(covariance: Complex, nominal: Complex) -> Complex:
    loaded = add_identity(covariance, SINGULAR * trace(covariance))
    return distortionless(solve(loaded, nominal), nominal)

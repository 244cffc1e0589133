"""Frost's constrained least-mean-squares beamformer, with a normalised step."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from baselines.lms import MAX_STEP, normalised_lms
from ppbss.array import SensorArray
from ppbss.beamformer import RecursiveBeamformer
from ppbss.checks import check_number
from ppbss.linalg import norm2
from ppbss.observation import SINGULAR, Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class Frost(RecursiveBeamformer):
    """Frost's constrained LMS beamformer for one narrow band, with a normalised step.

    After each snapshot x, u = (I − āāᴴ) x and w ← w − μ u (wᴴx)* / ‖u‖². The weights start at ā,
    and wᴴā = 1 after every snapshot. A snapshot with ‖u‖² ≤ 10⁻¹³ ‖x‖² leaves them as they are,
    because its u is zero or a rounding error.

    The wanted signal stays in the output wᴴx that drives the update. So the weights are noisy
    when that signal is strong, and a smaller step then does better.

    Parameters
    ----------
    step : float, default=0.1
        The step size μ, above 0 and at most 1.99. A larger step adapts faster, up to 1, and leaves
        noisier weights.
    """

    step: float = 0.1

    _uses_covariance: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_number("step", self.step, 0, MAX_STEP, above=True)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        nominal = array.steering(look)
        return np.stack([self._history(trial, nominal)[:, -1].copy() for trial in data.x])

    def _history(self, x: Complex, nominal: Complex) -> Complex:
        beam = nominal.conj() @ x
        blocked = x - np.outer(nominal, beam)
        # Where x is nearly parallel to ā, one projection leaves a rounding error along ā.
        blocked -= np.outer(nominal, nominal.conj() @ blocked)
        blocked[:, norm2(blocked.T) <= SINGULAR * norm2(x.T)] = 0
        # With w = ā − v, the update is normalised LMS for a v that predicts āᴴx from u.
        return nominal[:, None] - normalised_lms(blocked, beam, self.step)

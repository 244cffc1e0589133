"""A measurement of the residual interference in an output, by one model of the wanted signal."""

from typing import NamedTuple

import numpy as np

from ppbss.types import Complex, Indices

# The log-likelihood by which a model must beat white Gaussian noise, beyond its parameters' cost.
DETECTION_THRESHOLD = 3.0
# Samples this far apart may be alike, and then count for less.
LAGS = (1, 2, 3)


class Measurement(NamedTuple):
    """A measurement of the step d that would take the output y to the clean y + dᴴb.

    It is in information form, so that a direction of which nothing is known needs no special case.
    Only the trials whose output shows the structure are listed.
    """

    trials: Indices  # (N,)
    precision: Complex  # (N, M, M), J
    information: Complex  # (N, M), J d
    scope: Complex  # (N, M, M), the projector on the steps that the model can judge


def no_measurement(size: int) -> Measurement:
    empty = np.zeros((0, size, size), dtype=complex)
    return Measurement(np.zeros(0, dtype=int), empty, empty[:, 0], empty)

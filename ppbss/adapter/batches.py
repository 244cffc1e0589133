"""Any method's weights for a batch of trials, where a failure costs only its own trial."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ppbss.adapter.faults import FAULTS, CannotRun, describe, usable_weights
from ppbss.adapter.function import takes_batches
from ppbss.adapter.matlab.method import MatlabFunction
from ppbss.array import SensorArray
from ppbss.types import Complex


def batch_weights(
    method: Any, x: Complex, array: SensorArray, look: float, path: str
) -> tuple[Complex, dict[int, str]]:
    """Weights (T, L) for x (T, L, K), and the reason for each row that failed and is NaN.

    A reason names its line in the file at `path`, if it passed through there.
    """
    if takes_batches(method) and not isinstance(method, MatlabFunction):
        try:
            return usable_weights(method.weights(x, array, look), x.shape[:-1]), {}
        except FAULTS:
            pass  # One at a time, below, shows which trials are to blame.
    weights, failures = np.full(x.shape[:-1], np.nan, dtype=complex), {}
    for row, outcome in enumerate(_each_trial(method, x, array, look)):
        if isinstance(outcome, CannotRun):
            raise outcome
        if isinstance(outcome, BaseException):
            failures[row] = describe(outcome, path)
        else:
            weights[row] = outcome
    return weights, failures


def _each_trial(
    method: Any, x: Complex, array: SensorArray, look: float
) -> Iterator[Complex | BaseException]:
    if isinstance(method, MatlabFunction):
        yield from method._each_trial(x, array, look)
        return
    # A batched method has promised to take batches only, so it gets a batch of one.
    for trial in x[:, None] if takes_batches(method) else x:
        try:
            returned = method.weights(trial.copy(), array, look)
            yield usable_weights(returned, trial.shape[:-1]).ravel()
        except FAULTS as error:
            yield error

"""A method's weights at chosen times along each trial's record."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from experiments.simulation.components import Component
from ppbss.adapter.base import Outcome
from ppbss.adapter.faults import WeightsError, describe
from ppbss.adapter.inputs import Batch
from ppbss.adapter.outputs import UNUSABLE, is_usable
from ppbss.checks import DataWarning
from ppbss.types import Complex


def run_method(method: Component, batch: Batch) -> Outcome:
    """A method's weights for a batch. One that keeps state starts afresh for each trial."""
    if not method.keeps_state:
        return method.adapter().run(batch)
    trials = (batch.part(slice(row, row + 1)) for row in range(len(batch)))
    return Outcome.joined([method.adapter(afresh=True).run(trial) for trial in trials])


def is_recursive(method: Component) -> bool:
    """Whether the method is known to give a history of weights."""
    return method.has_history or method.adapter().offers_history


def training(method: Component, record: Batch, window: int | None) -> Batch:
    """What a method is given at the end of a record. A recursive method has no window."""
    if window is None or is_recursive(method):
        return record
    return _so_far(record, record.x.shape[-1], window)


def weights_at(
    method: Component, record: Batch, times: Sequence[int], window: int | None
) -> tuple[Complex, dict[tuple[int, int], str]]:
    """The weights (T, N, L) after each of N rising numbers of snapshots, and each failure's reason.

    A method that returns a history is run once. Any other is run at each time, on the snapshots so
    far, or on the last `window` of them. A failure has NaN weights.
    """
    whole = replace(record, wants_history=True)
    # Only its answers show whether a job folder has a history, and a short one may be square.
    is_whole = is_recursive(method) or method.kind == "job"
    first = whole if is_whole else _so_far(record, times[-1], window)
    latest = run_method(method, first)
    if latest.history is not None and first.x.shape != record.x.shape:
        first, latest = whole, run_method(method, whole)
    if latest.history is not None:
        weights, reasons = latest.history[:, np.subtract(times, 1)], latest.reasons(method.module)
        unusable = describe(WeightsError(UNUSABLE))
        failed = np.argwhere(~is_usable(weights)).tolist()
        weights[~is_usable(weights)] = np.nan
        return weights, {(row, column): reasons.get(row, unusable) for row, column in failed}
    weights = np.empty((len(record), len(times), record.array.n_sensors), dtype=complex)
    failures: dict[tuple[int, int], str] = {}
    for column, time in enumerate(times):
        batch = _so_far(record, time, window)
        with warnings.catch_warnings():
            if time < record.array.n_sensors:  # Every record starts with too few snapshots.
                warnings.simplefilter("ignore", DataWarning)
            is_done = time == times[-1] and batch.x.shape == first.x.shape
            outcome = latest if is_done else run_method(method, batch)
        weights[:, column] = outcome.weights
        failures |= {(row, column): why for row, why in outcome.reasons(method.module).items()}
    return weights, failures


def _so_far(record: Batch, time: int, window: int | None) -> Batch:
    return record.part(snapshots=slice(max(time - (window or time), 0), time))

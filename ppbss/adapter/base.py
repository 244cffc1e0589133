"""The adapter: any method as one batched call, in which a failure costs only its own trial."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ppbss.adapter.calls import Call
from ppbss.adapter.faults import CannotRun, WeightsError, describe
from ppbss.adapter.inputs import TOLD, Batch
from ppbss.adapter.outputs import UNUSABLE, as_weights, is_square_history, is_usable
from ppbss.array import SensorArray
from ppbss.checks import check_flag
from ppbss.observation import as_snapshots
from ppbss.types import Complex

# The options that say how to read a method, and are no parameters of the method itself.
READING_OPTIONS: tuple[str, ...] = ("opposite_sign", "conjugate_weights")


@dataclass
class Outcome:
    """What came of T trials of L sensors and K snapshots."""

    weights: Complex  # (T, L), after the last snapshot. A row that failed is NaN.
    errors: dict[int, BaseException] = field(default_factory=dict)  # by row
    history: Complex | None = None  # (T, K, L), if the method returned one

    @classmethod
    def joined(cls, trials: Sequence["Outcome"]) -> "Outcome":
        """The outcome of a batch, from those of its single trials."""
        errors = {row: trial.errors[0] for row, trial in enumerate(trials) if trial.errors}
        outcome = cls(np.concatenate([trial.weights for trial in trials]), errors)
        for row, trial in enumerate(trials):
            if trial.history is not None:
                outcome.add_history(row, trial.history[0])
        return outcome

    def add_history(self, row: int, history: Complex) -> None:
        """Keep one trial's history (K, L). A trial without one has NaN."""
        if self.history is None:
            self.history = np.full((len(self.weights), *history.shape), np.nan, dtype=complex)
        self.history[row] = history

    def reasons(self, path: str) -> dict[int, str]:
        """Each failure on one line, with its line in the file at `path`."""
        return {row: describe(error, path) for row, error in self.errors.items()}


class Adapter(ABC):
    """A class, a Python function, a MATLAB file or a job folder, behind one interface."""

    batched: ClassVar[bool] = True
    name: str  # of the function, class or folder
    path: str  # of the file with its code, or of the folder
    inputs: tuple[str, ...]  # those that it is given
    call: Call | None = None  # None where the call is not ours to change
    parameters: tuple[str, ...] = ()  # the names of its function's arguments
    offers_history = False  # whether it is an object with a `history` method

    def __init__(self, options: dict[str, Any], own_names: Iterable[str] = ()) -> None:
        """`own_names` are the method's arguments. One named `conjugate_weights` stays its own."""
        self.options = options
        is_own = "conjugate_weights" in own_names
        self.reading_options = READING_OPTIONS[:1] if is_own else READING_OPTIONS
        for name in self.reading_options:
            check_flag(name, options.get(name, False))
        self.opposite_sign = bool(options.get("opposite_sign"))
        self.conjugate_weights = not is_own and bool(options.get("conjugate_weights"))

    @abstractmethod
    def with_options(self, **changes: Any) -> "Adapter":
        """The same code, with some of its options changed."""

    @abstractmethod
    def outputs(self, batch: Batch) -> Iterable[Complex | BaseException]:
        """For each trial, the chosen output as it was returned, or the failure."""

    @property
    @abstractmethod
    def interpreter(self) -> str:
        """The language and the program that run it, such as "MATLAB (Octave 7.3.0)"."""

    def every_output(self, batch: Batch) -> list[tuple[Call | None, Complex | BaseException]]:
        """Each output on the first trial, with the call that makes it the weights."""
        return [(self.call, next(iter(self.outputs(batch.part(slice(1))))))]

    def hints(self) -> list[tuple[str, dict[str, Any]]]:
        """What in its signature suggests another call, in words, and the options that make it."""
        return []

    def call_to_try(self, failure: str) -> str:
        """A call that may mend this failure, perhaps with blanks. It is empty if there is none."""
        return ""

    def recorded_seconds(self, batch: Batch) -> float | None:
        """The time that these trials took, for a method that ran elsewhere."""
        return None

    @property
    def told(self) -> tuple[str, ...]:
        """The told inputs that it is given."""
        return tuple(name for name in self.inputs if name in TOLD)

    @property
    def bound_call(self) -> str:
        """How it is called, with the inputs in the place of its arguments."""
        return str(self.call)

    def run(self, batch: Batch) -> Outcome:
        """The weights for each trial. CannotRun is raised if no trial can ever succeed."""
        n_trials, n_sensors, n_snapshots = batch.x.shape
        outcome = Outcome(np.full((n_trials, n_sensors), np.nan, dtype=complex))
        sensor_axes: list[int | None] = []
        for row, output in enumerate(self.outputs(batch)):
            if isinstance(output, CannotRun):
                raise output
            if isinstance(output, BaseException):
                outcome.errors[row] = output
                continue
            if not sensor_axes and is_square_history(output.shape, n_sensors, n_snapshots):
                sensor_axes.append(self._sensor_axis(batch.part(slice(row, row + 1))))
            try:
                weights = as_weights(output, n_sensors, n_snapshots, *sensor_axes)
            except WeightsError as error:
                outcome.errors[row] = error
                continue
            if weights.ndim == 2:
                outcome.add_history(row, weights)
            outcome.weights[row] = weights[-1] if weights.ndim == 2 else weights
        return self._finished(outcome)

    def weights(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Complex:
        """Compute the weights, and raise the first failure if there is one.

        Parameters
        ----------
        x : array_like, shape (..., sensors, snapshots)
            The snapshots. Leading axes are independent trials.
        array : LinearArray or PlanarArray
            The nominal array.
        look : float, default 0
            The presumed direction of the wanted signal, in degrees.

        Returns
        -------
        ndarray, shape (..., sensors)
            The weights w. The array's output is wᴴx.
        """
        x = as_snapshots(x, array)
        outcome = self.run(Batch(x.reshape(-1, *x.shape[-2:]), array, look))
        for error in outcome.errors.values():
            raise error
        return outcome.weights.reshape(x.shape[:-1])

    def _finished(self, outcome: Outcome) -> Outcome:
        """Fail the weights that cannot be scored, and conjugate as the options ask."""
        for row in np.flatnonzero(~is_usable(outcome.weights)).tolist():
            place = "" if outcome.history is None else " in the last column of the history"
            outcome.errors.setdefault(row, WeightsError(UNUSABLE + place))
            outcome.weights[row] = np.nan
        outcome.errors = dict(sorted(outcome.errors.items()))
        if self.opposite_sign != self.conjugate_weights:
            for values in (outcome.weights, outcome.history):
                if values is not None:
                    np.conjugate(values, out=values)
        return outcome

    def _sensor_axis(self, trial: Batch) -> int | None:
        """Which axis of a square history is the sensors', from a record two snapshots longer."""
        _, n_sensors, n_snapshots = trial.x.shape
        longer = trial.part(snapshots=np.arange(n_snapshots + 2) % n_snapshots)
        shape: Any = getattr(next(iter(self.outputs(longer))), "shape", ())
        return {(n_sensors, n_sensors + 2): 0, (n_sensors + 2, n_sensors): 1}.get(shape)

"""An object with a `weights` method, ours or a user's, as a method."""

import inspect
from contextlib import suppress
from typing import Any, TypeGuard

from ppbss.adapter.arguments import PLAIN_NAMES, inputs_among, spelt_input
from ppbss.adapter.base import Adapter, Outcome
from ppbss.adapter.calls import Call
from ppbss.adapter.faults import FAULTS, WeightsError
from ppbss.adapter.function import PythonFunction
from ppbss.adapter.inputs import Batch
from ppbss.adapter.outputs import as_numbers
from ppbss.adapter.python import PythonAdapter, source_file
from ppbss.types import Complex


class ObjectMethod(PythonAdapter):
    """Calls `method.weights(x, array, look)`. A further argument with no default is an input.

    An object whose class sets `batched = True` gets all the trials at once, and they are read-only.
    Along a record, its `history` method is called instead, if it has one.
    """

    def __init__(self, method: Any, /, **options: Any) -> None:
        super().__init__(options)
        self.method, self.name, self.path = method, type(method).__name__, source_file(method)
        # An object that has such an option itself may mean anything by it.
        self.reading_options = tuple(
            name for name in self.reading_options if name in options or not hasattr(method, name)
        )
        self._is_batched = takes_batches(method)
        self.offers_history = _offers_history(method)
        self._further = _further_inputs(method.weights)
        self.inputs = inputs_among({"X", "array", "look", *self._further.values()}, ())

    def with_options(self, **changes: Any) -> PythonAdapter:
        return ObjectMethod(self.method, **self.options | changes).within(self.scope)

    @property
    def sector_deg(self) -> float:
        """The object's own sector, by which a recording's diagnosis tells the wanted signal."""
        return self.method.sector_deg

    @property
    def bound_call(self) -> str:
        further = "".join(f", {name}={source}" for name, source in self._further.items())
        return f"w = {self.name}.weights(X, array, look{further})"

    def call_to_try(self, failure: str) -> str:
        named = _parameters(self.method.weights)
        inputs = {p.name: PLAIN_NAMES.get(p.name.lower()) or spelt_input(p.name) for p in named}
        if {"R", "a"}.isdisjoint([*inputs.values()][:3]):
            return ""
        needed = [p.name for p in named if p.default is p.empty]
        return f"{self.name}().weights({', '.join(inputs[n] or f'<{n}>' for n in needed)})"

    def every_output(self, batch: Batch) -> list[tuple[Call | None, Complex | BaseException]]:
        with self._running(batch):
            return super().every_output(batch)

    def _run(self, batch: Batch) -> Outcome:
        if self._is_batched and len(batch) > 1:
            with suppress(*FAULTS):  # One at a time, below, shows which trials are to blame.
                x = batch.x.conj() if self.opposite_sign else batch.x
                further = batch.values([*self._further.values()], self.opposite_sign)
                return self._finished(self._outcome(self._called(x, batch, further), batch))
        return super()._run(batch)

    def _outcome(self, returned: Any, batch: Batch) -> Outcome:
        """A batched call's weights (T, L), or its histories (T, L, K)."""
        output, (_, n_sensors, n_snapshots) = as_numbers(returned), batch.x.shape
        if output.shape == batch.x.shape[:2]:
            return Outcome(output)
        if output.shape == batch.x.shape and n_sensors != n_snapshots:
            return Outcome(output[..., -1].copy(), history=output.mT)
        raise WeightsError(f"weights have shape {output.shape}, not {batch.x.shape[:2]}")

    def _output(self, trial: Batch) -> Any:
        values = self._start(trial)
        if not self._is_batched:
            return self._called(values["X"], trial, values)
        # A batched method has promised to take batches only, so it gets a batch of one.
        values = trial.values(self.inputs, self.opposite_sign)
        output = as_numbers(self._called(values["X"], trial, values))
        if output.shape[:1] != (1,):
            raise WeightsError(f"weights have shape {output.shape}, not {trial.x.shape[:2]}")
        return output[0]

    def _called(self, x: Complex, batch: Batch, values: dict[str, Any]) -> Any:
        further = {name: values[source] for name, source in self._further.items()}
        is_history = batch.wants_history and self.offers_history
        called = self.method.history if is_history else self.method.weights
        return called(x, batch.array, batch.look, **further)


def adapt(method: Any) -> Adapter:
    """The adapter of a function or of an object with `weights`. An adapter is returned as it is."""
    if is_adapter(method):
        return method
    if is_function(method):
        return PythonFunction(method)
    if inspect.isclass(method) or not callable(getattr(method, "weights", None)):
        raise ValueError(
            "method must be a function, or an object with a `weights` method such as PPBSS(), "
            f"not {method!r}"
        )
    return ObjectMethod(method)


def is_adapter(thing: Any) -> TypeGuard[Adapter]:
    """Whether this is an adapter. A user's subclass with its own `weights` is a method like any."""
    return isinstance(thing, Adapter) and type(thing).weights is Adapter.weights


def is_function(thing: Any) -> bool:
    """Whether this is to be called itself: it is neither a class nor an object with `weights`."""
    has_weights = callable(getattr(thing, "weights", None))
    return callable(thing) and not (inspect.isclass(thing) or has_weights)


def takes_batches(method: Any) -> bool:
    """Only if its class says so: code for one trial can run on a batch and be silently wrong."""
    for parent in type(method).__mro__:
        if "batched" in vars(parent) or "weights" in vars(parent):
            return bool(vars(parent).get("batched"))
    return False


def _offers_history(method: Any) -> bool:
    """Whether it has a `history` like its `weights`, and no subclass has replaced just that."""
    for parent in type(method).__mro__:
        if inspect.isfunction(vars(parent).get("history")):
            counts = [
                len(inspect.signature(f).parameters) for f in (method.history, method.weights)
            ]
            return counts[0] == counts[1]
        if "weights" in vars(parent):
            break
    return False


def _parameters(function: Any) -> list[inspect.Parameter]:
    try:
        return [*inspect.signature(function).parameters.values()]
    except ValueError:  # It is written in C.
        return []


def _further_inputs(weights: Any) -> dict[str, str]:
    """The input for each argument after x, array and look that has no default."""
    parameters = _parameters(weights)[3:]
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    sources = {p.name: spelt_input(p.name) for p in named if p.default is p.empty}
    return {name: source for name, source in sources.items() if source}

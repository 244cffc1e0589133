"""A plain Python function as a method."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from ppbss.adapter.arguments import INPUTS, inputs, match_inputs, match_options, unfilled
from ppbss.adapter.faults import flattened
from ppbss.array import SensorArray
from ppbss.checks import check_flag
from ppbss.types import Complex


class PythonFunction:
    """Calls `function` on one trial, with its arguments filled by name.

    With `opposite_sign`, the snapshots, covariance and presumed vector are conjugated on the way
    in, and the weights on the way out.
    """

    def __init__(
        self, function: Callable[..., Any], /, opposite_sign: bool = False, **options: Any
    ) -> None:
        check_flag("opposite_sign", opposite_sign)
        self.function, self.opposite_sign = function, opposite_sign
        name = function_name(function)
        parameters = inspect.signature(function).parameters.values()
        named = {p.name: p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
        if "call" in options and "call" not in named:
            raise ValueError(f"call is for MATLAB files; wrap {name} in a Python function instead")
        takes_any = any(p.kind == p.VAR_KEYWORD for p in parameters)
        self._options = match_options(name, [*named], options, takes_any)
        self._inputs = match_inputs(name, [*named], self._options, (*INPUTS, "array"))
        filled = {*self._options, *self._inputs}
        if missing := [n for n, p in named.items() if n not in filled and p.default is p.empty]:
            raise unfilled(name, missing, "a default in the function")
        self._by_position = {n: p.default for n, p in named.items() if p.kind == p.POSITIONAL_ONLY}

    def weights(self, x: Complex, array: SensorArray, look: float = 0.0) -> Complex:
        """Weights (L,) for one trial x (L, K)."""
        values = inputs(np.asarray(x, dtype=complex), array, look, self.opposite_sign)
        values["array"] = array
        given = self._options | {name: values[source] for name, source in self._inputs.items()}
        first = [given.pop(name, default) for name, default in self._by_position.items()]
        returned = self.function(*first, **given)
        # As in MATLAB, further outputs are ignored. A tuple of numbers is the weights themselves.
        if isinstance(returned, tuple) and returned and np.ndim(returned[0]):
            returned = returned[0]
        if returned is None:
            raise ValueError(f"{function_name(self.function)} returned nothing")
        weights = flattened(np.asarray(returned, dtype=complex))
        return weights.conj() if self.opposite_sign else weights


class OppositeSign:
    """An object with `weights` that was written for steering vectors exp(+j2π d sin θ)."""

    def __init__(self, method: Any) -> None:
        self.method = method

    def weights(self, x: Complex, array: SensorArray, look: float = 0.0) -> Complex:
        """Weights (L,) for one trial x (L, K)."""
        if takes_batches(self.method):
            return np.conj(self.method.weights(np.conj(x)[None], array, look)[0])
        return np.conj(self.method.weights(np.conj(x), array, look))


def is_function(thing: Any) -> bool:
    """Whether this is to be called itself: it is neither a class nor an object with `weights`."""
    has_weights = callable(getattr(thing, "weights", None))
    return callable(thing) and not (inspect.isclass(thing) or has_weights)


def as_method(thing: Any) -> Any:
    """A plain function as an object with `weights`. Anything else is returned as it is."""
    return PythonFunction(thing) if is_function(thing) else thing


def function_name(function: Any) -> str:
    function = getattr(function, "func", function)  # functools.partial
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


def source_file(thing: Any) -> str:
    """The file with a method's or an error's code, so that a failure can name the line."""
    if isinstance(thing, PythonFunction | OppositeSign):
        thing = thing.function if isinstance(thing, PythonFunction) else thing.method
    members = [getattr(thing, name, None) for name in ("weights", "apply", "func", "__call__")]
    codes = (getattr(member, "__code__", None) for member in (thing, *members))
    return next((str(code.co_filename) for code in codes if code), "")


def takes_batches(method: Any) -> bool:
    """Only if its class says so: code for one trial can run on a batch and be silently wrong."""
    for parent in type(method).__mro__:
        if "batched" in vars(parent) or "weights" in vars(parent):
            return bool(vars(parent).get("batched"))
    return False

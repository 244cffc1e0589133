"""A plain Python function as a method."""

import copy
import inspect
import keyword
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ppbss.adapter.arguments import (
    PLAIN_NAMES,
    UnfilledArguments,
    default_hints,
    inputs_among,
    match_inputs,
    match_options,
    option_variables,
)
from ppbss.adapter.calls import PYTHON, Call
from ppbss.adapter.faults import FAULTS, WeightsError
from ppbss.adapter.inputs import INPUTS, Batch
from ppbss.adapter.outputs import as_numbers
from ppbss.adapter.python import PythonAdapter, function_name, source_file
from ppbss.types import Complex

# In a dict or a result object, the first of these is the weights.
WEIGHTS_KEYS = ("w", "weights")
MOST_OUTPUTS = 8


class PythonFunction(PythonAdapter):
    """Calls `function` with its arguments filled by name, or as the option `call` writes them.

    A call may use the inputs, the options, `np`, and the names of the function's own module.
    """

    call: Call

    def __init__(self, function: Callable[..., Any], /, **options: Any) -> None:
        try:
            parameters = inspect.signature(function).parameters
        except ValueError:  # It is written in C, and can be reached only by a call.
            parameters = inspect.signature(lambda: None).parameters
        named = {
            name: p
            for name, p in parameters.items()
            if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        }
        super().__init__(options, named)
        self.function, self.parameters = function, tuple(named)
        self.name, self.path = function_name(function), source_file(function)
        own = {name: v for name, v in options.items() if name not in self.reading_options}
        text = None if "call" in named else own.pop("call", None)
        callee = self.name if self.name.isidentifier() and not keyword.iskeyword(self.name) else "f"
        self._constants: dict[str, Any] = {}
        self._hints: list[tuple[str, dict[str, Any]]] = []
        if text is None:
            takes_any = any(p.kind == p.VAR_KEYWORD for p in parameters.values())
            callee = f"{callee}_" if callee in {*INPUTS, *own} else callee
            self.call, self._variables = self._by_name(callee, named, own, takes_any)
        else:
            self.call, self._variables = Call.read(PYTHON, text, own), own
        self._constants[callee] = function
        self.inputs = inputs_among(self.call.names, {*self._variables, *self._constants})
        try:
            self._setup = compile(self.call.setup, "<call>", "exec")
            self._expression = compile(self.call.expression, "<call>", "eval")
        except SyntaxError as error:
            raise ValueError(f"Python cannot read the call {text}: {error.msg}") from None

    def with_options(self, **changes: Any) -> PythonAdapter:
        return PythonFunction(self.function, **self.options | changes).within(self.scope)

    def hints(self) -> list[tuple[str, dict[str, Any]]]:
        return self._hints

    def every_output(self, batch: Batch) -> list[tuple[Call | None, Complex | BaseException]]:
        with self._running(batch):
            try:
                returned = self._returned(batch.part(slice(1)))
            except FAULTS as error:
                return [(self.call, error)]
        call = self.call
        outputs: list[tuple[Call, Any]] = [(call, returned)]
        if isinstance(returned, Mapping):
            outputs = [
                (replace(call, expression=f"{call.expression}[{_literal(key)}]"), value)
                for key, value in returned.items()
            ]
        elif _has_several(returned) or (isinstance(returned, list) and len(returned) <= 3):
            outputs = [(call.choosing(n, len(returned)), v) for n, v in enumerate(returned)]
        return [(own, _numbers_or_error(_chosen(value, PLAIN))) for own, value in outputs]

    def _output(self, trial: Batch) -> Any:
        return _chosen(self._returned(trial), self.call)

    def _returned(self, trial: Batch) -> Any:
        module = inspect.getmodule(self.function)
        names = {"np": np, **getattr(self.function, "__globals__", vars(module) if module else {})}
        names |= self._constants | copy.deepcopy(self._variables) | self._start(trial)
        exec(self._setup, names)
        return eval(self._expression, names)

    def _by_name(
        self,
        callee: str,
        named: Mapping[str, inspect.Parameter],
        options: dict[str, Any],
        takes_any: bool,
    ) -> tuple[Call, dict[str, Any]]:
        """The call that fills each argument by its name, and the values of its options."""
        from_options = match_options(self.name, [*named], options, takes_any)
        with_default = {name for name, p in named.items() if p.default is not p.empty}
        free = [name for name in named if name not in from_options]
        given = match_inputs(self.name, free, with_default, PLAIN_NAMES | {"array": "array"})
        self._hints = default_hints(given, {name: p.default for name, p in named.items()})
        variables = option_variables(options, {*given.values(), *keyword.kwlist})
        given |= {name: variables[option] for name, option in from_options.items()}
        missing = [name for name in named if name not in given and name not in with_default]
        given |= {name: f"<{name}>" for name in missing}
        parts = []
        for name in dict.fromkeys([*named, *given]):
            if name in named and named[name].kind == inspect.Parameter.POSITIONAL_ONLY:
                if name not in given:
                    self._constants[f"default_{name}"] = named[name].default
                parts.append(given.get(name, f"default_{name}"))
            elif name in given and name.isidentifier() and not keyword.iskeyword(name):
                parts.append(f"{name}={given[name]}")
            elif name in given:
                parts.append(f"**{{{name!r}: {given[name]}}}")
        call = Call(PYTHON, f"{callee}({', '.join(parts)})")
        if missing:
            raise UnfilledArguments(self.name, missing, str(call))
        return call, {variables[option]: value for option, value in options.items()}


PLAIN = Call(PYTHON, "")


def _has_several(returned: Any) -> bool:
    """Whether a function returned several outputs. A tuple of numbers is the weights themselves."""
    # A list of arrays of one shape is a column or a history, and so is a long tuple of them.
    if isinstance(returned, list) or (isinstance(returned, tuple) and len(returned) > MOST_OUTPUTS):
        return len({_shape(item) for item in returned}) > 1
    return isinstance(returned, tuple) and any(_shape(item) != () for item in returned)


def _shape(value: Any) -> tuple[int, ...] | None:
    return getattr(_numbers_or_error(value), "shape", None)


def _chosen(returned: Any, call: Call) -> Any:
    """The output that the call's left side names. Without one, it is the first."""
    if call.n_outputs > 1 and not isinstance(returned, tuple | list):
        raise WeightsError(f"the call takes {call.n_outputs} outputs, and one was returned")
    is_named = any(key in getattr(returned, "_fields", ()) for key in WEIGHTS_KEYS)
    if call.n_outputs > 1 or (_has_several(returned) and not is_named):
        if not -len(returned) <= call.position < len(returned):
            raise WeightsError(f"the call takes {call.n_outputs} outputs of {len(returned)}")
        returned = returned[call.position]
    if isinstance(returned, Mapping):
        return next((returned[key] for key in WEIGHTS_KEYS if key in returned), returned)
    return next((getattr(returned, k) for k in WEIGHTS_KEYS if hasattr(returned, k)), returned)


def _numbers_or_error(value: Any) -> Complex | BaseException:
    try:
        return as_numbers(value)
    except WeightsError as error:
        return error


def _literal(key: Any) -> str:
    """In double quotes, which a shell's single quotes can hold."""
    return f'"{key}"' if isinstance(key, str) and key.isidentifier() else repr(key)

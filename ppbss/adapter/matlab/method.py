"""A function in a .m file as a method."""

import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ppbss.adapter.arguments import INPUTS, inputs, match_inputs, match_options, unfilled
from ppbss.adapter.faults import CannotRun, MatlabError, flattened, usable_weights
from ppbss.adapter.matlab.interpreter import OCTAVE, Answer, ask, find_interpreter
from ppbss.adapter.matlab.signature import IDENTIFIER, Signature, read_signature
from ppbss.array import SensorArray
from ppbss.checks import check_flag
from ppbss.observation import as_snapshots
from ppbss.types import Complex

# The inputs as `call` names them, in the order in which ppbss_serve.m passes them.
_CALL_INPUTS = ("X", "R", "a", "look", "positions")


class MatlabFunction:
    """The function in a `.m` file, as a method. Its first output is the weights.

    Its arguments are filled by name, in any case and order: `X`, one trial, sensors × snapshots;
    `R`, its sample covariance; `a`, the presumed vector, a column with entries of modulus 1;
    `look`, in degrees; and `positions`, in wavelengths. Any other is one of the `options`.

    `call` is a MATLAB expression over those names, for a signature that they do not fill, such as
    `"MEPS(size(X,1), R, a)"`. `opposite_sign` is for code that builds its own vectors as
    exp(+jπ m sin θ): it conjugates what goes in and what comes out. `interpreter` is the program
    that runs the file, Octave's or MATLAB's, in the file's own folder.
    """

    batched: ClassVar[bool] = True

    def __init__(
        self,
        path: str | os.PathLike[str],
        /,
        *,
        call: str | None = None,
        opposite_sign: bool = False,
        interpreter: str | os.PathLike[str] = OCTAVE,
        **options: Any,
    ) -> None:
        check_flag("opposite_sign", opposite_sign)
        self._path = Path(path).expanduser().absolute()
        if not self._path.is_file():
            raise ValueError(f"there is no file {path}")
        if self._path.suffix != ".m" or not IDENTIFIER.fullmatch(self._path.stem):
            raise ValueError(
                f"MATLAB cannot call a file named {self._path.name}; rename it to a letter, then "
                "letters, digits or underscores, and a small .m"
            )
        signature = read_signature(self._path)
        self._program = find_interpreter(str(interpreter))
        self._opposite_sign = opposite_sign
        self._options: dict[str, Any] = {"opposite_sign": opposite_sign, **options}
        self._options |= {} if call is None else {"call": call}
        self._options |= {} if interpreter == OCTAVE else {"interpreter": str(interpreter)}
        if call is None:
            options = match_options(self._path.name, signature.arguments, options)
            handle = _call_by_name(self._path, signature, [*options])
        else:
            handle = _call_as_given(call, [*options])
        self._request = {
            "folder": _to_matlab("path", self._path.parent),
            "call": _to_matlab("call", handle),
            "options": _cell([_to_matlab(name, value) for name, value in options.items()]),
        }

    def weights(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Complex:
        """Weights w (..., sensors) for snapshots x (..., sensors, snapshots); the output is wᴴx."""
        x = as_snapshots(x, array)
        outcomes = self._each_trial(x.reshape(-1, *x.shape[-2:]), array, look)
        for outcome in outcomes:
            if isinstance(outcome, Exception):
                raise outcome
        return np.array(outcomes).reshape(x.shape[:-1])

    def _each_trial(self, x: Complex, array: SensorArray, look: float) -> list[Complex | Exception]:
        """For x (T, L, K), each trial's weights or its failure, from one round trip."""
        values = inputs(x, array, look, self._opposite_sign)
        request = self._request | {"look": values["look"]}
        request |= {name: values[name].reshape(array.n_sensors, -1) for name in ("a", "positions")}
        answers = ask(self._program, request, values["x"], values["r"])
        for note in dict.fromkeys(re.sub(", rcond = .*", "", a.warning) for a in answers):
            if note and not note.startswith("Invalid UTF-8"):  # A comment in another encoding.
                warnings.warn(f"{self._path.name}: {' '.join(note.split())}", stacklevel=3)
        return [self._outcome(answer, array.n_sensors) for answer in answers]

    def _outcome(self, answer: Answer, sensors: int) -> Complex | Exception:
        if answer.error or answer.output is None:
            return self._failure(answer)
        try:
            weights = usable_weights(flattened(answer.output), (sensors,))
        except ValueError as error:
            return error
        return weights.conj() if self._opposite_sign else weights

    def _failure(self, answer: Answer) -> Exception:
        message = " ".join(answer.error.split()) or "error"
        is_syntax = message.startswith("parse error")
        # CVX's own syntax can stop Octave before it has looked for CVX.
        lacks_cvx = re.search(r"'cvx_\w+'", message) and "undefined" in message.lower()
        if lacks_cvx or (is_syntax and re.search(rb"^\s*cvx_begin", self._path.read_bytes(), re.M)):
            return CannotRun(
                f"{self._path.name} calls CVX, which Octave lacks; set the option "
                "interpreter=matlab with CVX installed there, or save the trials with "
                "`ppbss simulate` and run it on those"
            )
        if is_syntax:
            code = self._path.name if " of file " in message else f"the call of {self._path.name}"
            return CannotRun(f"Octave cannot read {code}: {message}")
        place = f" ({Path(answer.file).name}, line {answer.line})" if answer.file else ""
        return MatlabError(message + place)

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._options.items())
        return f"MatlabFunction({str(self._path)!r}{options})"


def _call_by_name(path: Path, signature: Signature, options: list[str]) -> str:
    """A function handle, over the inputs and then the options, that calls the file's function."""
    # The variables are numbered, since one that had the function's name would hide it.
    variables = [f"ppbss_{number}" for number in range(len(INPUTS) + len(options))]
    sources = match_inputs(path.name, signature.arguments, options, INPUTS)
    filled = {name: variables[INPUTS.index(source)] for name, source in sources.items()}
    filled |= dict(zip(options, variables[len(INPUTS) :], strict=True))
    names = list(signature.arguments)
    while names and names[-1] not in filled and names[-1] in signature.may_omit:
        names.pop()
    if missing := [name for name in names if name not in {*filled, *signature.may_be_empty, "~"}]:
        example = f"--call 'NAME={path.stem}(size(X,1), R, a, ...)'"
        raise unfilled(path.name, missing, f"write out the call ({example})")
    passed = ", ".join(filled.get(name, "[]") for name in names)
    return f"@({', '.join(variables)}) {path.stem}({passed})"


def _call_as_given(call: Any, options: list[str]) -> str:
    """The same, from a user's expression."""
    if not isinstance(call, str) or not call.strip():
        raise ValueError(f"call must be a MATLAB expression such as f(R, a), not {call!r}")
    for name in options:
        if name in _CALL_INPUTS or not IDENTIFIER.fullmatch(name):
            raise ValueError(f"an option of a call cannot be named {name}; choose another name")
        if not re.search(rf"\b{name}\b", call):
            raise ValueError(f"the option {name} has no effect, as the call does not use it")
    # "w = f(R, a);" is how the call stands in the user's own script.
    expression = re.sub(r"^\s*(\w+|\[[\w\s,~]*\])\s*=(?!=)", "", call).strip().rstrip(";")
    return f"@({', '.join([*_CALL_INPUTS, *options])}) {expression}"


def _to_matlab(name: str, value: Any) -> Any:
    """A value as `savemat` should write it: doubles, logicals, UTF-8 bytes, cells and structs."""
    if isinstance(value, str | os.PathLike):
        return np.frombuffer(os.fspath(value).encode(errors="surrogateescape"), dtype=np.uint8)
    if isinstance(value, Mapping):
        return {str(key): _to_matlab(name, item) for key, item in value.items()}
    try:
        numbers = np.asarray(np.empty((0, 0)) if value is None else value)
    except ValueError:  # A ragged list.
        numbers = np.array(None)
    if numbers.dtype.kind in "biufc":
        return numbers.astype({"b": bool, "c": complex}.get(numbers.dtype.kind, float))
    if isinstance(value, list | tuple):
        return _cell([_to_matlab(name, item) for item in value])
    raise ValueError(f"the option {name} cannot go to MATLAB, as it is a {type(value).__name__}")


def _cell(items: list[Any]) -> np.ndarray:
    cell = np.empty((1, len(items)), dtype=object)
    for index, item in enumerate(items):
        cell[0, index] = item
    return cell

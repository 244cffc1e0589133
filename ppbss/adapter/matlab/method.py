"""A function in a .m file as a method."""

import os
import re
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.adapter.arguments import default_hints, inputs_among
from ppbss.adapter.base import Adapter
from ppbss.adapter.calls import MATLAB, Call
from ppbss.adapter.faults import CannotRun, MatlabError
from ppbss.adapter.inputs import OF_EACH_TRIAL, Batch
from ppbss.adapter.matlab.binding import call_by_name
from ppbss.adapter.matlab.interpreter import Answer, ask, version_of
from ppbss.adapter.matlab.launching import OCTAVE, find_interpreter
from ppbss.adapter.matlab.signature import IDENTIFIER, read_code, read_signature, script_variables
from ppbss.adapter.matlab.values import cell, matlab_inputs, to_matlab, utf8_bytes
from ppbss.types import Complex

JOB_ADVICE = "use a job folder (--method NAME=job/), and run its run_job.m in your own MATLAB"


class MatlabFunction(Adapter):
    """The function in a `.m` file, as a method. Its public interface is `weights`.

    The function's arguments are filled by name, in any case and order. `X` is one trial, sensors ×
    snapshots. `R` is its sample covariance. `a` is the presumed vector, a column with entries of
    modulus 1. `look` is in degrees, and `positions` are in wavelengths. The guide lists the other
    inputs and spellings. The first output is the weights.

    Parameters
    ----------
    path : str or path-like
        The `.m` file. It runs in its own folder, or above its `+package` or `@class` folder.
    call : str, optional
        MATLAB code over the inputs and options, for a signature that the names do not fill, such
        as `"[~, w] = f(X, L, a)"`.
    opposite_sign : bool, default False
        For code that builds its own vectors as exp(+jπ m sin θ). The complex inputs and the
        weights are conjugated.
    interpreter : str or path-like, default "octave-cli"
        The program that runs the file. A name that starts with `matlab` is taken for MATLAB.
    **options
        The values of the function's other arguments. `conjugate_weights=True` is for code that
        returns wᴴ.
    """

    call: Call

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
        file = _checked_file(path)
        self.path, self.name = str(file), file.stem
        self._folder, function = _folder_and_function(file)
        signature = None
        with suppress(*([] if call is None else [ValueError])):  # A call can run any file.
            signature = read_signature(file)
        self.parameters = tuple(signature.arguments if signature else ())
        self._output_names = signature.outputs if signature else []
        self._signature = signature if call is None else None  # A call overrules it.
        self._program = find_interpreter(str(interpreter))
        settings = {"opposite_sign": opposite_sign, **options}
        settings |= {} if call is None else {"call": call}
        settings |= {} if interpreter == OCTAVE else {"interpreter": str(interpreter)}
        super().__init__(settings, self.parameters)
        own = {name: v for name, v in options.items() if name not in self.reading_options}
        if signature and call is None:
            self.call, own = call_by_name(function, file.name, signature, own)
            hidden = {*own}
        else:
            self.call = Call.read(MATLAB, call, own)
            hidden = {*own, *(n for n in self.call.names if (self._folder / f"{n}.m").is_file())}
            hidden -= {"X", "R", "a", "look", "positions"}
        self.inputs = inputs_among(self.call.names | script_variables(file), {*hidden, "array"})
        self._variables = {name: to_matlab(name, value) for name, value in own.items()}

    def with_options(self, **changes: Any) -> "MatlabFunction":
        return MatlabFunction(self.path, **self.options | changes)

    @property
    def interpreter(self) -> str:
        return f"MATLAB ({version_of(self._program)})"

    def hints(self) -> list[tuple[str, dict[str, Any]]]:
        if (signature := self._signature) is None:
            return []
        given = zip(self.parameters, self.call.arguments[1], strict=False)
        inputs = {name: text for name, text in given if text in self.inputs}
        hints = default_hints(inputs, signature.numbers)
        if n := signature.weights_position:
            words = f"its output {signature.outputs[0]} is scored, but it also returns "
            call = str(self.call.choosing(n, n + 1))
            hints.append((words + signature.outputs[n], {"call": call}))
        return hints

    def call_to_try(self, failure: str) -> str:
        if not self._signature:
            return ""
        head, given = self.call.arguments
        left_out = self.parameters[len(given) :]
        if not any(f"'{name}'" in failure for name in left_out):
            return ""
        blanks = [*given, *(f"<{name}>" for name in left_out)]
        n = self._signature.weights_position
        call = Call(MATLAB, f"{head}({', '.join(blanks)})").choosing(n, n + 1)
        return str(call).removeprefix("w = ")

    def outputs(self, batch: Batch) -> list[Complex | BaseException]:
        return self._outputs(batch, self.call)

    def every_output(self, batch: Batch) -> list[tuple[Call | None, Complex | BaseException]]:
        count = max(len(self._output_names), self.call.n_outputs)
        calls = [
            self.call if n == self.call.position else self.call.choosing(n, n + 1)
            for n in range(count)
        ]
        return [(call, self._outputs(batch.part(slice(1)), call)[0]) for call in calls]

    def _outputs(self, batch: Batch, call: Call) -> list[Complex | BaseException]:
        """For each trial, the output of this call or its failure, from one round trip."""
        inputs = matlab_inputs(batch.values(self.inputs, self.opposite_sign))
        each = {name: inputs.pop(name) for name in self.inputs if name in OF_EACH_TRIAL}
        shared = inputs | self._variables
        # The variables are assigned anew in each trial, so the call cannot change them for good.
        code = [f"{name} = ppbss_each{{{n}}};" for n, name in enumerate(each, 1)]
        code += [f"{name} = ppbss_shared{{{n}}};" for n, name in enumerate(shared, 1)]
        left = "[ppbss_outputs{1:%d}]" if call.n_outputs > 1 else "ppbss_outputs{%d}"
        code += [call.setup, f"{left % call.n_outputs} = {call.expression};"]
        request = {
            "folder": utf8_bytes(str(self._folder)),
            "code": utf8_bytes("\n".join(code)),
            "position": float(call.position + 1),
            "shared": cell([*shared.values()]),
        }
        seeds = np.array([-1] * len(batch) if batch.seeds is None else batch.seeds, dtype=float)
        answers, notes = ask(self._program, request, [*each.values()], seeds)
        for note in notes:
            warnings.warn(f"{Path(self.path).name}: {note}", stacklevel=4)
        return [self._failure(a) if a.error or a.output is None else a.output for a in answers]

    def _failure(self, answer: Answer) -> Exception:
        message, file = " ".join(answer.error.split()) or "error", Path(self.path).name
        is_syntax = message.startswith(("parse error", "syntax error"))
        # CVX's own syntax can stop Octave before it has looked for CVX.
        culprit = re.search(r" file (.*?\.m)\b", message) if is_syntax else None
        lacks_cvx = re.search(r"'cvx_\w+'", message) and re.search("(?i)undefined|unrec", message)
        if lacks_cvx or (culprit and _has_cvx(Path(culprit[1]))):
            return CannotRun(
                f"{file} calls CVX, which {Path(self._program).name} lacks; {JOB_ADVICE}, or set "
                "the option interpreter=matlab if MATLAB and CVX are on this machine"
            )
        if is_syntax:
            code = Path(culprit[1]).name if culprit else f"the call of {file}"
            advice = f"; if only MATLAB has that syntax, {JOB_ADVICE}" if culprit else ""
            return CannotRun(f"Octave cannot read {code}: {message}{advice}")
        place = f" ({Path(answer.file).name}, line {answer.line})" if answer.file else ""
        return MatlabError(message + place)

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self.options.items())
        return f"MatlabFunction({self.path!r}{options})"


def _checked_file(path: str | os.PathLike[str]) -> Path:
    file = Path(path).expanduser().absolute()
    if not file.is_file():
        raise ValueError(f"there is no file {path}")
    if file.suffix != ".m" or not IDENTIFIER.fullmatch(file.stem):
        raise ValueError(
            f"MATLAB cannot call a file named {file.name}; rename it to a letter, then "
            "letters, digits or underscores, and a small .m"
        )
    return file


def _folder_and_function(file: Path) -> tuple[Path, str]:
    """The folder from which MATLAB can call the file, and the name that it has there."""
    folder, name = file.parent, file.stem
    if folder.name.startswith("@"):
        folder = folder.parent
    while folder.name.startswith("+"):
        folder, name = folder.parent, f"{folder.name[1:]}.{name}"
    return folder, name


def _has_cvx(file: Path) -> bool:
    return file.is_file() and bool(re.search(r"^\s*cvx_begin", read_code(file), re.M))

"""The values that a method's code gives to the arguments that a run leaves out."""

import inspect
import operator
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ppbss.adapter.base import Adapter
from ppbss.adapter.calls import Call
from ppbss.adapter.function import PythonFunction
from ppbss.adapter.matlab.method import MatlabFunction
from ppbss.adapter.matlab.signature import read_code, read_signature
from ppbss.adapter.objects import ObjectMethod

# Stands for a default that the code computes in a way that cannot be read from its text.
UNREAD = "(chosen by its code)"
COMPARISONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq}
# A branch of an `if`: its condition, its statements, and the keyword that follows them.
_GUARD = re.compile(
    r"\b(?:if|elseif)\b((?:\([^()\n]*\)|[^\n,;(]|\((?![^()\n]*\)))*?)(?:[\n,;]|\s(?=\w+\s*=[^=]))"
    r"(.*?)(?=(?<![\w(:.])(end|endif|else|elseif|if|for|while|switch)\b(?!\s*\))|\Z)",
    re.S,
)


def unset_arguments(adapter: Adapter) -> dict[str, Any]:
    """The value of each argument that has a default, and that neither an input nor an option fills.

    A MATLAB default is its expression, as text. A job folder's code cannot be read.
    """
    if isinstance(adapter, MatlabFunction):
        return _of_matlab(adapter)
    if isinstance(adapter, PythonFunction):
        return _of_python(adapter)
    if isinstance(adapter, ObjectMethod):
        defaults = signature_defaults(type(adapter.method))
        kept = {name: getattr(adapter.method, name, value) for name, value in defaults.items()}
        # `weights` is always given its first three arguments: x, array and look.
        further = [*_parameters(adapter.method.weights)][3:]
        unset = signature_defaults(adapter.method.weights)
        return {name: unset[name] for name in further if name in unset} | kept
    return {}


def signature_defaults(function: Callable[..., Any]) -> dict[str, Any]:
    """The default of each argument of a Python function or class that has one."""
    parameters = _parameters(function)
    return {name: p.default for name, p in parameters.items() if p.default is not p.empty}


def _parameters(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:  # It is written in C.
        return {}


def _of_python(adapter: PythonFunction) -> dict[str, Any]:
    passed = _passed(adapter)
    if passed is None or any(re.match(r"\*(?!\*\{)", part) for part in passed):
        return {}
    keywords = [found[1] for part in passed if (found := re.match(r"(\w+)\s*=(?!=)", part))]
    positional = [part for part in passed if not re.match(r"\*|\w+\s*=(?!=)", part)]
    parameters = _parameters(adapter.function)
    names = [name for name, p in parameters.items() if p.kind != p.KEYWORD_ONLY]
    # The adapter passes the default of a positional-only argument itself, under this name.
    filled = [n for n, part in zip(names, positional, strict=False) if part != f"default_{n}"]
    defaults = signature_defaults(adapter.function)
    return {name: v for name, v in defaults.items() if name not in (*keywords, *filled)}


def _of_matlab(adapter: MatlabFunction) -> dict[str, Any]:
    if not adapter.parameters or (passed := _passed(adapter)) is None:
        return {}
    signature, code = read_signature(Path(adapter.path)), read_code(Path(adapter.path))
    header, _, body = re.split(r"^\s*function\b", code, flags=re.M)[1].partition("\n")
    is_by_name, options = "call" not in adapter.options, {n.lower() for n in adapter.options}
    structs = {field.partition(".")[0] for field in signature.fields}
    found = {}
    for index, name in enumerate(signature.arguments):
        given = passed[index] if index < len(passed) else None
        if name in signature.defaults:
            # A call that is made by name passes these defaults itself.
            is_filled = name.lower() in options or given in adapter.inputs
            if given is None or (is_by_name and not is_filled):
                found[name] = signature.defaults[name]
        elif name in structs or name == "~":
            continue
        elif given is None and name in signature.may_omit:
            inline = re.search(rf"[(,]\s*{name}\s*=\s*(\[[^\]]*\]|[^,()]+)\s*[,)]", header)
            found[name] = inline[1].strip() if inline else _assigned(name, body, len(passed))
        elif given == "[]" and name in signature.may_be_empty:
            found[name] = _assigned(name, body, len(passed))
    declared = re.split(r"^\s*end\b", body, flags=re.M)[0]
    for field in signature.fields:
        default = re.search(rf"^\s*{re.escape(field)}\b[^=\n]*=(.*?);?\s*$", declared, re.M)
        name = field.partition(".")[2]
        is_filled = name.lower() in options if is_by_name else name in str(adapter.call)
        if default and not is_filled:
            found[name] = default[1].strip()
    return found


def _passed(adapter: PythonFunction | MatlabFunction) -> list[str] | None:
    """The text of each argument in the call of the method's function. None if it is not called."""
    call = adapter.call
    if "call" not in adapter.options:
        head, passed = call.arguments
        return passed[1:] if head == "feval" else passed
    text = f"{call.setup}\n{call.expression}"
    places = [*re.finditer(rf"\b{re.escape(adapter.name)}\s*\(", call.syntax.masked(text))]
    return Call(call.syntax, text[places[0].start() :]).arguments[1] if len(places) == 1 else None


def _assigned(name: str, body: str, n_passed: int) -> str:
    """What a test for the missing argument assigns to it, as in `if nargin < 3, gamma = 10`."""
    values: list[str] = []
    for condition, statements, keyword in _GUARD.findall(body):
        counts = re.findall(r"\bnargin\s*(<=?|==)\s*(\d+)", condition)
        holds = any(COMPARISONS[sign](n_passed, int(count)) for sign, count in counts)
        is_missing = rf"""[~!]\s*exist\s*\(\s*['"]{name}['"]|(?<![~!])isempty\s*\(\s*{name}\s*\)"""
        if "&" not in condition and (holds or re.search(is_missing, condition)):
            if not keyword.startswith(("end", "else")):  # A block inside it may assign again.
                return UNREAD
            value = r"(?:\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)|'[^'\n]*'|[^;,\n])+"
            values += re.findall(rf"(?:^|[;,\n])\s*{name}\s*=(?!=)\s*({value})", statements)
    return values[0].strip() if len(values) == 1 else UNREAD

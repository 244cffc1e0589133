"""The call that fills a MATLAB function's arguments by their names."""

import re
from collections.abc import Mapping
from typing import Any

from ppbss.adapter.arguments import (
    PLAIN_NAMES,
    UnfilledArguments,
    match_inputs,
    match_options,
    option_variables,
)
from ppbss.adapter.calls import MATLAB, Call
from ppbss.adapter.matlab.signature import Signature


def call_by_name(
    function: str, file: str, signature: Signature, options: Mapping[str, Any]
) -> tuple[Call, dict[str, Any]]:
    """The call of `function`, which is in `file`, and the values of the options in that call.

    Octave ignores an `arguments` block, so the call passes its defaults itself. An option for
    a name-value argument is passed as a pair.
    """
    structs = {field.partition(".")[0] for field in signature.fields}
    fields = [field.partition(".")[2] for field in signature.fields]
    names = [name for name in signature.arguments if name not in structs]
    from_options = match_options(file, [*names, *fields], options)
    with_default = {*signature.may_omit, *signature.may_be_empty, *signature.defaults}
    free = [name for name in names if name not in from_options]
    given = match_inputs(file, free, with_default, PLAIN_NAMES)
    while names and names[-1] in signature.may_omit and names[-1] not in {*given, *from_options}:
        names.pop()
    # An argument before one that is passed cannot be omitted, and so has no default after all.
    with_default -= {*names} - {*signature.may_be_empty, *signature.defaults}
    given = match_inputs(file, free, with_default, PLAIN_NAMES)
    variables = option_variables(options, given.values())
    given |= {name: variables[option] for name, option in from_options.items()}

    def default(expression: str) -> str:
        """In brackets unless it is one word, since a later default may hold it."""
        text = Call(MATLAB, expression).substituted(given).expression
        return text if re.fullmatch(r"[\w.]*", text) else f"({text})"

    for name, expression in signature.defaults.items():
        given.setdefault(name, default(expression))
    missing = [name for name in names if name not in {*given, *signature.may_be_empty, "~"}]
    passed = [given.get(name, f"<{name}>" if name in missing else "[]") for name in names]
    passed += [f"'{name}', {given[name]}" for name in fields if name in from_options]
    # A variable of the function's name would hide it.
    is_hidden = function.partition(".")[0] in given.values()
    head, passed = ("feval", [f"'{function}'", *passed]) if is_hidden else (function, passed)
    call = Call(MATLAB, f"{head}({', '.join(passed)})")
    if missing:
        call = call.choosing(signature.weights_position, signature.weights_position + 1)
        raise UnfilledArguments(file, missing, str(call))
    return call, {variables[option]: value for option, value in options.items()}

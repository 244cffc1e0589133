"""The arguments, defaults and outputs of the first function in a MATLAB file."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from ppbss.adapter.calls import MATLAB, Call
from ppbss.adapter.inputs import TOLD

IDENTIFIER = re.compile(r"[A-Za-z]\w*", re.ASCII)
_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]\{[ \t]*$.*?^[ \t]*[%#]\}[ \t]*$", re.M | re.S)
# Text comes first, as it may hold a % sign. A quote that follows a value is a transpose.
_TEXT_OR_COMMENT = re.compile(r"""((?<![\w)\]}.'])'[^'\n]*'|"[^"\n]*")|[%#].*|\.\.\..*\n""")
_HEADER = re.compile(
    r"\s*function\b\s*(?:(?P<outputs>\[[^\]]*\]|\w+)\s*=)?\s*[\w.]+[ \t]*"
    r"(?:\((?P<arguments>(?:[^()]|\([^()]*\))*)\))?"
)
_ARGUMENTS_BLOCK = re.compile(r"^\s*arguments\b(?!\s*\(Output).*?\n(.*?)^\s*end\b", re.M | re.S)
_DECLARATION = re.compile(r"^\s*([\w.]+)(?:\([^)]*\)|\{[^}]*\}|[^=\n])*(?:=(.*?);?\s*$)?", re.M)
_ASSIGNED_NUMBER = re.compile(r"(?<![\w.])(\w+)\s*=\s*(-?\d*\.?\d+(?:e[-+]?\d+)?)[ \t]*[;,\n]")
# A test of an argument that is followed by an error sets no default.
_REFUSAL = re.compile(r"\bif\b[^\n,;]*?[\s,;]+(?:error|print_usage)\b|\bif\b.*\s+error\s*\(")


@dataclass(frozen=True)
class Signature:
    arguments: list[str]  # without varargin; "~" is one that the function ignores
    outputs: list[str]
    may_omit: set[str]  # those with a default, if the call ends before them
    may_be_empty: set[str]  # those with a default, if they are []
    defaults: dict[str, str]  # the expressions in an `arguments` block
    fields: list[str]  # its name-value arguments, as `options.name`
    numbers: dict[str, float]  # the defaults that are plain numbers

    @property
    def weights_position(self) -> int:
        """The place of the output that is named as weights are, or else of the first."""
        return next((self.outputs.index(w) for w in ("w", "W", "weights") if w in self.outputs), 0)


def read_signature(path: Path) -> Signature:
    """ValueError says what to do with a file that is no function with an output."""
    code = read_code(path)
    example = f"function w = {path.stem}(X, R, a)"
    if re.match(r"\s*classdef\b", code):
        raise ValueError(
            f"{path.name} defines a class; say how to get weights from it, as in "
            f"--call 'NAME=b = {path.stem}(L); w = b.weights(R, a)'"
        )
    if not (header := _HEADER.match(code)):
        raise ValueError(
            f"{path.name} is a script, not a function; start it with a line such as `{example}`, "
            f"or if it reads X, R or a and sets w, run it with --call 'NAME={path.stem}; w'"
        )
    if not (outputs := re.findall(r"\w+", header["outputs"] or "")):
        raise ValueError(f"{path.name} has no output; return the weights, as in `{example}`")
    listed = re.sub(r"\([^()]*\)|\[[^\]]*\]|\{[^}]*\}|'[^']*'", "", header["arguments"] or "")
    parts = [part.partition("=") for part in listed.split(",") if part.strip()]
    names = [name.strip() for name, _, _ in parts if name.strip() != "varargin"]
    body = re.split(r"^\s*function\b", code[header.end() :], maxsplit=1, flags=re.M)[0]
    blocks = "\n".join(_ARGUMENTS_BLOCK.findall(body))
    declared = {name: default.strip() for name, default in _DECLARATION.findall(blocks)}

    tests = _REFUSAL.sub("", body)
    may_omit = {name.strip() for name, equals, _ in parts if equals}  # Octave's own syntax
    may_omit |= set(re.findall(r"""\bexist\s*\(\s*['"](\w+)""", tests))
    for comparison, count in re.findall(r"\bnargin\b(?:\s*([<>]=?|[=~!]=)\s*(\d+))?", tests):
        # `nargin < 3` and `nargin >= 3` allow for 2 arguments, and the others for 3.
        fewest = int(count) - (comparison in ("<", ">=")) if count else 0
        if comparison in ("==", "~=", "!=") and fewest >= len(names):
            fewest = len(names) - 1
        may_omit |= set(names[fewest:])
    may_be_empty = set(re.findall(r"\bisempty\s*\(\s*(\w+)\s*\)", tests))
    defaults = {name: default for name, default in declared.items() if default and "." not in name}
    assigned = _ASSIGNED_NUMBER.findall(
        "\n".join([*(f"{name} = {text}" for name, text in defaults.items()), listed, body, ""])
    )
    optional = {*may_omit, *may_be_empty, *defaults}
    return Signature(
        names,
        outputs,
        may_omit,
        may_be_empty,
        defaults,
        [name for name in declared if "." in name],
        {name: float(text) for name, text in assigned[::-1] if name in optional},
    )


def script_variables(path: Path) -> set[str]:
    """The names that a script reads, less the told inputs that it sets. A function has none."""
    code = read_code(path)
    if re.match(r"\s*(function|classdef)\b", code):
        return set()
    return Call(MATLAB, code).names - {*re.findall(r"(\w+)\s*=(?!=)", code)}.intersection(TOLD)


def read_code(path: Path) -> str:
    """The file without its comments, and with continued lines joined."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise ValueError(f"{path.name} is saved as UTF-16, which Octave cannot read; use UTF-8")
    # Code is ASCII, and comments come in any encoding.
    text = re.sub(r"\r\n?", "\n", data.removeprefix(codecs.BOM_UTF8).decode("latin-1"))
    return _TEXT_OR_COMMENT.sub(lambda found: found[1] or " ", _BLOCK_COMMENT.sub("", text))

"""The arguments of the first function in a MATLAB file."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from ppbss.adapter.arguments import INPUTS

IDENTIFIER = re.compile(r"[A-Za-z]\w*", re.ASCII)
_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]\{[ \t]*$.*?^[ \t]*[%#]\}[ \t]*$", re.M | re.S)
# Text comes first, as it may hold a % sign. A quote that follows a value is a transpose.
_TEXT_OR_COMMENT = re.compile(r"""((?<![\w)\]}.'])'[^'\n]*'|"[^"\n]*")|[%#].*|\.\.\..*\n""")
_HEADER = re.compile(
    r"\s*function\b\s*(?:(?P<outputs>\[[^\]]*\]|\w+)\s*=)?\s*[\w.]+[ \t]*"
    r"(?:\((?P<arguments>(?:[^()]|\([^()]*\))*)\))?"
)


@dataclass(frozen=True)
class Signature:
    arguments: list[str]  # without varargin; "~" is one that the function ignores
    may_omit: set[str]  # those with a default, if the call ends before them
    may_be_empty: set[str]  # those with a default, if they are []


def read_signature(path: Path) -> Signature:
    """ValueError says what to do with a file that is no function with an output."""
    code = _code(path)
    example = f"function w = {path.stem}(X, R, a)"
    if not (header := _HEADER.match(code)):
        raise ValueError(
            f"{path.name} is a script, not a function; start it with a line such as `{example}`, "
            f"whose arguments are among {', '.join(INPUTS)}"
        )
    if not (header["outputs"] or "").strip("[] \t"):
        raise ValueError(f"{path.name} has no output; return the weights, as in `{example}`")
    listed = re.sub(r"\([^()]*\)|\[[^\]]*\]|\{[^}]*\}|'[^']*'", "", header["arguments"] or "")
    parts = [part.partition("=") for part in listed.split(",") if part.strip()]
    names = [name.strip() for name, _, _ in parts if name.strip() != "varargin"]
    body = re.split(r"^\s*function\b", code[header.end() :], maxsplit=1, flags=re.M)[0]

    may_omit = {name.strip() for name, equals, _ in parts if equals}  # Octave's own syntax
    may_omit |= set(re.findall(r"""\bexist\s*\(\s*['"](\w+)""", body))
    for comparison, count in re.findall(r"\bnargin\b(?:\s*(<=?)\s*(\d+))?", body):
        may_omit |= set(names[int(count) - (comparison == "<") if count else 0 :])
    return Signature(names, may_omit, set(re.findall(r"\bisempty\s*\(\s*(\w+)\s*\)", body)))


def _code(path: Path) -> str:
    """The file without its comments, and with continued lines joined."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise ValueError(f"{path.name} is saved as UTF-16, which Octave cannot read; use UTF-8")
    # Code is ASCII, and comments come in any encoding.
    text = re.sub(r"\r\n?", "\n", data.removeprefix(codecs.BOM_UTF8).decode("latin-1"))
    return _TEXT_OR_COMMENT.sub(lambda found: found[1] or " ", _BLOCK_COMMENT.sub("", text))

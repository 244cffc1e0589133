"""The text of a call, such as `[~, w] = f(X, L, a)` in MATLAB or `_, w = f(R, a)` in Python."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

from ppbss.adapter.arguments import PLAIN_NAMES, spelt_input
from ppbss.adapter.inputs import TOLD

# A name that is read: it is neither a field, nor a keyword argument, nor being assigned.
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*\b(?!\s*=(?!=))")
_BLANK = re.compile(r"(?<=[(,=])\s*(<\w+>)(?=\s*[,)])")


@dataclass(frozen=True)
class Syntax:
    """What sets one language's calls apart."""

    language: str
    text: str  # a regular expression for a piece of quoted text
    comment: str  # the character that starts one
    ignored: str  # stands for an output that is not wanted
    brackets: str  # a format for several outputs on the left side
    # Other forms in which published code takes an input: (input, expression, description).
    forms: tuple[tuple[str, str, str], ...]

    def masked(self, code: str) -> str:
        """The code with its quoted text blanked and its comments turned into spaces."""
        return re.sub(
            f"({self.text})|{self.comment}.*",
            lambda found: ("'" if found[1] else " ") * len(found[0]),
            code,
        )


_SWAPS = (
    ("R", "X", "the snapshots in place of the covariance"),
    ("X", "R", "the covariance in place of the snapshots"),
)
MATLAB = Syntax(
    "MATLAB",
    r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*'|"[^"\n]*\"""",  # A quote after a value is a transpose.
    "%",
    "~",
    "[{}]",
    (
        *_SWAPS,
        ("X", "X.'", "the snapshots as rows"),
        ("a", "a.'", "the steering vector as a row"),
        ("positions", "positions.'", "the positions transposed"),
        ("reference", "reference.'", "the reference as a column"),
        ("look", "deg2rad(look)", "the look direction in radians"),
        ("interferers", "deg2rad(interferers)", "the interferers' directions in radians"),
    ),
)
PYTHON = Syntax(
    "Python",
    r"""'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*\"""",
    "#",
    "_",
    "{}",
    (
        *_SWAPS,
        ("X", "X.T", "the snapshots as rows"),
        ("a", "a[:, None]", "the steering vector as a column"),
        ("a", "a[None, :]", "the steering vector as a row"),
        ("look", "np.radians(look)", "the look direction in radians"),
        ("interferers", "np.radians(interferers)", "the interferers' directions in radians"),
    ),
)


@dataclass(frozen=True)
class Call:
    """An expression, the statements before it, and which of its outputs is the weights."""

    syntax: Syntax
    expression: str
    setup: str = ""
    position: int = 0  # of the weights among the outputs; from the end if negative
    n_outputs: int = 1

    @classmethod
    def read(cls, syntax: Syntax, text: Any, options: Collection[str]) -> "Call":
        """A user's call. Of several named outputs, `w` is the weights, or else the first."""
        if not isinstance(text, str) or not syntax.masked(text).strip("; \t\r\n"):
            raise ValueError(
                f"call must be a {syntax.language} expression such as f(R, a), not {text!r}"
            )
        masked = syntax.masked(text).rstrip("; \t\r\n")
        if blanks := _BLANK.findall(masked):
            raise ValueError(
                f"the call still has the blanks {', '.join(blanks)}; put an input, an option or "
                "a value in the place of each"
            )
        start = max(_outside_brackets(masked, "[;\n]"), default=-1) + 1
        signs = (at for at in _outside_brackets(masked, "(?<![=<>~!])=(?!=)") if at > start)
        equals = next(signs, start - 1)
        left = re.findall(r"\*?[\w.]+|~", masked[start : max(equals, start)]) or ["w"]
        named = [name for name in left if name not in ("~", "_") and not name.startswith("*")]
        if not named:
            raise ValueError(f"the left side of the call {text} has no output; name the weights w")
        position = left.index(next((name for name in ("w", "W") if name in named), named[0]))
        if any(name.startswith("*") for name in left[:position]):
            position -= len(left)
        expression = text[equals + 1 : len(masked)].strip()
        call = cls(syntax, expression, text[:start].strip(" "), position, len(left))
        for name in options:
            if name in PLAIN_NAMES.values() or not name.isidentifier():
                raise ValueError(f"an option of a call cannot be named {name}; choose another name")
            if not re.search(rf"\b{name}\b", text):
                raise ValueError(f"the option {name} has no effect, as the call does not use it")
        return call

    def __str__(self) -> str:
        left = [self.syntax.ignored] * self.n_outputs
        left[self.position] = "w"
        if self.position < 0:
            left[0] = "*_"
        outputs = self.syntax.brackets.format(", ".join(left)) if len(left) > 1 else "w"
        return f"{self.setup} {outputs} = {self.expression}".strip()

    @property
    def names(self) -> set[str]:
        """The variables and functions that it reads."""
        return set(_NAME.findall(self.syntax.masked(f"{self.setup}\n{self.expression}")))

    @property
    def arguments(self) -> tuple[str, list[str]]:
        """The function that the expression starts with, and the text of each of its arguments."""
        masked = self.syntax.masked(self.expression)
        if not (head := re.match(r"([\w.]+)\s*\(", masked)):
            return "", []
        text, masked = self.expression[head.end() :], masked[head.end() :]
        end = next(_outside_brackets(masked, r"\)"), len(masked))
        commas = [-1, *_outside_brackets(masked[:end], ","), end]
        parts = [text[commas[n] + 1 : commas[n + 1]].strip() for n in range(len(commas) - 1)]
        return head[1], [part for part in parts if part]

    def choosing(self, position: int, n_outputs: int) -> "Call":
        """The same call, with another of its outputs as the weights."""
        return replace(self, position=position, n_outputs=n_outputs)

    def filling_defaults(self, parameters: Sequence[str]) -> "Call":
        """The same call, in which the arguments that it leaves out get their usual inputs.

        None gets a told input. In MATLAB, the first argument with no usual input ends the call.
        """
        head, given = self.arguments
        keywords = {text.partition("=")[0].strip() for text in given}
        left_out = [name for name in parameters if name not in keywords]
        if self.syntax is MATLAB:
            left_out = [
                *takewhile(
                    lambda name: spelt_input(name) not in (None, *TOLD), parameters[len(given) :]
                )
            ]
        added = {name: spelt_input(name) for name in left_out}
        form = "{1}" if self.syntax is MATLAB else "{0}={1}"
        more = [form.format(*item) for item in added.items() if item[1] and item[1] not in TOLD]
        return replace(self, expression=f"{head}({', '.join(given + more)})") if more else self

    def substituted(self, expressions: Mapping[str, str]) -> "Call":
        """The same call, with some of its variables replaced by these expressions."""

        def rewritten(code: str) -> str:
            for found in [*_NAME.finditer(self.syntax.masked(code))][::-1]:
                new = expressions.get(found[0], found[0])
                code = code[: found.start()] + new + code[found.end() :]
            return code

        return replace(self, expression=rewritten(self.expression), setup=rewritten(self.setup))


def _outside_brackets(masked: str, pattern: str) -> Iterator[int]:
    """The positions at which `pattern` matches and no bracket is open."""
    for found in re.finditer(pattern, masked):
        before = masked[: found.start()]
        if sum(map(before.count, "([{")) == sum(map(before.count, ")]}")):
            yield found.start()

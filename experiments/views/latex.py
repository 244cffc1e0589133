"""Text and numbers as LaTeX that needs no package."""

import unicodedata
import warnings
from collections.abc import Sequence

SPECIAL = {
    **{character: f"\\{character}" for character in "&%#$_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # \\ and \item would take these.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "–": "--{}",
    "—": "---{}",
    "‘": "`{}",
    "’": "'{}",
    "“": "``{}",
    "”": "''{}",
    **{
        character: f"\\{name}{{}}"
        for character, name in zip(
            "ßæÆœŒøØłŁ", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"], strict=True
        )
    },
}
GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
MATH = {
    **{
        c: f"\\{n}"
        for c, n in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", GREEK.split(), strict=True)
    },
    **{character: f"{{}}^{digit}" for digit, character in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{character: f"{{}}_{digit}" for digit, character in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{"°": r"{}^\circ", "−": "-", "±": r"\pm", "×": r"\times", "·": r"\cdot", "µ": r"\mu"},
    **{"ℓ": r"\ell", "∞": r"\infty", "≤": r"\le", "≥": r"\ge", "→": r"\to", "√": r"\surd"},
}
ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
LINES_IN_A_FLOAT = 50
# Each block of a table is a heading and rows, of cells that are LaTeX already.
Blocks = Sequence[Sequence[Sequence[str]]]
LIGATURES = ("--", "''", ",,")
# Sets a table at its natural size, or shrinks it if it is wider than the column.
FITTED = r"\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi"


def escape(text: str) -> str:
    """LaTeX that prints `text` as typed."""
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    return "".join(
        "{}" * (text[max(index - 1, 0) : index + 1] in LIGATURES) + _character(character)
        for index, character in enumerate(text)
    )


def listing(items: Sequence[str]) -> str:
    """As in: a, b and c."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def table(label: str, caption: str, blocks: Blocks) -> str:
    """A float of one column, or one for each block if together they would not fit on a page."""
    lines = sum(1 + max(cell.count(r"\\") for cell in row) for block in blocks for row in block)
    first, *rest = [blocks] if lines <= LINES_IN_A_FLOAT else [[block] for block in blocks]
    floats = [_float(rf"\caption{{{caption}}}\label{{{label}}}", first)]
    floats += [_float(rf"\caption{{Table~\ref{{{label}}}, continued}}", part) for part in rest]
    return "".join(floats)


def _float(caption: str, blocks: Blocks) -> str:
    columns = max(len(block[0]) for block in blocks)
    lines = []
    for block in blocks:
        heading, *rows = (" & ".join(row) + r" \\" for row in block)
        lines += [r"\hline", heading, r"\hline", *rows]
    return "\n".join(
        [
            r"\begin{table}[!tp]",
            caption,
            r"\centering\footnotesize\setlength{\tabcolsep}{2.5pt}\renewcommand{\arraystretch}{1.15}",
            rf"\sbox0{{\begin{{tabular}}{{l{'r' * (columns - 1)}}}",
            *lines,
            r"\hline",
            r"\end{tabular}}%",
            FITTED,
            r"\end{table}",
            "",
        ]
    )


def _character(character: str) -> str:
    if character in SPECIAL:
        return SPECIAL[character]
    if character in MATH:
        return rf"\ensuremath{{{MATH[character]}}}"
    if character.isascii():
        return character if character.isprintable() else " "
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        letter = r"\i" if base == "i" and marks[0] != "\u0327" else base
        return f"\\{ACCENTS[marks[0]]}{{{letter}}}"
    warnings.warn(
        "pdflatex lacks a character of a name, and will print its code; "
        "use XeLaTeX with a font that has it, or give the method a label",
        stacklevel=1,
    )
    return rf"{{\ifdefined\Umathchar {character}\else[U+{ord(character):04X}]\fi}}"

"""Text and numbers as LaTeX that needs no package."""

import math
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
LINES_IN_A_FLOAT = 40
# Each block of a table is a heading and rows, of cells that are LaTeX already.
Blocks = Sequence[Sequence[Sequence[str]]]
LIGATURES = ("--", "''", ",,")
# These shrink a table that is wider than the column, or too tall for the page.
FITTED = (
    r"\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi",
    r"\ifdim\ht0>0.8\textheight\sbox0{\resizebox{!}{0.8\textheight}{\usebox0}}\fi",
)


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


def code(text: str) -> str:
    """A name from a program, such as an option's, in typewriter type."""
    return rf"\texttt{{{escape(text)}}}"


def number(value: float) -> str:
    """A number for math mode, to six digits. One such as √0.3 is written as a root."""
    square = float(f"{value * value:.2g}")
    if value > 0 and float(f"{value:.6g}") != value and math.isclose(value * value, square):
        return rf"\sqrt{{{number(square)}}}"
    digits, _, exponent = f"{value:z.6g}".partition("e")
    power = f"10^{{{int(exponent)}}}" if exponent else ""
    return power if power and digits == "1" else r"\times".join(filter(None, [digits, power]))


def angles(degrees: Sequence[float]) -> str:
    """As in: 30° and 50°."""
    return listing([rf"${number(angle)}^\circ$" for angle in degrees])


def table(label: str, caption: str, blocks: Blocks, columns: str = "") -> str:
    """A float of one column, and more under the same number if one would not fit on a page.

    `columns` is the tabular's alignment. By default all but the first are set to the right.
    """
    pages: list[list[Sequence[Sequence[str]]]] = [[]]
    for block in (part for whole in blocks for part in _split(whole)):
        if pages[-1] and sum(map(_lines, [*pages[-1], block])) > LINES_IN_A_FLOAT:
            pages.append([])
        pages[-1].append(block)
    floats = [_float(rf"\caption{{{caption}}}\label{{{label}}}", pages[0], columns)]
    for index, page in enumerate(pages[1:], 2):
        # hyperref needs a name of its own for each part.
        again = rf"\addtocounter{{table}}{{-1}}\def\theHtable{{{label}.{index}}}"
        floats.append(_float(again + r"\caption{(Continued)}", page, columns))
    return "".join(floats)


def _lines(rows: Sequence[Sequence[str]]) -> int:
    return sum(1 + max(cell.count(r"\\") for cell in row) for row in rows)


def _split(block: Sequence[Sequence[str]]) -> list[list[Sequence[str]]]:
    """Parts that each fit in a float, and have the heading. An empty first cell is filled again."""
    heading, *rows = block
    parts, name = [[heading]], ""
    for row in rows:
        name = row[0] or name
        if _lines([*parts[-1], row]) > LINES_IN_A_FLOAT and len(parts[-1]) > 1:
            parts.append([heading, [name, *row[1:]]])
        else:
            parts[-1].append(row)
    return parts


def _float(caption: str, blocks: Blocks, columns: str) -> str:
    columns = columns or "l" + "r" * (max(len(block[0]) for block in blocks) - 1)
    lines = []
    for block in blocks:
        heading, *rows = (" & ".join(row) + r" \\" for row in block)
        lines += [r"\hline", heading, r"\hline", *rows]
    return "\n".join(
        [
            r"\begin{table}[!tp]",
            caption,
            r"\smallskip\centering\linespread{1}\footnotesize",
            r"\setlength{\tabcolsep}{2.5pt}\renewcommand{\arraystretch}{1.15}%",
            # threeparttable, which some classes put round every table, takes over the first
            # tabular that it meets. That one must not be inside a box.
            r"\begin{tabular*}{\linewidth}{@{}c@{}}\makebox[\linewidth]{%",
            rf"\sbox0{{\begin{{tabular}}[b]{{{columns}}}",
            *lines,
            r"\hline",
            r"\end{tabular}}%",
            *FITTED,
            r"\usebox0}\end{tabular*}",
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

"""A figure's panels as a pgfplots picture that holds its own numbers."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.colors import to_hex

from experiments.views.latex import escape
from experiments.views.panels import Panel
from experiments.views.text import wrapped

LINES = {"-": "solid", "--": "dashed", "-.": "dashdotted", ":": "densely dotted"}
# Matplotlib's markers, as a mark and its rotation. No two are alike.
MARKS: dict[Any, tuple[str, int]] = {
    "": ("none", 0),
    "o": ("o", 0),
    "s": ("square", 0),
    "D": ("square", 45),
    "d": ("diamond", 0),
    "^": ("triangle", 0),
    "<": ("triangle", 90),
    "v": ("triangle", 180),
    ">": ("triangle", 270),
    "x": ("x", 0),
    "+": ("+", 0),
    "X": ("otimes", 0),
    "P": ("oplus", 0),
    "p": ("pentagon", 0),
    "h": ("pentagon*", 0),
    "H": ("square*", 0),
    "8": ("halfcircle", 0),
    "*": ("star", 0),
    "1": ("Mercedes star", 180),
    "2": ("Mercedes star", 0),
    "3": ("Mercedes star", 90),
    "4": ("Mercedes star", 270),
    "|": ("|", 0),
    "_": ("-", 0),
    (3, 1, 0): ("triangle*", 0),
    (4, 1, 0): ("diamond*", 0),
    (5, 2, 0): ("star", 180),
    (6, 1, 0): ("10-pointed star", 0),
    (6, 2, 0): ("asterisk", 0),
}
# The letters that a column has room for, and those that a legend's line and mark take.
COLUMN_LETTERS, SAMPLE_LETTERS = 54, 8


def picture(panels: Sequence[Panel]) -> str:
    """The panels one above the other, as wide as the line, with one legend below them."""
    lines = [
        r"% Needs \usepackage{pgfplots}.",
        r"\begin{tikzpicture}",
        r"\pgfplotsset{compat=1.16}",
    ]
    for index, panel in enumerate(panels):
        curves, is_last = panel.curves(), index == len(panels) - 1
        labels = [wrapped(style["label"], 2.4, 8).splitlines() for _, style in curves]
        longest = max(len(line) for label in labels for line in label)
        options = [*_axis(panel), f"name=panel{index}"]
        options.append(f"legend columns={max(COLUMN_LETTERS // (longest + SAMPLE_LETTERS), 1)}")
        if index:
            options.append(f"at={{(panel{index - 1}.below south west)}}, anchor=above north west")
        lines += [r"\begin{axis}[", *(f"  {option}," for option in options), "]"]
        for (rows, style), label in zip(curves, labels, strict=True):
            look, points = _style(style), _points(rows, panel)
            first, step = style.get("markevery", (0, 1))
            own = f"{look}, mark phase={first + 1}, mark repeat={step}, forget plot"
            if rows["y"].notna().any():
                lines.append(rf"\addplot[{own}] coordinates {{{points}}};")
            if is_last:  # A method that always failed has no plot, but keeps its entry.
                lines.append(rf"\addlegendimage{{{look}}}")
                lines.append(r"\addlegendentry{" + r"\\".join(map(escape, label)) + "}")
        lines += [
            rf"\draw[gray] ({{axis cs:{x:g},0}}|-{{rel axis cs:0,0}})"
            rf" -- ({{axis cs:{x:g},0}}|-{{rel axis cs:0,1}});"
            for x in panel.verticals
        ]
        lines.append(r"\end{axis}")
    return "\n".join([*lines, r"\end{tikzpicture}%", ""])


def _axis(panel: Panel) -> list[str]:
    options = [
        r"scale only axis, width=\linewidth-48pt, height=0.55\linewidth, font=\footnotesize",
        "grid=major, grid style={black!10}, enlarge x limits=0.03, unbounded coords=jump",
        f"xlabel={{{escape(panel.xlabel)}}}, ylabel={{{escape(panel.ylabel)}}}",
        r"xlabel style={align=center, text width=\linewidth-60pt}",
        "legend cell align=left",
        "legend style={at={(xticklabel cs:0.5)}, anchor=north, yshift=-16pt, xshift=-14pt, "
        "draw=none, fill=none, cells={align=left}, "
        "/tikz/every even column/.append style={column sep=3pt}}",
    ]
    for name, limits in (("x", panel.xlim), ("y", panel.ylim)):
        if limits:
            options.append(f"{name}min={limits[0]:g}, {name}max={limits[1]:g}")
            options.append(f"enlarge {name} limits=false")
    return options + ["xmode=log"] * panel.log_x + ["y dir=reverse"] * panel.downward


def _style(style: dict[str, Any]) -> str:
    red, green, blue = bytes.fromhex(to_hex(style["color"])[1:])
    mark, turn = MARKS[style["marker"]]
    options = [
        f"color={{rgb,255:red,{red};green,{green};blue,{blue}}}",
        LINES[style["linestyle"]],
        f"line width={0.7 * style.get('linewidth', 0.9):.2g}pt",
        f"mark={mark}, mark options={{solid, line width=0.6pt, rotate={turn}}}",
    ]
    return ", ".join(options)


def _points(rows: pd.DataFrame, panel: Panel) -> str:
    y = rows["y"].to_numpy(float)
    if panel.ylim:  # TeX's lengths overflow far outside the axes.
        low, high = panel.ylim
        y = y.clip(low - 20 * (high - low), high + 20 * (high - low))
    pairs = [f"({x:.8g},{level:.3f})" for x, level in zip(rows["x"], y, strict=True)]
    return "\n" + "\n".join(" ".join(pairs[at : at + 6]) for at in range(0, len(pairs), 6))

"""Users' names in a picture, drawn as they were typed."""

import re
import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterSciNotation

# With these, a $ is a dollar sign, whatever the user's matplotlibrc says.
LITERAL = {"text.parse_math": False, "text.usetex": False, "axes.formatter.use_mathtext": False}
# What matplotlib calls an artist that was given no label.
UNLABELLED = re.compile(r"(_child\d+|_nolegend_)?")
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
MOST_COLUMNS = 6
LETTER_INCHES_PER_POINT = 0.008


def wrapped(text: str, inches: float, points: float) -> str:
    """Lines that fit this width at this font size. Matplotlib's own wrapping parses math."""
    letters = int(inches / (LETTER_INCHES_PER_POINT * points))
    return "\n".join(textwrap.fill(line, letters) for line in text.splitlines())


def legend(canvas: Figure) -> None:
    """One legend under all the panels, in as many columns as fit.

    Matplotlib's own leaves out a label that starts with an underscore.
    """
    artists = (artist for axes in canvas.axes for artist in (*axes.lines, *axes.collections))
    named = {str(artist.get_label()): artist for artist in artists}
    named = {label: artist for label, artist in named.items() if not UNLABELLED.fullmatch(label)}
    for columns in range(MOST_COLUMNS, 0, -1):
        blanks = ["-"] * len(named)
        box = canvas.legend(named.values(), blanks, loc="outside lower center", ncols=columns)
        for text, label in zip(box.get_texts(), named, strict=True):
            text.set_text(wrapped(label, 0.8 * canvas.get_figwidth(), points=8))
        if columns == 1 or box.get_window_extent().width < 0.95 * canvas.bbox.width:
            return
        box.remove()


def spell_out_powers(canvas: Figure) -> None:
    """Logarithmic axes write their powers of ten as math, which `LITERAL` turns off."""
    for axis in (axis for axes in canvas.axes for axis in (axes.xaxis, axes.yaxis)):
        if type(axis.get_major_formatter()) is LogFormatterSciNotation:
            axis.set_major_formatter(_Powers())
        if type(axis.get_minor_formatter()) is LogFormatterSciNotation:
            axis.set_minor_formatter(_Powers())


class _Powers(LogFormatterSciNotation):
    def __call__(self, x: float, pos: Any = None) -> str:
        if not super().__call__(x, pos):  # a minor tick that has no room for a label
            return ""
        factor, exponent = f"{x:.2e}".split("e")
        power = "10" + str(int(exponent)).translate(SUPERSCRIPTS)
        return power if float(factor) == 1 else f"{float(factor):g}×{power}"

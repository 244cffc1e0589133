"""One look for every figure, and one colour and marker for each method."""

import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from experiments.files import atomic

STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.9",
    "legend.fontsize": 8,
    "legend.framealpha": 0.95,
    "lines.linewidth": 1.2,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
}

# Label, colour, marker, line. Marker and line alone tell the methods apart in grey.
METHODS = {
    "optimal": ("Optimal", "#000000", "", "-"),
    "ppbss": ("CMC-PPBSS", "#D55E00", "o", "-"),
    "ppbss_literal": ("CMC-PPBSS as printed", "#882255", "X", ":"),
    "est": ("CMC-EST", "#0072B2", "s", "--"),
    "urglq": ("CMC-URGLQ", "#009E73", "^", "-."),
    "sv": ("CMC-SV", "#CC79A7", "D", ":"),
    "sub": ("CMC-SUB", "#E69F00", "v", "--"),
    "spss": ("CMC-SPSS", "#666666", "x", "-."),
    "meps": ("CMC-MEPS", "#56B4E9", "+", "-"),
    "selfcal": ("Self-calibrating", "#332288", "*", "-"),
    "das": ("Delay-and-sum", "#999933", "1", ":"),
    "smi": ("Sample-matrix MVDR", "#AA4499", "<", "--"),
    "loaded": ("Diagonal loading", "#44AA99", ">", "-."),
    "worst_case": ("Worst-case", "#661100", "p", ":"),
}
GUESTS = [("#117733", "P"), ("#EE3377", "h"), ("#4B0082", "d"), ("#8C510A", "2"), ("#005F73", "H")]
# For curves that are not methods.
SERIES = [("#0072B2", "-"), ("#D55E00", "--"), ("#009E73", "-."), ("#882255", ":"), ("#000", "-")]


def method_styles(methods: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Keywords for `plot`. A user's method keeps its style unless another here has taken it."""
    styles = {}
    free = list(GUESTS)
    for name in methods:
        if name in METHODS:
            label, colour, marker, line = METHODS[name]
        else:
            free = free or list(GUESTS)
            colour, marker = free.pop(zlib.crc32(name.encode()) % len(free))
            label, line = name, "--"
        styles[name] = {
            "label": label,
            "color": colour,
            "marker": marker,
            "linestyle": line,
            "markerfacecolor": "none",
        }
    return styles


@contextmanager
def figure(
    path: Path, size: tuple[float, float], formats: Sequence[str] = ("png", "pdf")
) -> Iterator[Figure]:
    """A figure in the house style, saved as `path` plus each extension when the block ends."""
    with mpl.rc_context(STYLE):
        canvas = Figure(figsize=size, layout="constrained")
        yield canvas
        for extension in formats:
            # Without a date, the same results give the same bytes.
            metadata = {"CreationDate": None} if extension == "pdf" else {"Software": None}
            with atomic(path.with_name(f"{path.name}.{extension}")) as partial:
                canvas.savefig(partial, format=extension, metadata=metadata)

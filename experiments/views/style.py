"""One look for every figure, and one colour and marker for each method."""

import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib as mpl
from fontTools.subset import Options  # type: ignore[import-untyped]
from matplotlib.figure import Figure

from experiments.config.catalogue import about, method_names
from experiments.files import atomic
from experiments.views.text import LITERAL, spell_out_powers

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
    "ps.fonttype": 42,
    "savefig.dpi": 150,
    "savefig.bbox": "standard",  # A user's "tight" would change a journal figure's width.
    **LITERAL,
}
# For figures at a journal's size.
PRINT = STYLE | {
    "font.size": 8,
    "lines.linewidth": 0.9,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "legend.columnspacing": 1.0,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.3,
    "legend.frameon": False,
    "savefig.dpi": 300,
}
BOLD = {"linewidth": 2.0, "zorder": 4}

OPTIMUM = {"label": "Optimal", "style": {"color": "#000000", "marker": "", "linestyle": "-"}}
# The colours and markers of users' methods.
GUESTS = [("#117733", "P"), ("#EE3377", "h"), ("#4B0082", "d"), ("#8C510A", "2"), ("#005F73", "H")]
# For curves that are not methods.
SERIES = [("#0072B2", "-"), ("#D55E00", "--"), ("#009E73", "-."), ("#882255", ":"), ("#000", "-")]


def method_styles(
    methods: Sequence[str], guests: Collection[str] = ()
) -> dict[str, dict[str, Any]]:
    """Keywords for `plot`. `guests` are users' methods, though they may have one of our names.

    A user's method keeps its style unless another here has taken it.
    """
    declared = {"optimal": OPTIMUM} | {name: about("method", name) for name in method_names()}
    our_labels = {declared.get(name, {}).get("label") for name in methods if name not in guests}
    styles, free = {}, list(GUESTS)
    for name in methods:
        own: dict[str, Any] = {} if name in guests else declared.get(name, {})
        style = {"label": own.get("label", f"{name} (yours)" if name in our_labels else name)}
        if "style" in own:
            style |= {k: tuple(v) if isinstance(v, list) else v for k, v in own["style"].items()}
        else:
            free = free or list(GUESTS)
            colour, marker = free.pop(zlib.crc32(name.encode()) % len(free))
            style |= {"color": colour, "marker": marker, "linestyle": "--"}
        if front := style.pop("front", 0):  # Curves often coincide, and these stay visible.
            style |= {"zorder": 3 + front / 10, "linewidth": 1.7}
        styles[name] = style | {"markerfacecolor": "none"}
    return styles


class Canvas(Figure):
    """A figure that is saved in the style it was drawn in, and so with no Type 3 fonts."""

    settings = STYLE

    def savefig(self, *args: Any, **keywords: Any) -> None:
        with mpl.rc_context(self.settings), _without_layout_tables():
            super().savefig(*args, **keywords)

    def _repr_png_(self) -> bytes:
        """A notebook shows a plain Figure only once pyplot has been loaded."""
        picture = BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


@contextmanager
def _without_layout_tables() -> Iterator[None]:
    """Embed fonts without the tables that a PDF never reads. Subsetting them is slow."""
    usual = getattr(Options, "_drop_tables_default", [])
    Options._drop_tables_default = [*usual, "GDEF", "GPOS", "GSUB", "MATH", "kern"]
    try:
        yield
    finally:
        Options._drop_tables_default = usual


@contextmanager
def drawing(size: tuple[float, float], settings: dict[Any, Any] = STYLE) -> Iterator[Figure]:
    """A figure in the house style. All text that is put on it within the block is literal."""
    with mpl.rc_context(settings):
        canvas = Canvas(figsize=size, layout="constrained")
        canvas.settings = settings
        yield canvas
        spell_out_powers(canvas)


def save(canvas: Figure, path: Path, formats: Sequence[str] = ("png", "pdf")) -> None:
    """Write the figure to `path` with each of these extensions."""
    for extension in formats:
        # Without a date, the same results give the same bytes.
        metadata = {"CreationDate": None} if extension == "pdf" else {"Software": None}
        with atomic(path.with_name(f"{path.name}.{extension}")) as partial:
            canvas.savefig(partial, format=extension, metadata=metadata)
        canvas.set_layout_engine("none")  # Laying out again would take as long as drawing.


@contextmanager
def figure(
    path: Path, size: tuple[float, float], formats: Sequence[str] = ("png", "pdf")
) -> Iterator[Figure]:
    """A `drawing` that is saved when the block ends."""
    with drawing(size) as canvas:
        yield canvas
    save(canvas, path, formats)

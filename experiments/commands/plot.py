"""Draw the saved results in a folder, and in the folders below it, again."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from experiments.commands.parser import Parser

SHOW_HELP = "what to plot: sinr, loss, both, or a metric such as wng_db or null_db"
AS_GIVEN = ("width", "show", "bold", "title", "xlabel", "ylabel", "xlim", "ylim", "log_x", "inset")


def main(argv: list[str]) -> None:
    parser = Parser(prog="ppbss plot", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write the pictures here instead")
    add_plot_flags(parser, one_axis=True)
    args = parser.parse_args(argv)

    from experiments.views.draw import redraw
    from experiments.views.options import PlotOptions

    out = args.out and args.out.expanduser()
    for picture in redraw(args.folder.expanduser(), PlotOptions.read(plot_keywords(args)), out):
        print(f"wrote {picture}")


def add_plot_flags(parser: ArgumentParser, one_axis: bool) -> None:
    """`one_axis` adds the flags that make sense only for figures that share an x axis."""
    add = parser.add_argument_group("figures of SINR").add_argument
    add("--width", choices=("column", "full"), help="of an IEEE column or page, in 8-point text")
    add("--show", metavar="NAME", help=SHOW_HELP)
    add("--label", action="append", default=[], metavar="METHOD=TEXT", help="may repeat")
    add("--order", metavar="A,B", help="methods that come first in the legend")
    add("--bold", metavar="METHOD", help="the bold curve (default: yours)")
    add("--inset", action="store_true", help="magnify the curves that crowd the optimum")
    add("--no-bands", action="store_true", help="leave out the confidence intervals")
    add("--log-x", action="store_true", help="a logarithmic x axis")
    add("--ylim", type=float, nargs=2, metavar=("LOW", "HIGH"), help="of the first panel")
    add("--ylabel", metavar="TEXT", help="of the first panel")
    if one_axis:
        add("--xlim", type=float, nargs=2, metavar=("LOW", "HIGH"))
        add("--xlabel", metavar="TEXT")
        add("--title", metavar="TEXT")


def plot_keywords(args: Namespace) -> dict[str, Any]:
    """The flags that were given, as keywords of `result.plot()`."""
    import csv

    given = {name: getattr(args, name, None) for name in AS_GIVEN}
    keywords = {name: value for name, value in given.items() if value not in (None, False)}
    if args.no_bands:
        keywords["bands"] = False
    for text in args.label:
        method, equals, label = text.partition("=")
        if not equals:
            raise ValueError(f"--label takes METHOD=TEXT, not {text!r}")
        keywords.setdefault("labels", {})[method] = label
    if args.order:  # A name with a comma goes in double quotes.
        keywords["order"] = next(csv.reader([args.order], skipinitialspace=True))
    return keywords

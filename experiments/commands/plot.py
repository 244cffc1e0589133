"""Draw the saved results in a folder, and in the folders below it, again."""

from pathlib import Path

from experiments.commands.parser import Parser
from experiments.plots.draw import draw
from experiments.results import folders


def main(argv: list[str]) -> None:
    parser = Parser(prog="ppbss plot", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR")
    for folder in folders.find(parser.parse_args(argv).folder):
        print(f"wrote {draw(folder)}")

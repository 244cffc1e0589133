"""The command's flags. This module loads no library."""

import argparse

from experiments.commands.added_methods import CALL_HELP
from experiments.commands.beamform.arguments import option, parse_with_shared_flags
from experiments.commands.beamform.reading import count
from experiments.commands.parser import Parser
from experiments.config.locations import descriptions

SCORES, RANKING, PICTURE = FILES = ("scores.csv", "ranking.csv", "scores.png")
DEFAULT_METHODS = "auto,selfcal,ppbss,worst_case,loaded,smi,das"


def parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="ppbss compare",
        usage="%(prog)s WANTED [INTERFERER] --look DEG [options]",
        description="Add a recording of an interferer to one of a wanted signal, 0, 10 and 20 dB "
        "stronger, and rank methods by how well they recover the wanted waveform. "
        f"Writes {', '.join(FILES)}.",
        epilog="example: ppbss compare talker.npy jammer.npy --look 10 --block 200",
    )
    parser.add_argument(
        "wanted",
        metavar="WANTED",
        help="a recording of the wanted signal alone; for a file per antenna, quote a pattern",
    )
    parser.add_argument(
        "interferer", nargs="?", metavar="INTERFERER", help="one of an interferer alone"
    )
    return parse_with_shared_flags(parser, _add_methods, argv)


def _add_methods(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the methods").add_argument
    add(
        "--methods",
        default=DEFAULT_METHODS,
        metavar="A,B,...",
        help=f"from {', '.join(descriptions('method'))}; all; or your own as "
        "FILE.m or FILE.py:THING (default: %(default)s)",
    )
    add(
        "--method",
        action="append",
        default=[],
        metavar="NAME=FILE",
        help="add your own to those: NAME=FILE.m or NAME=FILE.py:THING; may be repeated",
    )
    add("--call", action="append", default=[], metavar="NAME=CALL", help=CALL_HELP)
    add(
        "--option",
        type=option,
        action="append",
        default=[],
        metavar="METHOD.KEY=VALUE",
        help="an option of one method; may be repeated",
    )
    add("--block", type=count, metavar="N", help="train and score on every N snapshots apart")

"""The command's flags."""

import argparse
import re
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from experiments.commands.beamform.calibrating import add_calibration
from experiments.commands.beamform.geometry import add_array
from experiments.commands.beamform.reading import FILE_HELP, add_reading, count
from experiments.commands.parser import Parser
from experiments.config.catalogue import method_names


def parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="ppbss beamform",
        usage="%(prog)s FILE [FILE ...] --look DEG [options]",
        description="Keep the signal from one direction of a recording and null the interferers. "
        "Writes weights.csv, output.npy, report.json and beampattern.png, and for a sound file "
        "output.wav.",
        epilog="example: ppbss beamform capture.npy --look -15 --spacing 0.45",
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help=FILE_HELP)
    for add_group in (add_array, add_calibration, add_reading, _add_method, add_output):
        add_group(parser)
    return parse_with_options(parser, argv)


def parse_with_options(parser: argparse.ArgumentParser, argv: list[str]) -> argparse.Namespace:
    """Parse flags that may have negative lists for values, and make a dict of --option."""
    args = parser.parse_intermixed_args(_attach_negative_values(argv))
    args.option = dict(args.option)
    return args


def _add_method(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the method").add_argument
    add(
        "--method",
        default="auto",
        metavar="NAME",
        help=f"{', '.join(method_names())}, or your own as file.py:Class (default: %(default)s)",
    )
    add(
        "--option",
        type=option,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="an option of the method; may be repeated",
    )
    add("--block", type=count, metavar="N", help="renew the weights every N snapshots")
    add(
        "--train",
        type=count,
        metavar="N",
        help="the most snapshots to compute one set of weights from (default: up to 50000)",
    )


def add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="DIR", help="the folder (default: a new one under outputs/)")
    add("--overwrite", action="store_true", help="replace earlier results in that folder")
    add("--quiet", action="store_true", help="show no summary and no progress bar")


def _attach_negative_values(argv: list[str]) -> list[str]:
    """Join ``--positions -1,0,1`` with "=", since argparse would take the list for a flag."""
    joined: list[str] = []
    for word in argv:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[\d.:]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def option(text: str) -> tuple[str, Any]:
    """Read a value as a sweep's overrides do, so that ``1e-3``, ``true`` and ``[1,2]`` work."""
    key, equals, value = text.partition("=")
    if not equals or not key.rpartition(".")[2].isidentifier():
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE, such as n_interferers=2")
    try:
        parsed: Any = OmegaConf.to_container(OmegaConf.from_dotlist([f"value={value}"]))
    except Exception as error:  # YAML's errors share no base with OmegaConf's.
        raise argparse.ArgumentTypeError(f"cannot read the value in {text!r}") from error
    return key, None if value == "None" else parsed["value"]

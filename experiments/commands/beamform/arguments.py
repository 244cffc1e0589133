"""The command's flags, most of which `ppbss compare` shares. This module loads no library."""

import argparse
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from experiments.commands.added_methods import CALL_HELP
from experiments.commands.beamform.reading import FILE_HELP, add_reading, count, positive
from experiments.commands.parser import Parser
from experiments.config.locations import descriptions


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
    return parse_with_shared_flags(parser, _add_method, argv)


def parse_with_shared_flags(
    parser: Parser, add_methods: Callable[[Parser], None], argv: list[str]
) -> argparse.Namespace:
    """Add the flags of both commands, and parse. --option becomes a dict."""
    for add_group in (_add_array, _add_calibration, add_reading, add_methods, _add_output):
        add_group(parser)
    args = parser.parse_intermixed_args(_attach_negative_values(argv))
    args.option = dict(args.option)
    if args.calibrate_from is not None and args.calibrate is None:
        raise ValueError("--calibrate-from is a beacon's direction: add --calibrate FILE.")
    return args


def _add_array(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the array")
    add = group.add_argument
    add(
        "--look",
        type=float,
        required=True,
        metavar="DEG",
        help="the wanted signal's direction: from broadside on a line, otherwise the azimuth",
    )
    layout = group.add_mutually_exclusive_group().add_argument
    layout(
        "--spacing",
        type=positive,
        metavar="WAVELENGTHS",
        help="between the sensors of a line (default: a SigMF file's own geometry, or 0.5)",
    )
    layout("--spacing-m", type=positive, metavar="METRES", help="the same, in metres")
    layout(
        "--positions",
        type=_positions,
        metavar="P,P,...",
        help='of each sensor, in wavelengths: along a line, or in a plane as "X,Y;X,Y;..."',
    )
    layout("--positions-m", type=_positions, metavar="P,P,...", help="the same, in metres")
    layout(
        "--ring",
        type=positive,
        metavar="WAVELENGTHS",
        help="the radius of a ring with sensor 0 at azimuth 0, and the rest in rising azimuth",
    )
    layout("--ring-m", type=positive, metavar="METRES", help="the same, in metres")
    add(
        "--frequency",
        type=positive,
        metavar="HZ",
        help="the carrier, for lengths in metres (default: a SigMF recording's own), "
        "or the centre of --bandwidth",
    )
    add("--speed", type=positive, metavar="M/S", help="of the wave (default: that of light)")
    add(
        "--opposite-sign",
        action="store_true",
        help="I and Q are swapped, or the phases have the other sign: on a line, "
        "exp(+j 2 pi p sin(angle))",
    )


def _add_calibration(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("calibration").add_argument
    add(
        "--calibrate",
        action="append",
        metavar="FILE",
        help="a recording of one noise source on every channel, which gives their gains, phases "
        "and lags; for a file per antenna, repeat the flag or quote a pattern such as 'cal*.cf32'",
    )
    add(
        "--calibrate-from",
        type=float,
        metavar="DEG",
        help="that source is a beacon in this direction, and not wired to the channels",
    )


def _add_method(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the method").add_argument
    add(
        "--method",
        default="auto",
        metavar="NAME",
        help=f"{', '.join(descriptions('method'))}, or your own as FILE.m or FILE.py:THING, "
        "with NAME= before it to name it (default: %(default)s)",
    )
    add("--call", metavar="CALL", help=CALL_HELP)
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


def _add_output(parser: argparse.ArgumentParser) -> None:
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
    from experiments.config.loading import read_value

    key, equals, value = text.partition("=")
    if not equals or not key.rpartition(".")[2].isidentifier():
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE, such as n_interferers=2")
    try:
        parsed = read_value(value)
    except Exception as error:  # YAML's errors share no base with OmegaConf's.
        raise argparse.ArgumentTypeError(f"cannot read the value in {text!r}") from error
    return key, None if value == "None" else parsed


def _positions(text: str) -> list[Any]:
    rows = text.translate(str.maketrans("[](),", "     ")).strip("; ").split(";")
    with suppress(ValueError):
        values = [[float(word) for word in row.split()] for row in rows]
        if len(rows) == 1:
            return values[0]
        if all(len(pair) == 2 for pair in values):
            return values
    raise argparse.ArgumentTypeError(
        f"{text!r} is not a list of numbers, such as 0,0.5,1.25, "
        'nor of pairs, such as "0,0;0.5,0;0,0.5"'
    )

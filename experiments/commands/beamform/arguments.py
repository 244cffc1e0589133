"""The command's flags."""

import argparse
import math
import re
import shlex
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from omegaconf import OmegaConf

from experiments.commands.parser import Parser
from experiments.config.catalogue import method_names
from ppbss.checks import check_angle
from ppbss.recordings.errors import Setting
from ppbss.recordings.shaping import IQLayout, SensorsIn


def parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="ppbss beamform",
        usage="%(prog)s FILE --look DEG [options]",
        description="Keep the signal from one direction of a recording and null the interferers. "
        "Writes weights.csv, output.npy, report.json and beampattern.png.",
        epilog="example: ppbss beamform capture.npy --look -15 --spacing 0.45",
    )
    parser.add_argument(
        "file", metavar="FILE", help="a .npy, .npz, .mat, .csv, .tsv, .txt or SigMF recording"
    )
    parser.add_argument(
        "--look",
        type=float,
        required=True,
        metavar="DEG",
        help="the wanted signal's direction, in degrees from broadside",
    )
    for add_group in (_add_array, _add_reading, _add_method, _add_output):
        add_group(parser)
    args = parser.parse_args(_attach_negative_values(argv))
    check_angle("--look", args.look)
    args.option = dict(args.option)
    return args


def as_flag(setting: Setting) -> str:
    """Spell a reading option so that it can be pasted into a shell."""
    flag = f"--{setting.name.replace('_', '-')}"
    if setting.value is ... or setting.value is True:
        return flag
    return f"{flag} {shlex.quote(str(setting.value))}"


def _add_array(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the array")
    layout = group.add_mutually_exclusive_group().add_argument
    layout(
        "--spacing", type=_positive, metavar="WAVELENGTHS", help="between sensors (default: 0.5)"
    )
    layout("--spacing-m", type=_positive, metavar="METRES", help="the same, in metres")
    layout("--positions", type=_numbers, metavar="P,P,...", help="of each sensor, in wavelengths")
    layout("--positions-m", type=_numbers, metavar="P,P,...", help="the same, in metres")
    add = group.add_argument
    add(
        "--frequency",
        type=_positive,
        metavar="HZ",
        help="the carrier, for lengths in metres (default: a SigMF recording's own)",
    )
    add("--speed", type=_positive, metavar="M/S", help="of the wave (default: that of light)")
    add(
        "--opposite-sign",
        action="store_true",
        help="the data's steering vectors are exp(+j 2 pi p sin(angle)), not exp(-j ...)",
    )


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file").add_argument
    add("--variable", metavar="NAME", help="the array to read from a .mat or .npz file")
    add("--index", metavar="I,:,:", help="the part of it to read, as in numpy, counting from 0")
    add("--sensors", type=_count, metavar="N", help="how many (default: the shorter axis)")
    add("--sensors-in", choices=get_args(SensorsIn), help="where they are in a square matrix")
    add("--iq", choices=get_args(IQLayout), help="how real numbers pair up into complex ones")
    add("--drop-nonfinite", action="store_true", help="drop snapshots with a NaN or an infinity")


def _add_method(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the method").add_argument
    add(
        "--method",
        default="selfcal",
        metavar="NAME",
        help=f"{', '.join(method_names())}, or your own as file.py:Class (default: %(default)s)",
    )
    add(
        "--option",
        type=_option,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="an option of the method; may be repeated",
    )
    add("--block", type=_count, metavar="N", help="renew the weights every N snapshots")
    add(
        "--train",
        type=_count,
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


def _positive(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0, such as 0.5 or 2.4e9")


def _count(text: str) -> int:
    with suppress(ValueError):
        if float(text) >= 1 and float(text).is_integer():
            return int(float(text))
    raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")


def _numbers(text: str) -> list[float]:
    with suppress(ValueError):
        return [float(word) for word in text.strip("[]() ").replace(",", " ").split()]
    raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers, such as 0,0.5,1.25")


def _option(text: str) -> tuple[str, Any]:
    """Read a value as a sweep's overrides do, so that ``1e-3``, ``true`` and ``[1,2]`` work."""
    key, equals, value = text.partition("=")
    if not equals or not key.isidentifier():
        raise argparse.ArgumentTypeError(f"{text!r} is not KEY=VALUE, such as n_interferers=2")
    try:
        parsed: Any = OmegaConf.to_container(OmegaConf.from_dotlist([f"value={value}"]))
    except Exception as error:  # YAML's errors share no base with OmegaConf's.
        raise argparse.ArgumentTypeError(f"cannot read the value in {text!r}") from error
    return key, None if value == "None" else parsed["value"]

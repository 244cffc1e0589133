"""The flags that say how to read a recording, for every command that reads one."""

import argparse
import math
import shlex
from contextlib import suppress
from dataclasses import fields
from typing import get_args

from ppbss.recordings.errors import Setting
from ppbss.recordings.options import IQLayout, Options, SensorsIn

FILE_HELP = (
    "a recording (NumPy, MATLAB, HDF5, SigMF, KrakenSDR, raw I/Q, WAV, FLAC or text), "
    "or a file for each antenna"
)


def add_reading(parser: argparse.ArgumentParser) -> None:
    """Add the reading flags. The command defines --frequency, which the array needs too."""
    add = parser.add_argument_group("reading the files").add_argument
    add("--variable", metavar="NAME", help="the array or recording to read from a file of several")
    add("--index", metavar="I,:,:", help="the part of it to read, as in numpy, counting from 0")
    add("--format", metavar="TYPE", help="of raw samples, as in SigMF: cf32, ci16, cu8, ri16_be")
    add("--sensors", type=count, metavar="N", help="how many are stored (default: shorter axis)")
    add("--sensors-in", choices=get_args(SensorsIn), help="where they are in a square matrix")
    add("--channels", metavar="C,C,...", help="the ones to use, in the array's order, from 0")
    add("--iq", choices=get_args(IQLayout), help="how real numbers pair up into complex ones")
    add(
        "--bandwidth",
        type=positive,
        metavar="HZ",
        help="of the band around --frequency to take from real-valued samples",
    )
    add("--sample-rate", type=positive, metavar="HZ", help="if the file does not give it")
    add("--drop-nonfinite", action="store_true", help="drop snapshots with a NaN or an infinity")
    add("--remove-dc", action="store_true", help="subtract each sensor's mean, a DC offset")


def reading_options(args: argparse.Namespace) -> Options:
    """Gather the reading flags for the library."""
    return Options(**{field.name: getattr(args, field.name) for field in fields(Options)})


def as_flag(setting: Setting) -> str:
    """Spell a reading option so that it can be pasted into a shell."""
    flag = f"--{setting.name.replace('_', '-')}"
    if setting.value is ... or setting.value is True:
        return flag
    return f"{flag} {shlex.quote(str(setting.value))}"


def positive(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0, such as 0.5 or 2.4e9")


def count(text: str) -> int:
    with suppress(ValueError):
        if float(text) >= 1 and float(text).is_integer():
            return int(float(text))
    raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")

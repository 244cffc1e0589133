"""The ways in which a user's code can fail, and how a failure is put on one line."""

import traceback
from pathlib import Path

# What a user's code may raise. Its `sys.exit()` must not end our run as if all were well.
FAULTS = (Exception, SystemExit)


class CannotRun(ValueError):
    """A fault that would fail every trial, and so ends the run."""


class WeightsError(ValueError):
    """A method returned something that cannot serve as weights."""


class MatlabError(Exception):
    """What a MATLAB function raised, with its file and line."""


class JobError(Exception):
    """What a job folder's function raised on one trial."""


def describe(error: BaseException, path: str = "") -> str:
    """An exception on one line, with its place if it passed through the file at `path`."""
    text = f"{type(error).__name__}: {' '.join(str(error).split())}".removesuffix(": ")
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
    return f"{text} ({Path(path).name}, line {lines[-1]})" if lines else text

"""Calling code that may be a user's, and so may raise or return anything."""

import traceback
from pathlib import Path


def describe(error: BaseException, path: str = "") -> str:
    """An exception on one line, with its place if it passed through the file at `path`."""
    text = f"{type(error).__name__}: {' '.join(str(error).split())}"
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
    return f"{text} ({Path(path).name}, line {lines[-1]})" if lines else text

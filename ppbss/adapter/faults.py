"""Calling code that may be a user's, and so may raise or return anything."""

import traceback
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ppbss.types import Complex

# What a user's code may raise. Its `sys.exit()` must not end our run as if all were well.
FAULTS = (Exception, SystemExit)


class CannotRun(ValueError):
    """A fault that would fail every trial, and so ends the run."""


class MatlabError(Exception):
    """What a MATLAB function raised, with its file and line."""


def usable_weights(returned: ArrayLike, shape: tuple[int, ...]) -> Complex:
    """What a method returned, as complex weights of this shape. ValueError says why not."""
    weights = np.asarray(returned, dtype=complex)
    if weights.shape != shape:
        raise ValueError(f"weights have shape {weights.shape}, not {shape}")
    if not (np.isfinite(weights).all() and weights.any(axis=-1).all()):
        raise ValueError("weights are NaN, infinite or all zero")
    return weights


def describe(error: BaseException, path: str = "") -> str:
    """An exception on one line, with its place if it passed through the file at `path`."""
    text = f"{type(error).__name__}: {' '.join(str(error).split())}".removesuffix(": ")
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
    return f"{text} ({Path(path).name}, line {lines[-1]})" if lines else text


def flattened(weights: Complex) -> Complex:
    """A row or a column as a plain vector. Any other shape stays, to be refused."""
    return weights.ravel() if weights.ndim == 2 and 1 in weights.shape else weights

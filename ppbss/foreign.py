"""Calling code that may be a user's, and so may raise or return anything."""

import inspect
import traceback
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ppbss.array import SensorArray
from ppbss.auto import Auto
from ppbss.types import Complex


def explained_weights(
    method: Any, x: Complex, array: SensorArray, look: float, place: str
) -> tuple[Complex, str | None]:
    """Any method's weights for a copy of x (L, K), and the evidence that it used, if it says.

    Every failure is a ValueError. One that the method raises itself is a refusal, and stays as is.
    """
    try:
        if type(method) is Auto:  # A user's `explain` may mean anything, even in a subclass.
            explanation = method.explain(x.copy(), array, look)
            returned, evidence = explanation.weights, str(explanation.evidence)
        else:
            returned, evidence = method.weights(x.copy(), array, look), None
    except (ValueError, MemoryError):
        raise
    except Exception as error:
        source = getattr(inspect.getmodule(method), "__file__", "")
        raise ValueError(f"the method failed on {place}: {describe(error, source)}") from error
    try:
        return usable_weights(returned, (len(x),)), evidence
    except (TypeError, ValueError) as error:
        raise ValueError(f"the method failed on {place}: {error}") from error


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
    text = f"{type(error).__name__}: {' '.join(str(error).split())}"
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
    return f"{text} ({Path(path).name}, line {lines[-1]})" if lines else text

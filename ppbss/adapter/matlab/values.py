"""Inputs and options as `scipy.io.savemat` should write them for MATLAB."""

import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ppbss.adapter.inputs import OF_EACH_TRIAL


def matlab_inputs(values: Mapping[str, Any]) -> dict[str, Any]:
    """A batch's inputs as doubles, with the trial as the last axis.

    `a` and a line's `positions` are columns. `interferers` and a trial's `reference` are rows.
    """
    shaped = {}
    for name, value in values.items():
        value = np.asarray(value, dtype=complex if np.iscomplexobj(value) else float)
        if name in OF_EACH_TRIAL:
            value = np.moveaxis(value[:, None] if name == "reference" else value, 0, -1)
        elif name in ("a", "positions"):
            value = value.reshape(len(value), -1)
        shaped[name] = np.atleast_2d(value)
    return shaped


def utf8_bytes(text: str) -> np.ndarray:
    """Text for ppbss_serve.m, which takes every array of bytes for UTF-8."""
    return np.frombuffer(text.encode(errors="surrogateescape"), dtype=np.uint8)


def to_matlab(name: str, value: Any, text: Callable[[str], Any] = utf8_bytes) -> Any:
    """The option `name` as doubles, logicals, cells and structs. Text goes through `text`."""
    if isinstance(value, str | os.PathLike):
        return text(os.fspath(value))
    if isinstance(value, Mapping):
        return {str(key): to_matlab(name, item, text) for key, item in value.items()}
    try:
        numbers = np.asarray(np.empty((0, 0)) if value is None else value)
    except ValueError:  # A ragged list.
        numbers = np.array(None)
    if numbers.dtype.kind in "biufc":
        return numbers.astype({"b": bool, "c": complex}.get(numbers.dtype.kind, float))
    if isinstance(value, list | tuple):
        return cell([to_matlab(name, item, text) for item in value])
    raise ValueError(f"the option {name} cannot go to MATLAB, as it is a {type(value).__name__}")


def cell(items: list[Any]) -> np.ndarray:
    """A cell array of one row."""
    row = np.empty((1, len(items)), dtype=object)
    for index, item in enumerate(items):
        row[0, index] = item
    return row

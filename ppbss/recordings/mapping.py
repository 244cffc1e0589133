"""Raw samples in a file, read through short-lived memory maps.

Mapped pages count as memory in use, and the system may map megabytes around each byte that is
touched. So no map outlives a read, and none is read across more than `_WINDOW_BYTES`.
"""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ppbss.recordings.errors import RecordingError
from ppbss.recordings.stored import Key, Stored, Values

_WINDOW_BYTES = 2**26


def mapped(
    path: Path,
    dtype: np.dtype[Any],
    shape: tuple[int, ...],
    offset: int,
    order: Literal["C", "F"] = "C",
) -> Stored:
    """Describe the samples that start `offset` bytes into a file."""
    needed, present = offset + math.prod(shape) * dtype.itemsize, path.stat().st_size
    if present < needed:
        raise RecordingError(
            f"the file is cut short: it has {present:,} of {needed:,} bytes. Copy or save it again."
        )

    def fetch(key: Key) -> Values:
        def view() -> Values:
            return np.memmap(path, dtype, "r", offset, shape, order)[key]

        values = np.empty_like(view(), subok=False)
        _copy(view, values)
        return values

    return Stored(shape, dtype, fetch)


def _copy(view: Callable[[], Values], target: Values) -> None:
    """Copy from a fresh map, in halves if the piece spans too much of the file."""
    source = view()
    spans = (np.array(source.shape) - 1) * source.strides
    if spans.sum() <= _WINDOW_BYTES:
        target[...] = source
        return
    axis = int(spans.argmax())
    middle = source.shape[axis] // 2
    for half in (slice(middle), slice(middle, None)):
        key = (slice(None),) * axis + (half,)
        _copy(partial(_part, view, key), target[key])


def _part(view: Callable[[], Values], key: Key) -> Values:
    return view()[key]

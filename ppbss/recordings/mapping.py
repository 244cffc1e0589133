"""Raw samples in a file, read through short-lived memory maps.

Mapped pages count as memory in use, and the system may map megabytes around each byte that is
touched. So no map outlives a read, and none is read across more than `_WINDOW_BYTES`.
"""

import math
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ppbss.recordings.errors import RecordingError
from ppbss.recordings.limits import check_unpacking
from ppbss.recordings.stored import Key, Stored, Values, in_memory

PIECE_BYTES = 2**20
_WINDOW_BYTES = 2**26
_PARKED_BYTES = 2**23


@dataclass(frozen=True)
class Content:
    """The bytes of a file or of an archive's member, on disk or unpacked into memory."""

    holder: Path | bytearray
    start: int
    size: int

    @classmethod
    def of(cls, path: Path) -> "Content":
        return cls(path, 0, path.stat().st_size)

    def pieces(self) -> Iterator[bytes | bytearray]:
        """Yield all the bytes in order, a piece at a time."""
        if not isinstance(self.holder, Path):
            yield self.holder
            return
        with self.holder.open("rb") as file:
            file.seek(self.start)
            for done in range(0, self.size, PIECE_BYTES):
                yield file.read(min(PIECE_BYTES, self.size - done))


def mapped(
    content: Content,
    dtype: np.dtype[Any],
    shape: tuple[int, ...],
    offset: int,
    order: Literal["C", "F"] = "C",
) -> Stored:
    """Describe the samples that start `offset` bytes into `content`."""
    needed, present = offset + math.prod(shape) * dtype.itemsize, content.size
    if present < needed:
        raise RecordingError(
            f"the file is cut short: it has {present:,} of {needed:,} bytes. Copy or save it again."
        )
    holder = content.holder
    if not isinstance(holder, Path):
        return in_memory(np.ndarray(shape, dtype, holder, offset, order=order))

    whole = partial(np.memmap, holder, dtype, "r", content.start + offset, shape, order)
    return Stored(shape, dtype, partial(_fetch, whole))


def assembled(
    shape: tuple[int, ...], dtype: np.dtype[Any], pieces: Iterable[tuple[Key, Values]]
) -> Stored:
    """Describe an array that arrives in pieces. A large one goes to a nameless temporary file."""
    size = math.prod(shape) * dtype.itemsize
    if size < _PARKED_BYTES or size > shutil.disk_usage(tempfile.gettempdir()).free // 2:
        check_unpacking(size, size)
        values = np.empty(shape, dtype)
        for key, piece in pieces:
            values[key] = piece
        return Stored(shape, dtype, lambda key: values[key].copy())
    file = tempfile.TemporaryFile()  # noqa: SIM115
    whole = partial(np.memmap, file, dtype, "r+", 0, shape)
    weakref.finalize(whole, file.close)
    file.truncate(size)
    for key, piece in pieces:
        # A piece may be spread over the whole file, as a column is.
        step = max(_WINDOW_BYTES // whole()[key].strides[0], 1)
        for first in range(0, len(piece), step):
            whole()[key][first : first + step] = piece[first : first + step]
    return Stored(shape, dtype, partial(_fetch, whole))


def _fetch(whole: Callable[[], Values], key: Key) -> Values:
    view = partial(_part, whole, key)
    untouched = view()
    values = np.empty_like(untouched, subok=False)
    _copy(view, untouched.strides, values)
    return values


def parked(values: Values) -> Callable[[], Values]:
    """Move a large array to a nameless temporary file, and return a function that maps it."""
    if values.nbytes < _PARKED_BYTES:
        return lambda: values
    try:
        with ExitStack() as stack:
            file = stack.enter_context(tempfile.TemporaryFile())
            file.write(np.ascontiguousarray(values).data)
            file.flush()
            view = partial(np.memmap, file, values.dtype, "r", 0, values.shape)
            weakref.finalize(view, stack.pop_all().close)
            return view
    except OSError:  # With no room on disk, it stays where it is.
        return lambda: values


def _copy(view: Callable[[], Values], strides: tuple[int, ...], target: Values) -> None:
    """Copy from a fresh map, in halves if the piece spans too much of the file."""
    spans = (np.array(target.shape) - 1) * strides
    if spans.sum() <= _WINDOW_BYTES:
        target[...] = view()
        return
    axis = int(spans.argmax())
    middle = target.shape[axis] // 2
    for half in (slice(middle), slice(middle, None)):
        key = (slice(None),) * axis + (half,)
        _copy(partial(_part, view, key), strides, target[key])


def _part(view: Callable[[], Values], key: Key) -> Values:
    return view()[key]

"""An array as a file holds it, before anything is known about its axes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ppbss.recordings.description import Description

Key = tuple[int | slice, ...]
Values = NDArray[Any]

_SPAN_SAMPLES = 2**21
_PART_NAMES = (("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q"))


@dataclass(frozen=True)
class Stored:
    """An array that is fetched piece by piece, so that it need not fit in memory."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    fetch: Callable[[Key], Values]
    sensor_axis: int | None = None
    """The sensors' axis, if the file's format fixes it."""
    description: Description = field(default_factory=Description)
    notes: tuple[str, ...] = ()
    """What the reader decided, for the summary."""
    picks: tuple[range, ...] | None = None
    """Which of the file's indices each axis holds, if an index has cut it."""
    is_link: bool = False
    """Whether this name is only a link to an array."""

    @property
    def is_complex(self) -> bool:
        """Whether the values are complex numbers, or records of a real and an imaginary part."""
        return self.dtype.kind == "c" or _part_names(self.dtype) is not None

    @property
    def is_numeric(self) -> bool:
        """Whether the values are numbers at all."""
        return self.is_complex or self.dtype.kind in "iuf"

    @property
    def n_long_axes(self) -> int:
        """0 for a single value, 1 for a row or a column, and 2 or more for a matrix."""
        return sum(length > 1 for length in self.shape)

    def read(self, key: Key) -> Values:
        """Fetch a piece, joining records into complex numbers."""
        values = self.fetch(key)
        if names := _part_names(values.dtype):
            return join_parts(values[names[0]], values[names[1]])
        return values


def in_memory(values: Values) -> Stored:
    """Describe an array that is already loaded."""
    return Stored(values.shape, values.dtype, values.__getitem__)


def from_rows(
    shape: tuple[int, int], dtype: np.dtype[Any], rows: Callable[[int, int], Values]
) -> Stored:
    """Describe snapshots × channels, of which ``rows(start, stop)`` reads consecutive ones."""

    def fetch(key: Key) -> Values:
        wanted = range(shape[0])[key[0]]
        if isinstance(wanted, int):
            return rows(wanted, wanted + 1)[0, key[1]]
        # The rows that a step skips, and the channels left out, are read too.
        count = max(_SPAN_SAMPLES // (shape[1] * wanted.step), 1)
        spans = (wanted[first : first + count] for first in range(0, len(wanted), count))
        pieces = [rows(span[0], span[-1] + 1)[:: span.step, key[1]] for span in spans]
        return pieces[0] if len(pieces) == 1 else np.concatenate(pieces)

    return Stored(shape, dtype, fetch, sensor_axis=1)


def complex_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Return single precision where it holds `dtype` exactly, and double otherwise."""
    return np.dtype(np.complex64 if np.can_cast(dtype, np.complex64) else np.complex128)


def join_parts(real: Values, imaginary: Values) -> Values:
    """Make complex numbers. Unlike ``real + 1j * imaginary``, it is quiet about infinities."""
    joined = real.astype(complex_type(real.dtype))
    joined.imag = imaginary
    return joined


def _part_names(dtype: np.dtype[Any]) -> tuple[str, str] | None:
    names = {name.lower(): name for name in dtype.names or () if dtype[name].kind in "iuf"}
    for real, imaginary in _PART_NAMES:
        if names.keys() == {real, imaginary}:
            return names[real], names[imaginary]
    return None

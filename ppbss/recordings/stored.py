"""An array as a file holds it, before anything is known about its axes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Key = tuple[int | slice, ...]
Values = NDArray[Any]

_PART_NAMES = (("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q"))


@dataclass(frozen=True)
class Stored:
    """An array that is fetched piece by piece, so that it need not fit in memory."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    fetch: Callable[[Key], Values]
    sensor_axis: int | None = None
    """Set where the file itself says which axis the sensors are on."""
    frequency_hz: float | None = None
    notes: tuple[str, ...] = ()
    """What the reader decided, for the summary."""

    @property
    def is_complex(self) -> bool:
        """Whether the values are complex numbers, or records of a real and an imaginary part."""
        return self.dtype.kind == "c" or _part_names(self.dtype) is not None

    @property
    def is_numeric(self) -> bool:
        """Whether the values are numbers at all."""
        return self.is_complex or self.dtype.kind in "iuf"

    def read(self, key: Key) -> Values:
        """Fetch a piece, joining records into complex numbers."""
        values = self.fetch(key)
        if names := _part_names(values.dtype):
            return join_parts(values[names[0]], values[names[1]])
        return values


def in_memory(values: Values) -> Stored:
    """Describe an array that is already loaded."""
    return Stored(values.shape, values.dtype, values.__getitem__)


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

"""The array model."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ppbss.checks import check_count, check_number
from ppbss.types import Complex, Real


class LinearArray:
    """Sensors on a line, at `positions` in wavelengths. Immutable and hashable.

    >>> LinearArray.uniform(4).positions
    array([0. , 0.5, 1. , 1.5])
    """

    def __init__(self, positions: ArrayLike) -> None:
        values = np.asarray(positions)
        if values.dtype.kind not in "iuf" or values.ndim != 1 or values.size < 2:
            raise ValueError("positions must be a flat list of at least 2 real numbers")
        if not np.isfinite(values).all():
            raise ValueError("positions must be finite")
        if np.unique(values).size < values.size:
            raise ValueError("two sensors have the same position")
        self._bytes = values.astype(float).tobytes()

    @classmethod
    def uniform(cls, sensors: int, spacing: float = 0.5) -> "LinearArray":
        """Equally spaced sensors, `spacing` wavelengths apart, with the first at zero."""
        check_count("sensors", sensors, 2)
        check_number("spacing", spacing, 0, above=True)
        return cls(spacing * np.arange(sensors))

    @property
    def positions(self) -> Real:
        return np.frombuffer(self._bytes)

    @property
    def n_sensors(self) -> int:
        return self.positions.size

    @property
    def spacing(self) -> float | None:
        """The step from each sensor to the next, or None if the steps differ."""
        return self._spacing

    @cached_property
    def _spacing(self) -> float | None:
        steps = np.diff(self.positions)
        return float(steps.mean()) if np.allclose(steps, steps[0], rtol=1e-12, atol=0) else None

    def steering(self, angles: ArrayLike) -> Complex:
        """a(θ) = exp(−j 2π p sin θ) / √L for degrees from broadside: (...) -> (..., L)."""
        sines = np.sin(np.radians(np.asarray(angles, dtype=float)))
        return np.exp(-2j * np.pi * (sines[..., None] * self.positions)) / np.sqrt(self.n_sensors)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LinearArray) and self._bytes == other._bytes

    def __hash__(self) -> int:
        return hash(self._bytes)

    def __repr__(self) -> str:
        return f"LinearArray({self.positions.tolist()})"

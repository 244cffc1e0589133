"""The array model: sensors on a line, or anywhere in a plane."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ppbss.checks import check_angle, check_azimuth, check_count, check_number
from ppbss.types import Complex, Indices, Mask, Real


class SensorArray(ABC):
    """What lines and planar arrays share. Immutable and hashable. Angles are in degrees."""

    # Whether directions run round a full circle, or from −90° to 90°.
    all_round: ClassVar[bool]

    def __init__(self, name: str, coordinates: Real) -> None:
        if not np.isfinite(coordinates).all():
            raise ValueError(f"{name} must be finite")
        if len(np.unique(coordinates, axis=0)) < len(coordinates):
            raise ValueError("two sensors have the same position")
        self._bytes = coordinates.astype(float).tobytes()

    @property
    @abstractmethod
    def xy(self) -> Real:
        """The sensors' coordinates in wavelengths: (L, 2)."""

    @property
    @abstractmethod
    def n_sensors(self) -> int: ...

    @property
    def spacing(self) -> float | None:
        """The step from each sensor to the next on a uniform line, and otherwise None."""
        return None

    @abstractmethod
    def steering(self, angles: ArrayLike) -> Complex:
        """Unit-norm vectors: (...) -> (..., L)."""

    @abstractmethod
    def subset(self, sensors: Indices | Mask) -> Self:
        """The array of these sensors alone, in this order."""

    @abstractmethod
    def separation(self, first: ArrayLike, second: ArrayLike) -> Real:
        """How far apart directions are to this array, in the units of `spectra.beamwidth`."""

    @classmethod
    def check_direction(cls, name: str, value: Any) -> None:
        """Require an angle that is a direction for this kind of array."""
        (check_azimuth if cls.all_round else check_angle)(name, value)

    @staticmethod
    def difference(first: ArrayLike, second: ArrayLike = 0.0) -> Real:
        """first − second the short way round, from −180° to 180°."""
        turn = np.subtract(first, second)
        return turn - 360 * np.rint(turn / 360)

    def phase_slopes(self, angles: ArrayLike) -> Real:
        """The derivative of each sensor's phase by the direction, in radians: (...) -> (..., L)."""
        return 2 * np.pi * _along(self.xy, np.add(angles, 90))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, SensorArray)
            and self.all_round == other.all_round
            and self._bytes == other._bytes
        )

    def __hash__(self) -> int:
        return hash(self._bytes)


class LinearArray(SensorArray):
    """Sensors on a line, at `positions` in wavelengths. Directions are degrees from broadside.

    Its vectors are those of the planar array at (0, −positions).

    >>> LinearArray.uniform(4).positions
    array([0. , 0.5, 1. , 1.5])
    """

    all_round = False

    def __init__(self, positions: ArrayLike) -> None:
        values = np.asarray(positions)
        if values.dtype.kind not in "iuf" or values.ndim != 1 or values.size < 2:
            raise ValueError("positions must be a flat list of at least 2 real numbers")
        super().__init__("positions", values)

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
    def xy(self) -> Real:
        return np.stack([np.zeros(self.n_sensors), 0 - self.positions], axis=-1)

    @property
    def n_sensors(self) -> int:
        return self.positions.size

    @property
    def spacing(self) -> float | None:
        return self._spacing

    @cached_property
    def _spacing(self) -> float | None:
        steps = np.diff(self.positions)
        return float(steps.mean()) if np.allclose(steps, steps[0], rtol=1e-12, atol=0) else None

    def steering(self, angles: ArrayLike) -> Complex:
        """a(θ) = exp(−j 2π p sin θ) / √L for degrees from broadside: (...) -> (..., L)."""
        sines = np.sin(np.radians(np.asarray(angles, dtype=float)))
        return np.exp(-2j * np.pi * (sines[..., None] * self.positions)) / np.sqrt(self.n_sensors)

    def subset(self, sensors: Indices | Mask) -> Self:
        return type(self)(self.positions[sensors])

    def separation(self, first: ArrayLike, second: ArrayLike) -> Real:
        return np.abs(np.sin(np.radians(first)) - np.sin(np.radians(second)))

    def __repr__(self) -> str:
        return f"LinearArray({self.positions.tolist()})"


class PlanarArray(SensorArray):
    """Sensors in a plane, at `xy` (sensors, 2) in wavelengths.

    Directions are azimuths in that plane, in degrees anticlockwise from +x.

    >>> PlanarArray.ring(4, radius=0.25).xy.round(2).tolist()[:2]
    [[0.25, 0.0], [0.0, 0.25]]
    """

    all_round = True

    def __init__(self, xy: ArrayLike) -> None:
        values = np.asarray(xy)
        if values.dtype.kind not in "iuf" or values.shape[1:] != (2,) or len(values) < 2:
            hint = "; pass its transpose" if values.ndim == 2 and len(values) == 2 else ""
            raise ValueError(
                "xy must hold the positions of at least 2 sensors as rows of two real numbers, "
                f"not {values.dtype} of shape {values.shape}{hint}"
            )
        super().__init__("the positions in xy", values)

    @classmethod
    def ring(cls, sensors: int, radius: float) -> "PlanarArray":
        """Evenly spaced on a circle: the first on +x, and the rest anticlockwise."""
        check_count("sensors", sensors, 2)
        check_number("radius", radius, 0, above=True)
        turns = 2 * np.pi * np.arange(sensors) / sensors
        return cls(radius * np.stack([np.cos(turns), np.sin(turns)], axis=-1))

    @property
    def xy(self) -> Real:
        return np.frombuffer(self._bytes).reshape(-1, 2)

    @property
    def n_sensors(self) -> int:
        return len(self.xy)

    def steering(self, angles: ArrayLike) -> Complex:
        """a(φ) = exp(+j 2π (x cos φ + y sin φ)) / √L for azimuths in degrees: (...) -> (..., L)."""
        return np.exp(2j * np.pi * _along(self.xy, angles)) / np.sqrt(self.n_sensors)

    def subset(self, sensors: Indices | Mask) -> Self:
        return type(self)(self.xy[sensors])

    def separation(self, first: ArrayLike, second: ArrayLike) -> Real:
        """The chord between the directions, foreshortened along the array's narrower axis."""
        _, extents, axes = np.linalg.svd(self.xy - self.xy.mean(axis=0), full_matrices=False)
        axes *= extents[:, None] / extents[0]
        return np.linalg.norm(_along(axes, first) - _along(axes, second), axis=-1)

    def __repr__(self) -> str:
        return f"PlanarArray({self.xy.tolist()})"


def require_uniform_line(method: str, array: SensorArray) -> None:
    """Raise ValueError, in the name of `method`, for any other array."""
    if array.all_round:
        raise ValueError(f"{method} needs a uniform line of sensors, and this is a planar array")
    if array.spacing is None:
        raise ValueError(f"{method} needs a uniform line, and these sensors are unevenly spaced")


def _along(points: Real, angles: ArrayLike) -> Real:
    """How far each of the points (N, 2) lies towards each azimuth: (...) -> (..., N)."""
    radians = np.radians(np.asarray(angles, dtype=float))[..., None]
    return np.cos(radians) * points[:, 0] + np.sin(radians) * points[:, 1]

"""The array model: sensors on a line, or anywhere in a plane."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ppbss.checks import check_angle, check_azimuth, check_count, check_number
from ppbss.types import Complex, Indices, Mask, Real


class SensorArray(ABC):
    """The base class of line and planar arrays, which are immutable and hashable."""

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
        """The sensors' coordinates in wavelengths, of shape (sensors, 2)."""

    @property
    @abstractmethod
    def n_sensors(self) -> int:
        """The number of sensors, L."""

    @property
    def spacing(self) -> float | None:
        """The step between sensors in wavelengths on a uniform line, and None on other arrays."""
        return None

    @abstractmethod
    def steering(self, angles: ArrayLike) -> Complex:
        """Return the unit-norm steering vectors (..., L) of the directions (...), in degrees."""

    @abstractmethod
    def subset(self, sensors: Indices | Mask) -> Self:
        """Return the array that has only the given sensors, in the given order."""

    @abstractmethod
    def separation(self, first: ArrayLike, second: ArrayLike) -> Real:
        """Return the distance between directions, in the units of `spectra.beamwidth`."""

    @classmethod
    def check_direction(cls, name: str, value: Any) -> None:
        """Check that a value is a valid direction for this kind of array.

        Parameters
        ----------
        name : str
            What the error message calls the value.
        value : float
            The direction in degrees.

        Raises
        ------
        ValueError
            Unless the value is a number within ±90 on a line, or within ±360 on a planar array.
        """
        (check_azimuth if cls.all_round else check_angle)(name, value)

    @staticmethod
    def difference(first: ArrayLike, second: ArrayLike = 0.0) -> Real:
        """Subtract two angles, taking the shorter way round the circle.

        Parameters
        ----------
        first, second : array_like
            Angles in degrees, whose shapes must broadcast. `second` is 0 by default.

        Returns
        -------
        difference : ndarray
            first − second in degrees, from −180 to 180.
        """
        turn = np.subtract(first, second)
        return turn - 360 * np.rint(turn / 360)

    def phase_slopes(self, angles: ArrayLike) -> Real:
        """Differentiate each sensor's phase with respect to the direction of arrival.

        Parameters
        ----------
        angles : array_like of shape (...)
            The directions in degrees.

        Returns
        -------
        slopes : ndarray of shape (..., sensors)
            The derivatives, in radians of phase per radian of direction.
        """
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
    """An array of sensors on a line.

    Directions are in degrees from broadside, from −90 to 90. The steering vectors equal those of a
    `PlanarArray` with its sensors at (0, −positions). The array is immutable and hashable.

    Parameters
    ----------
    positions : array_like of shape (sensors,)
        The positions along the line, in wavelengths. There must be at least 2, all different.

    Examples
    --------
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
        """Make a uniform linear array.

        Parameters
        ----------
        sensors : int
            The number of sensors, at least 2.
        spacing : float, default=0.5
            The distance between neighbouring sensors, in wavelengths.

        Returns
        -------
        array : LinearArray
            The array, with its first sensor at position 0.
        """
        check_count("sensors", sensors, 2)
        check_number("spacing", spacing, 0, above=True)
        return cls(spacing * np.arange(sensors))

    @property
    def positions(self) -> Real:
        """The sensors' positions along the line in wavelengths, of shape (sensors,)."""
        return np.frombuffer(self._bytes)

    @property
    def xy(self) -> Real:
        """The sensors' coordinates (0, −position) in wavelengths, of shape (sensors, 2)."""
        return np.stack([np.zeros(self.n_sensors), 0 - self.positions], axis=-1)

    @property
    def n_sensors(self) -> int:
        """The number of sensors, L."""
        return self.positions.size

    @property
    def spacing(self) -> float | None:
        """The step from each sensor to the next in wavelengths, or None if the steps differ."""
        return self._spacing

    @cached_property
    def _spacing(self) -> float | None:
        steps = np.diff(self.positions)
        return float(steps.mean()) if np.allclose(steps, steps[0], rtol=1e-12, atol=0) else None

    def steering(self, angles: ArrayLike) -> Complex:
        """Compute the steering vectors a(θ) = exp(−j 2π p sin θ) / √L, for the positions p.

        Parameters
        ----------
        angles : array_like of shape (...)
            The directions θ, in degrees from broadside.

        Returns
        -------
        a : complex ndarray of shape (..., sensors)
            One unit-norm steering vector for each angle.
        """
        sines = np.sin(np.radians(np.asarray(angles, dtype=float)))
        return np.exp(-2j * np.pi * (sines[..., None] * self.positions)) / np.sqrt(self.n_sensors)

    def subset(self, sensors: Indices | Mask) -> Self:
        """Select some of the sensors.

        Parameters
        ----------
        sensors : ndarray of int or bool
            The indices of the sensors to keep, in their new order, or a mask of shape (sensors,).

        Returns
        -------
        array : LinearArray
            An array of at least 2 sensors, which keep their positions.
        """
        return type(self)(self.positions[sensors])

    def separation(self, first: ArrayLike, second: ArrayLike) -> Real:
        """Measure how far apart two directions are, as this array resolves them.

        Parameters
        ----------
        first, second : array_like
            Directions in degrees from broadside. Their shapes must broadcast.

        Returns
        -------
        distance : ndarray
            The absolute difference of their sines, from 0 to 2.
        """
        return np.abs(np.sin(np.radians(first)) - np.sin(np.radians(second)))

    def __repr__(self) -> str:
        return f"LinearArray({self.positions.tolist()})"


class PlanarArray(SensorArray):
    """An array of sensors anywhere in a plane.

    Sources lie in the same plane. Their directions are azimuths, in degrees anticlockwise from +x.
    The array is immutable and hashable.

    Parameters
    ----------
    xy : array_like of shape (sensors, 2)
        The sensors' coordinates in wavelengths. There must be at least 2 sensors, all in different
        places.

    Examples
    --------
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
        """Make a uniform circular array, centred on the origin.

        Parameters
        ----------
        sensors : int
            The number of sensors, at least 2.
        radius : float
            The circle's radius, in wavelengths.

        Returns
        -------
        array : PlanarArray
            The array. Its first sensor is on +x, and the others follow anticlockwise.
        """
        check_count("sensors", sensors, 2)
        check_number("radius", radius, 0, above=True)
        turns = 2 * np.pi * np.arange(sensors) / sensors
        return cls(radius * np.stack([np.cos(turns), np.sin(turns)], axis=-1))

    @property
    def xy(self) -> Real:
        """The sensors' coordinates in wavelengths, of shape (sensors, 2)."""
        return np.frombuffer(self._bytes).reshape(-1, 2)

    @property
    def n_sensors(self) -> int:
        """The number of sensors, L."""
        return len(self.xy)

    def steering(self, angles: ArrayLike) -> Complex:
        """Compute the steering vectors a(φ) = exp(+j 2π (x cos φ + y sin φ)) / √L.

        Parameters
        ----------
        angles : array_like of shape (...)
            The azimuths φ, in degrees anticlockwise from +x.

        Returns
        -------
        a : complex ndarray of shape (..., sensors)
            One unit-norm steering vector for each angle.
        """
        return np.exp(2j * np.pi * _along(self.xy, angles)) / np.sqrt(self.n_sensors)

    def subset(self, sensors: Indices | Mask) -> Self:
        """Select some of the sensors.

        Parameters
        ----------
        sensors : ndarray of int or bool
            The indices of the sensors to keep, in their new order, or a mask of shape (sensors,).

        Returns
        -------
        array : PlanarArray
            An array of at least 2 sensors, which keep their positions.
        """
        return type(self)(self.xy[sensors])

    def separation(self, first: ArrayLike, second: ArrayLike) -> Real:
        """Measure how far apart two directions are, as this array resolves them.

        Parameters
        ----------
        first, second : array_like
            Azimuths in degrees. Their shapes must broadcast.

        Returns
        -------
        distance : ndarray
            The distance between their unit direction vectors, from 0 to 2. Its component along the
            array's narrower axis is scaled by that axis's extent over the wider axis's.
        """
        _, extents, axes = np.linalg.svd(self.xy - self.xy.mean(axis=0), full_matrices=False)
        axes *= extents[:, None] / extents[0]
        return np.linalg.norm(_along(axes, first) - _along(axes, second), axis=-1)

    def __repr__(self) -> str:
        return f"PlanarArray({self.xy.tolist()})"


def require_uniform_line(method: str, array: SensorArray) -> None:
    """Raise a ValueError that names `method`, unless the array is a uniform line."""
    if array.all_round:
        raise ValueError(f"{method} needs a uniform line of sensors, and this is a planar array")
    if array.spacing is None:
        raise ValueError(f"{method} needs a uniform line, and these sensors are unevenly spaced")


def _along(points: Real, angles: ArrayLike) -> Real:
    """Project the points (N, 2) on the direction of each azimuth (...), giving (..., N)."""
    radians = np.radians(np.asarray(angles, dtype=float))[..., None]
    return np.cos(radians) * points[:, 0] + np.sin(radians) * points[:, 1]

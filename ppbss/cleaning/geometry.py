"""The array that the caller, or else the file, describes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ppbss.array import LinearArray, PlanarArray, SensorArray
from ppbss.checks import check_flag, check_number
from ppbss.cleaning.receiver import CaptureArray
from ppbss.recordings.description import Capture
from ppbss.recordings.errors import RecordingError, Setting, listing, warn
from ppbss.recordings.recording import Recording
from ppbss.types import Real

SPEED_OF_LIGHT = 299_792_458.0
DEFAULT_SPACING = 0.5
LAYOUTS = ("array", "spacing", "spacing_m", "positions", "positions_m", "ring", "ring_m")
# An array this many wavelengths across cannot resolve directions, so its units must be wrong.
SMALLEST_APERTURE = 0.005

BROADSIDE = "degrees from broadside"
ANTICLOCKWISE = "degrees anticlockwise from +x"
CLOCKWISE = "degrees clockwise from +x, as in SigMF"

FREQUENCY, SPEED = Setting("frequency", ...), Setting("speed", ...)
IN_METRES: tuple[Setting | str, ...] = (
    *(Setting("spacing_m", ...), ", ", Setting("positions_m", ...)),
    *(" or ", Setting("ring_m", ...)),
)


@dataclass(frozen=True)
class Geometry:
    """At most one layout, in wavelengths or, with `_m`, in metres. `clean` explains each field."""

    array: SensorArray | None = None
    spacing: float | None = None
    spacing_m: float | None = None
    positions: ArrayLike | None = None
    positions_m: ArrayLike | None = None
    ring: float | None = None
    ring_m: float | None = None
    frequency: float | None = None
    speed: float | None = None
    opposite_sign: bool = False

    def __post_init__(self) -> None:
        if len(given := [name for name in LAYOUTS if getattr(self, name) is not None]) > 1:
            raise ValueError(f"{' and '.join(given)} each describe the array: give one")
        if not isinstance(self.array, SensorArray | None):
            kind = type(self.array).__name__
            raise ValueError(f"array must be a LinearArray or a PlanarArray, not {kind}")
        for name in ("spacing", "spacing_m", "ring", "ring_m", "speed"):
            if getattr(self, name) is not None:
                check_number(name, getattr(self, name), 0, above=True)
        check_flag("opposite_sign", self.opposite_sign)

    @property
    def layout(self) -> str:
        return next((name for name in LAYOUTS if getattr(self, name) is not None), "")


def describe_array(
    recording: Recording, geometry: Geometry, look: float
) -> tuple[list[CaptureArray], str]:
    """Each capture's array in wavelengths and phase offsets, and how directions are measured."""
    captures = recording.captures
    from_file = not geometry.layout and any(capture.geometry_m for capture in captures)
    in_metres = from_file or geometry.layout.endswith("_m")
    if not in_metres and (geometry.speed or (geometry.frequency and not recording.band)):
        raise RecordingError(
            *(FREQUENCY, " and ", SPEED, " only convert metres to wavelengths: give "),
            *(*IN_METRES, " with them."),
        )
    arrays = (
        _from_file(captures, look) if from_file else [_given(geometry, recording)] * len(captures)
    )
    wavelengths = _in_metres(geometry, captures) if in_metres else _relative(captures)
    found = []
    for capture, array, wavelength in zip(captures, arrays, wavelengths, strict=True):
        offsets = capture.phase_offsets_deg
        found.append(
            CaptureArray(
                capture.start,
                capture.stop,
                array if wavelength == 1 else _array(coordinates(array) / wavelength),
                gains=None if offsets is None else np.exp(1j * np.radians(offsets)),
                opposite_sign=geometry.opposite_sign,
                frequency_hz=geometry.frequency or capture.frequency_hz,
            )
        )
    array = found[0].array
    array.check_direction("look", look)
    if in_metres and (aperture := np.ptp(array.xy, axis=0).max()) < SMALLEST_APERTURE:
        warn(
            f"the array is only {aperture:.2g} wavelengths across, too small to tell directions "
            "apart. Check ",
            *(FREQUENCY, ", which is in Hz, and for sound add ", SPEED),
            ": 343 in air, about 1500 in water",
        )
    return found, CLOCKWISE if from_file else ANTICLOCKWISE if array.all_round else BROADSIDE


def coordinates(array: SensorArray) -> Real:
    """(L,) for a line, and otherwise (L, 2)."""
    return array.positions if isinstance(array, LinearArray) else array.xy


def _array(places: ArrayLike) -> SensorArray:
    return LinearArray(places) if np.ndim(places) == 1 else PlanarArray(places)


def _given(geometry: Geometry, recording: Recording) -> SensorArray:
    """The caller's layout, in its own unit."""
    layout, n_sensors = geometry.layout or "spacing", recording.n_sensors
    value = getattr(geometry, layout)
    if layout.startswith("ring"):
        return PlanarArray.ring(n_sensors, value)
    if layout.startswith("spacing"):
        return LinearArray.uniform(n_sensors, value or DEFAULT_SPACING)
    if (count := len(np.atleast_1d(value.xy if layout == "array" else value))) != n_sensors:
        raise RecordingError(
            f"{count} positions were given, but the recording has {n_sensors} sensors. Give one "
            'for each, as P,P,... on a line or "X,Y;X,Y;..." in a plane',
            *(", or add ", Setting("sensors", count)) * (count == recording.n_snapshots),
            ".",
        )
    return value if layout == "array" else _array(value)


def _from_file(captures: tuple[Capture, ...], look: float) -> list[SensorArray]:
    """Arrays in metres, mirrored so that our anticlockwise azimuth is SigMF's clockwise."""
    PlanarArray.check_direction("look", look)
    places = []
    for capture in captures:
        if capture.geometry_m is None:
            raise RecordingError(
                f"the file gives no geometry from snapshot {capture.start:,}. Describe the array ",
                *("with ", *IN_METRES, ", or choose a part with ", Setting("index", ...), "."),
            )
        place = np.array(capture.geometry_m)[:, :2] * [1, -1] + 0.0
        if len(np.unique(place, axis=0)) < len(place):
            raise RecordingError(
                "the file's geometry has sensors above one another, and elevation is not "
                "modelled. Choose one layer with ",
                *(Setting("channels", ...), ", or give ", Setting("positions_m", ...), "."),
            )
        places.append(place)
    # A line that faces the look direction stays a line, which every method can use.
    is_line = abs(look) <= 90 and not any(np.ptp(place[:, 0]) for place in places)
    return [_array(0 - place[:, 1] if is_line else place) for place in places]


def _in_metres(geometry: Geometry, captures: tuple[Capture, ...]) -> list[float]:
    """Each capture's wavelength."""
    frequencies = [geometry.frequency or capture.frequency_hz or 0 for capture in captures]
    if min(frequencies) <= 0:
        example = Setting("frequency", 2_400_000_000)
        raise RecordingError("lengths in metres need the carrier: add it as in ", example, ".")
    if geometry.frequency and (retuned := _retuning(captures)):
        warn(f"{retuned}, but ", FREQUENCY, " sets one for all. Leave it out to use each one's own")
    return [(geometry.speed or SPEED_OF_LIGHT) / frequency for frequency in frequencies]


def _relative(captures: tuple[Capture, ...]) -> list[float]:
    """Each capture's wavelength over the first one's, where the file gives both."""
    frequencies = [max(capture.frequency_hz or 0, 0) for capture in captures]
    first = next(filter(None, frequencies), 1.0)
    if retuned := _retuning(captures):
        warn(
            f"{retuned}. The array's size in wavelengths was taken to hold at {first:.10g} Hz, and "
            "scaled for the others. To be sure, give it in metres: ",
            *IN_METRES,
        )
    return [first / (frequency or first) for frequency in frequencies]


def _retuning(captures: tuple[Capture, ...]) -> str | None:
    tuned = [f"{hz:.10g}" for hz in dict.fromkeys(c.frequency_hz for c in captures) if hz]
    return f"the captures are at {listing(tuned)} Hz" if len(tuned) > 1 else None

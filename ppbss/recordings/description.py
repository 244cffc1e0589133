"""What a file says about its samples, beyond their values."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

Point = tuple[float, float, float]
T = TypeVar("T")


@dataclass(frozen=True)
class Capture:
    """Snapshots `start` up to `stop`, over which the file describes the array in one way."""

    start: int
    stop: int
    frequency_hz: float | None = None
    geometry_m: tuple[Point, ...] | None = None
    """Each sensor's place in SigMF's right-handed axes: +x is boresight, and +z is up."""
    phase_offsets_deg: tuple[float, ...] | None = None
    """Offsets that the samples still have. Multiplying a sensor by exp(−j offset) aligns it."""
    is_calibration: bool = False
    """The file marks it as a calibration signal rather than ordinary data."""


@dataclass(frozen=True)
class Description:
    """The metadata of a stored array."""

    sample_rate_hz: float | None = None
    captures: tuple[Capture, ...] = ()
    times_ns: Mapping[int, int] = field(default_factory=dict)
    """The timestamps that the file gives, by snapshot index."""
    counts: Mapping[int, int] = field(default_factory=dict)
    """The receiver's sample counter wherever the file gives it, by snapshot index."""
    first_channel: int | None = None
    """The sensor index of the file's first channel."""
    mid_scale: float | None = None
    """The value that stands for zero, if the samples are unsigned."""
    is_sound: bool = False
    files: tuple[Path, ...] = ()


def renumbered(captures: Iterable[Capture], place: Callable[[int], int]) -> tuple[Capture, ...]:
    """Renumber the captures' bounds. `place(n)` is the number of snapshots kept before n."""
    moved = (replace(s, start=place(s.start), stop=place(s.stop)) for s in captures)
    return tuple(capture for capture in moved if capture.start < capture.stop)


def for_sensors(captures: Iterable[Capture], sensors: Sequence[int]) -> tuple[Capture, ...]:
    """Keep the geometry and the phases of some sensors, in the order given."""

    def pick(values: tuple[T, ...] | None) -> tuple[T, ...] | None:
        return None if values is None else tuple(values[sensor] for sensor in sensors)

    return tuple(
        replace(s, geometry_m=pick(s.geometry_m), phase_offsets_deg=pick(s.phase_offsets_deg))
        for s in captures
    )

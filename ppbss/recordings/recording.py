"""A sensors × snapshots matrix that is read a piece at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ppbss.recordings.description import Capture
from ppbss.recordings.stored import Values

_CHUNK_SAMPLES = 2**20


@dataclass(frozen=True)
class Band:
    """The band that was taken from real samples."""

    centre_hz: float
    width_hz: float
    source: "Recording"
    """The real samples, with their own rate and length."""
    step: int
    """The number of real samples per snapshot."""
    restore: Callable[[Values], Iterator[Values]]
    """Turn one value for each snapshot back into real samples, in pieces that match `source`."""

    @property
    def snapshots_per_cycle(self) -> float:
        """The period of the band's centre frequency, in snapshots."""
        return (self.source.sample_rate_hz or 0) / self.step / self.centre_hz


@dataclass(frozen=True)
class Recording:
    """An open recording. ``read(start, stop)`` returns those snapshots as columns."""

    origin: str
    n_sensors: int
    n_snapshots: int
    read: Callable[[int, int], Values]
    notes: tuple[str, ...] = ()
    described: tuple[Capture, ...] = ()
    """What the file says about its snapshots, if anything. Read it through `captures`."""
    sample_rate_hz: float | None = None
    """Snapshots per second."""
    files: tuple[Path, ...] = ()
    """Every file that is read, metadata included."""
    channels: tuple[int, ...] | None = None
    """Each sensor's stored channel, or None if all channels are taken in order."""
    is_sound: bool = False
    remove_dc: bool = False
    """Whether `screen` is to subtract each sensor's mean."""
    band: Band | None = None
    clipped: tuple[float, ...] = ()
    """The fraction of each sensor's stored samples that are clipped. `screen` fills it in."""
    dc_ratio: float | None = None
    """A DC offset's power over all other power in a beam aimed at it, if `screen` found one."""
    predicted: tuple[int, int] = (0, 0)
    """How many snapshots at each end hold predictions, where a shifted channel has no sample."""

    @property
    def captures(self) -> tuple[Capture, ...]:
        """At least one capture. They cover every snapshot in order, and neighbours differ."""
        merged: list[Capture] = []
        for capture in self.described or (Capture(0, self.n_snapshots),):
            if merged and merged[-1] == replace(
                capture, start=merged[-1].start, stop=capture.start
            ):
                merged[-1] = replace(merged[-1], stop=capture.stop)
            elif capture.start < capture.stop:
                merged.append(capture)
        return tuple(merged)

    @property
    def frequency_hz(self) -> float | None:
        """The carrier, or the centre of the band, if the whole recording has one."""
        frequencies = {capture.frequency_hz for capture in self.captures}
        return frequencies.pop() if len(frequencies) == 1 else None

    def whole(self, start: int, stop: int) -> tuple[int, int]:
        """Narrow the range start:stop to the snapshots that hold no predicted samples."""
        return max(start, self.predicted[0]), min(stop, self.n_snapshots - self.predicted[1])

    def chunks(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, Values]]:
        """Yield the first index and the snapshots of consecutive pieces of bounded size."""
        stop = self.n_snapshots if stop is None else stop
        step = max(_CHUNK_SAMPLES // self.n_sensors, 1)
        for first in range(start, stop, step):
            yield first, self.read(first, min(first + step, stop))

"""A sensors × snapshots matrix that is read a stretch at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ppbss.recordings.stored import Values

_CHUNK_SAMPLES = 2**20


@dataclass(frozen=True)
class Recording:
    """An open recording. ``read(start, stop)`` returns those snapshots as complex columns."""

    origin: str
    n_sensors: int
    n_snapshots: int
    read: Callable[[int, int], Values]
    notes: tuple[str, ...] = ()
    frequency_hz: float | None = None

    def chunks(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, Values]]:
        """Yield the first index and the snapshots of consecutive stretches of bounded size."""
        stop = self.n_snapshots if stop is None else stop
        step = max(_CHUNK_SAMPLES // self.n_sensors, 1)
        for first in range(start, stop, step):
            yield first, self.read(first, min(first + step, stop))

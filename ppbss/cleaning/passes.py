"""Do several jobs in one pass over a file, by keeping the samples last read in memory."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from math import inf
from typing import TypeVar

import numpy as np

from ppbss.recordings.band import take_band
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import Damage, screen
from ppbss.recordings.stored import Values

T = TypeVar("T")
# A job that reads forwards. Before each read it yields the snapshot at which that read will stop.
Search = Generator[int, None, T]
Progress = Callable[[int], object]

# A block of up to this many samples is read once, and kept for its training and its output.
HELD_SAMPLES = 2**22


def finish(search: Search[T]) -> T:
    """Run a search by itself, and return its result."""
    try:
        while True:
            next(search)
    except StopIteration as end:
        return end.value


def fits_in_memory(recording: Recording, start: int, stop: int) -> bool:
    return (stop - start) * recording.n_sensors <= HELD_SAMPLES


def holding(recording: Recording, start: int, stop: int) -> Recording:
    """The recording with these snapshots kept in memory, if they fit."""
    if not fits_in_memory(recording, start, stop):
        return recording
    return _with_pieces(recording, deque([(start, recording.read(start, stop))]))


def screen_alongside(
    recording: Recording,
    drop_nonfinite: bool,
    job: Callable[[Recording], Iterator[int]],
    progress: Progress = lambda n_snapshots: None,
) -> tuple[Recording, Damage]:
    """`screen` a recording, while a search follows one chunk behind and reads from memory."""
    band = recording.band
    stored = band.source if band else recording
    recent: deque[tuple[int, Values]] = deque(maxlen=3)
    needed, is_screening = 0.0, True

    def with_band(source: Recording) -> Recording:
        return take_band(source, band.centre_hz, band.width_hz) if band else source

    def search_up_to(sample: float) -> None:
        nonlocal needed
        with np.errstate(invalid="ignore"):  # The search sees infinities before they are dropped.
            while needed < sample:
                needed = next(search, inf) * (band.step if band else 1)

    def read(start: int, stop: int) -> Values:
        x = stored.read(start, stop)
        if is_screening:
            recent.append((start, x))
            search_up_to(start)
        return x

    search = job(with_band(_with_pieces(stored, recent)))
    screened = screen(with_band(replace(stored, read=read)), drop_nonfinite, progress)
    is_screening = False
    search_up_to(inf)
    recent.clear()
    return screened


def _with_pieces(recording: Recording, pieces: deque[tuple[int, Values]]) -> Recording:
    """The recording, read from `pieces`, each a first snapshot and samples, where they can."""

    def read(start: int, stop: int) -> Values:
        parts, reached = [], start
        for first, x in pieces:
            if first <= reached < min(first + x.shape[1], stop):
                parts.append(x[:, reached - first : stop - first])
                reached += parts[-1].shape[1]
        if not parts or reached < stop:
            return recording.read(start, stop)
        return parts[0] if len(parts) == 1 else np.hstack(parts)

    return replace(recording, read=read)

"""The one pass that checks every sample, for NaNs and infinities, clipping and a DC offset."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from ppbss.recordings.band import take_band
from ppbss.recordings.description import renumbered
from ppbss.recordings.errors import RecordingError, Setting, counted, listing
from ppbss.recordings.offsets import Means
from ppbss.recordings.recording import Recording
from ppbss.recordings.stored import Values

_MOST_RUNS = 1000
# Samples are clipped if the peak value is this many times as common as the next lower value. For
# an unclipped tone that ratio is at most 2.4.
_PILE = 3


@dataclass
class Damage:
    """Where a recording's non-finite samples are."""

    per_sensor: Values
    n_snapshots: int = 0
    runs: list[tuple[int, int]] = field(default_factory=list)
    """The start and stop of the first 1,000 runs of damaged snapshots."""

    def add(self, first: int, bad: Values) -> None:
        """Add the mask of bad samples of a chunk that starts at snapshot `first`."""
        damaged = bad.any(axis=0)
        self.per_sensor += bad.sum(axis=1)
        self.n_snapshots += int(damaged.sum())
        edges = first + np.flatnonzero(np.diff(damaged, prepend=False, append=False))
        for start, stop in edges.reshape(-1, 2)[: _MOST_RUNS + 1].tolist():
            if self.runs and self.runs[-1][1] == start:
                self.runs[-1] = (self.runs[-1][0], stop)
            elif len(self.runs) < _MOST_RUNS:
                self.runs.append((start, stop))

    def __str__(self) -> str:
        runs = [f"{a}" if b == a + 1 else f"{a} to {b - 1}" for a, b in self.runs[:4]]
        more = ", ..." if len(self.runs) > 4 else ""
        sensors = np.flatnonzero(self.per_sensor).tolist()
        return (
            f"{counted(int(self.per_sensor.sum()), 'NaN or infinite sample')} in "
            f"{counted(self.n_snapshots, 'snapshot')}: snapshot {', '.join(runs)}"
            f"{more}; sensor {listing(sensors, most=8)} (counting from 0)"
        )


def screen(
    recording: Recording,
    drop_nonfinite: bool,
    progress: Callable[[int], object] = lambda n_snapshots: None,
) -> tuple[Recording, Damage]:
    """Read a recording through once. Return its finite snapshots, and what was dropped.

    The result has `clipped` and `dc_ratio` filled in. With `remove_dc`, its means are subtracted.
    `progress` is called with the number of snapshots in each chunk.
    """
    if band := recording.band:
        # Check the real samples: the band filter would spread a NaN and smooth a clipped peak.
        share = recording.n_snapshots / band.source.n_snapshots
        source, damage = screen(band.source, drop_nonfinite, lambda n: progress(int(n * share)))
        return take_band(source, band.centre_hz, band.width_hz), damage
    damage = Damage(np.zeros(recording.n_sensors, int))
    clipped = np.zeros(recording.n_sensors, int)
    means = Means(recording)
    bounds, kept = [0], [0]
    for first, x in recording.chunks():
        if (finite := np.isfinite(x)).all():
            means.add(first, x)
        else:
            means.add(first, x, np.asarray(finite.all(axis=0)))
            damage.add(first, ~finite)
            x = np.where(finite, x, 0)
        clipped += _count_clipped(x)
        bounds.append(first + x.shape[1])
        kept.append(bounds[-1] - damage.n_snapshots)
        progress(x.shape[1])
    recording = replace(recording, clipped=tuple((clipped / recording.n_snapshots).tolist()))
    if damage.n_snapshots:
        _check_droppable(recording, damage, drop_nonfinite)
    if recording.remove_dc:
        recording = means.subtracted(recording)
    else:
        recording = replace(recording, dc_ratio=means.offset_ratio())
    return _finite_part(recording, bounds, kept) if damage.n_snapshots else recording, damage


def _check_droppable(recording: Recording, damage: Damage, drop_nonfinite: bool) -> None:
    if not (n_finite := recording.n_snapshots - damage.n_snapshots):
        raise RecordingError(
            f"{recording.origin}: {damage}. That is every snapshot, so dropping them would leave "
            "nothing. Choose another part of the file with ",
            Setting("index", ...),
            ".",
        )
    if not drop_nonfinite:
        raise RecordingError(
            f"{recording.origin}: {damage}. To go on with the other "
            f"{counted(n_finite, 'snapshot')}, add ",
            Setting("drop_nonfinite", True),
            ".",
        )


def _count_clipped(x: Values) -> Values:
    """Count each sensor's snapshots where I or Q is piled up on its highest or lowest value.

    The stored type's limits would miss a 12-bit converter, and samples saved as floats.
    """
    counts = np.zeros(len(x), int)
    for sensor, row in enumerate(x):
        # Most rows are cleared by a look at I and Q together, which needs no copy.
        both = np.ascontiguousarray(row).view(row.real.dtype)
        if all(np.count_nonzero(both == peak) <= _PILE for peak in (both.max(), both.min())):
            continue
        parts = (row.real.copy(), row.imag.copy()) if np.iscomplexobj(row) else (row,)
        hits = [_pile(part, peak) for part in parts for peak in (part.max(), part.min())]
        counts[sensor] = np.unique(np.concatenate(hits)).size
    return counts


def _pile(values: Values, peak: float) -> Values:
    """Return the indices of `peak`, if it is far more common than the next level towards zero."""
    places = np.flatnonzero(values == peak)
    if places.size > _PILE and peak:
        rest = np.delete(values, places) * np.sign(peak)
        below = rest.max(initial=0)
        # Noise-free symbols, with no level between zero and the peak, are not clipped.
        if below > 0 and places.size > _PILE * np.count_nonzero(rest == below):
            return places
    return places[:0]


def _finite_part(recording: Recording, bounds: list[int], kept: list[int]) -> Recording:
    """Renumber the finite snapshots. `kept` counts those before each of the chunks' `bounds`."""

    @lru_cache(maxsize=1)  # Short reads in a row mostly fall in one chunk.
    def chunk(number: int) -> tuple[Values, Values]:
        x = recording.read(bounds[number], bounds[number + 1])
        finite = np.flatnonzero(np.isfinite(x).all(axis=0))
        return x[:, finite], bounds[number] + finite

    def place(snapshot: int) -> int:
        number = bisect_right(bounds, snapshot) - 1
        if snapshot == bounds[number]:
            return kept[number]
        return kept[number] + int(np.searchsorted(chunk(number)[1], snapshot))

    def read(start: int, stop: int) -> Values:
        pieces = [
            chunk(n)[0][:, max(start - kept[n], 0) : stop - kept[n]]
            for n in range(bisect_right(kept, start) - 1, bisect_left(kept, stop))
            if kept[n] < kept[n + 1]
        ]
        return np.concatenate(pieces, axis=1)

    described = renumbered(recording.described, place)
    return replace(recording, n_snapshots=kept[-1], read=read, described=described)

"""Which snapshots of a long recording a set of weights is computed from."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ppbss.linalg import add_identity, adjoint
from ppbss.recordings.recording import Recording
from ppbss.types import Complex, Indices, Real

MOST_PARTS = 20
# Methods that use a signal's structure in time need stretches of about this many snapshots.
SHORTEST_STRETCH = 100
# Random beams that look for new sources. Whitening every snapshot would cost L beams.
PROBES = 3
# A source this far below the total power is too weak to look for.
FLOOR = 1e-9
# Up to this many samples, one read is much quicker than one for each stretch.
HELD_SAMPLES = 2**22


def training_limit(n_sensors: int) -> int:
    """Enough snapshots for any method, in about 32 MB, since methods make several copies."""
    return max(min(50_000, 2**21 // n_sensors), 4 * n_sensors)


def training_snapshots(recording: Recording, start: int, stop: int, most: int) -> Complex:
    """The snapshots from `start` to `stop`, or up to `most` of them in stretches, in time order.

    Each of a few equal parts gives two stretches. One is drawn at random, since a fixed stride
    could keep step with a radar. The other is the one that the stretches so far explain least,
    which finds an interferer that is on too rarely to be drawn.
    """
    if stop - start <= most or most == 1:
        return recording.read(start, min(stop, start + most)).astype(complex)
    if (stop - start) * recording.n_sensors <= HELD_SAMPLES:
        held = recording.read(start, stop)
        recording = replace(recording, read=lambda low, high: held[:, low - start : high - start])
    n_parts = int(np.clip(most // (2 * SHORTEST_STRETCH), 1, MOST_PARTS))
    count = -((start - stop) // (most // (2 * n_parts)))
    edges = start + np.arange(count + 1) * (stop - start) // count
    parts = list(pairwise(np.arange(n_parts + 1) * count // n_parts))

    def stretch(number: int) -> Complex:
        return recording.read(int(edges[number]), int(edges[number + 1])).astype(complex)

    rng = np.random.default_rng(0)
    drawn = [int(rng.integers(low, high)) for low, high in parts]
    chosen = {number: stretch(number) for number in drawn}
    known = _Known(recording.n_sensors, rng)
    known.add(np.hstack(list(chosen.values())))
    for (low, high), taken in zip(parts, drawn, strict=True):
        surprise = _mean_powers(recording, edges[low : high + 1], known.probes())
        surprise[taken - low] = -1
        number = int(low + surprise.argmax())
        chosen[number] = stretch(number)
        known.add(chosen[number])
    return np.hstack([chosen[number] for number in sorted(chosen)])


def loudest_stretch(recording: Recording, start: int, stop: int, length: int, most: int) -> Complex:
    """The strongest of up to `most` evenly spread runs of `length` consecutive snapshots."""
    length = min(length, stop - start)
    count = min(-((start - stop) // length), most)
    firsts = np.linspace(start, stop - length, count).astype(int).tolist()
    runs = (recording.read(first, first + length) for first in firsts)
    return max(runs, key=lambda x: np.abs(x).sum(dtype=float, where=np.isfinite(x))).astype(complex)


class _Known:
    """The covariance of the stretches chosen so far, at a scale that cannot overflow."""

    def __init__(self, n_sensors: int, rng: np.random.Generator) -> None:
        self._sum = np.zeros((n_sensors, n_sensors), dtype=complex)
        self._peak = 0.0
        self._beams = rng.normal(size=(n_sensors, 2 * PROBES)).view(complex)

    def add(self, x: Complex) -> None:
        if peak := max(self._peak, np.abs(x).max()):
            self._sum = self._sum * (self._peak / peak) ** 2 + (x / peak) @ adjoint(x / peak)
            self._peak = peak

    def probes(self) -> Complex:
        """Beams (PROBES, L) that pass each known source at the same level, and new ones higher."""
        if not self._peak:
            return adjoint(self._beams)
        root = np.linalg.cholesky(add_identity(self._sum, FLOOR * self._sum.trace().real))
        return adjoint(np.linalg.solve(adjoint(root), self._beams)) / self._peak


def _mean_powers(recording: Recording, edges: Indices, beams: Complex) -> Real:
    """The beams' power in each stretch between neighbouring `edges`."""
    sums = np.zeros(len(edges) - 1)
    for first, x in recording.chunks(int(edges[0]), int(edges[-1])):
        low = np.searchsorted(edges, first, "right") - 1
        high = np.searchsorted(edges, first + x.shape[1])
        with np.errstate(over="ignore", invalid="ignore"):  # An overflow is news too.
            parts = (beams.astype(x.dtype) @ x).view(x.real.dtype)
            starts = 2 * np.maximum(edges[low:high] - first, 0)
            sums[low:high] += np.add.reduceat(np.square(parts, out=parts), starts, 1).sum(axis=0)
    return sums / np.diff(edges)

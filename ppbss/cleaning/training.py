"""Which snapshots of a long recording a set of weights is computed from."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ppbss.cleaning.passes import Search, finish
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
# Stored samples in one read of a search.
SEARCHED_SAMPLES = 2**19

Span = tuple[int, int]


def training_limit(n_sensors: int) -> int:
    """Enough snapshots for any method, in about 32 MB, since methods make several copies."""
    return max(min(50_000, 2**21 // n_sensors), 4 * n_sensors)


def training_snapshots(
    recording: Recording, start: int, stop: int, most: int, chosen: Sequence[Span] = ()
) -> Complex:
    """The snapshots from `start` to `stop`, or up to `most` of them in stretches, in time order.

    `chosen` are stretches that `choose_stretches` has picked already, in any block.
    """
    if stop - start <= most or most == 1:
        return recording.read(start, min(stop, start + most)).astype(complex)
    spans = [(max(low, start), min(high, stop)) for low, high in chosen]
    spans = [(low, high) for low, high in spans if low < high]
    if sum(high - low for low, high in spans) < most / 2:
        spans = finish(choose_stretches(recording, start, stop, most))
    return np.hstack([recording.read(*span) for span in spans])[:, :most].astype(complex)


def choose_stretches(recording: Recording, start: int, stop: int, most: int) -> Search[list[Span]]:
    """Stretches of a long block that hold up to `most` snapshots in all.

    Each of a few equal parts gives two stretches. One is drawn at random, since a fixed stride
    could keep step with a radar. The other has the most power after whitening by the stretches so
    far, which finds an interferer that is on too rarely to be drawn.
    """
    n_parts = int(np.clip(most // (2 * SHORTEST_STRETCH), 1, MOST_PARTS))
    count = -((start - stop) // (most // (2 * n_parts)))
    edges = start + np.arange(count + 1) * (stop - start) // count
    parts = list(pairwise(np.arange(n_parts + 1) * count // n_parts))

    def stretch(number: int) -> Complex:
        return _finite(recording.read(int(edges[number]), int(edges[number + 1]))).astype(complex)

    rng = np.random.default_rng(0)
    chosen = [int(rng.integers(low, high)) for low, high in parts]
    whitener = _Whitener(recording.n_sensors, rng)
    whitener.add(np.hstack([stretch(number) for number in chosen]))
    for part, (low, high) in enumerate(parts):
        powers = yield from _mean_powers(recording, edges[low : high + 1], whitener.probes())
        powers[chosen[part] - low] = -1
        chosen.append(int(low + powers.argmax()))
        whitener.add(stretch(chosen[-1]))
    return [(int(edges[number]), int(edges[number + 1])) for number in sorted(set(chosen))]


def loudest_stretch(
    recording: Recording, start: int, stop: int, length: int, most: int
) -> Search[Complex]:
    """The strongest of up to `most` evenly spread runs of `length` consecutive snapshots."""
    length = min(length, stop - start)
    count = min(-((start - stop) // length), most)
    loudest, highest = np.empty(0), -1.0
    for first in np.linspace(start, stop - length, count).astype(int).tolist():
        yield first + length
        x = recording.read(first, first + length)
        if (level := np.abs(x).sum(dtype=float, where=np.isfinite(x))) > highest:
            loudest, highest = x, level
    return loudest.astype(complex)


def _finite(x: Complex) -> Complex:
    """x with zeros for its damaged snapshots, which screening has not dropped yet."""
    finite = np.isfinite(x)
    return x if finite.all() else np.where(finite.all(axis=0), x, 0)


class _Whitener:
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


def _mean_powers(recording: Recording, edges: Indices, beams: Complex) -> Search[Real]:
    """The beams' power in each stretch between neighbouring `edges`."""
    sums = np.zeros(len(edges) - 1)
    step = max(
        SEARCHED_SAMPLES // recording.n_sensors // (band.step if (band := recording.band) else 1), 1
    )
    for first in range(edges[0], edges[-1], step):
        yield (last := min(first + step, int(edges[-1])))
        x = _finite(recording.read(first, last))
        low = np.searchsorted(edges, first, "right") - 1
        high = np.searchsorted(edges, first + x.shape[1])
        with np.errstate(over="ignore", invalid="ignore"):  # An overflow marks a loud stretch.
            parts = (beams.astype(x.dtype) @ x).view(x.real.dtype)
            starts = 2 * np.maximum(edges[low:high] - first, 0)
            sums[low:high] += np.add.reduceat(np.square(parts, out=parts), starts, 1).sum(axis=0)
    return sums / np.diff(edges)

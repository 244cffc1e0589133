"""Undo the channels' lags, in a stream."""

from dataclasses import replace

import numpy as np

from ppbss.linalg import add_identity, sample_covariance, trace
from ppbss.recordings.recording import Recording
from ppbss.types import Complex, Indices, Mask

# Snapshots next to an end, from which the channels' relations there are learnt.
NEARBY = 4096


def overlap(lags: Indices, n_snapshots: int) -> tuple[int, int]:
    """Start and stop of the snapshots that every channel holds, once they are aligned."""
    return max(-int(lags.min()), 0), n_snapshots - max(int(lags.max()), 0)


def shifted(x: Complex, lags: Indices) -> Complex:
    """The `overlap` of x (L, K), aligned."""
    start, stop = overlap(lags, x.shape[1])
    return np.stack([row[start + lag : stop + lag] for row, lag in zip(x, lags, strict=True)])


def aligned(recording: Recording, lags: Indices) -> Recording:
    """Snapshot k holds sample k + lag of each channel, or its prediction past an end."""
    if not lags.any():
        return recording
    first, last = overlap(lags, recording.n_snapshots)
    if first >= last:
        raise ValueError(
            f"{recording.origin}: the channels are up to {np.ptp(lags):,} snapshots apart, "
            f"so its {recording.n_snapshots:,} snapshots have no moment in common."
        )
    size = recording.n_snapshots
    before, after = first, size - last

    def inside(start: int, stop: int) -> Complex:
        return shifted(recording.read(start - before, stop + after), lags)

    def edge(start: int, stop: int, nearby: Complex) -> Complex:
        low = max(start - before, 0)
        stored = recording.read(low, min(stop + after, size))
        times = np.arange(start, stop) + lags[:, None]
        x = np.take_along_axis(stored, times.clip(0, size - 1) - low, axis=1)
        return _completed(x, (times >= 0) & (times < size), nearby)

    def read(start: int, stop: int) -> Complex:
        pieces = []
        if start < first:
            pieces.append(edge(start, min(stop, first), inside(first, min(first + NEARBY, last))))
        if max(start, first) < min(stop, last):
            pieces.append(inside(max(start, first), min(stop, last)))
        if last < stop:
            pieces.append(edge(max(start, last), stop, inside(max(last - NEARBY, first), last)))
        return np.hstack(pieces)

    return replace(recording, read=read)


def _completed(x: Complex, present: Mask, nearby: Complex) -> Complex:
    """x with each missing sample predicted from the other channels, as they relate in `nearby`.

    Zeros would let an interferer through its null. The channels drop out one after another, so in
    that order one Cholesky factor serves every snapshot: a missing channel adds nothing new.
    """
    if not nearby.any():
        return x * present
    order = np.argsort(-present.sum(axis=1), kind="stable")
    covariance = sample_covariance(nearby[order].astype(complex) / np.abs(nearby).max())
    root = np.linalg.cholesky(add_identity(covariance, 1e-10 * trace(covariance)))
    x[order] = root @ (np.linalg.solve(root, x[order]) * present[order])
    return x

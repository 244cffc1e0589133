"""Undo the channels' lags, in a stream."""

from dataclasses import replace

import numpy as np

from ppbss.recordings.recording import Recording
from ppbss.types import Complex, Indices


def overlap(lags: Indices, n_snapshots: int) -> tuple[int, int]:
    """Start and stop of the snapshots that every channel holds, once they are aligned."""
    return max(-int(lags.min()), 0), n_snapshots - max(int(lags.max()), 0)


def shifted(x: Complex, lags: Indices) -> Complex:
    """The `overlap` of x (L, K), aligned."""
    start, stop = overlap(lags, x.shape[1])
    return np.stack([row[start + lag : stop + lag] for row, lag in zip(x, lags, strict=True)])


def aligned(recording: Recording, lags: Indices) -> Recording:
    """Snapshot k holds sample k + lag of each channel, or zeros outside the `overlap`."""
    if not lags.any():
        return recording
    first, last = overlap(lags, recording.n_snapshots)
    if first >= last:
        raise ValueError(
            f"{recording.origin}: the channels are up to {np.ptp(lags):,} snapshots apart, "
            f"so its {recording.n_snapshots:,} snapshots have no moment in common."
        )
    dtype = recording.read(0, 1).dtype
    before, after = first, recording.n_snapshots - last

    def read(start: int, stop: int) -> Complex:
        x = np.zeros((recording.n_sensors, stop - start), dtype)
        low, high = max(start, first), min(stop, last)
        if low < high:
            stored = recording.read(low - before, high + after)
            x[:, low - start : high - start] = shifted(stored, lags)
        return x

    return replace(recording, read=read)

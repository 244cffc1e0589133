"""Undo the channels' lags, in a stream."""

from dataclasses import replace

import numpy as np

from ppbss.linalg import add_identity, sample_covariance, trace
from ppbss.recordings.band import fade_ends, take_band
from ppbss.recordings.recording import Recording
from ppbss.recordings.stored import Values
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
    """Snapshot k holds sample k + lag of each channel, or its prediction past an end.

    A band is taken anew from its aligned real samples, which are silent past an end.
    """
    if not lags.any():
        return recording
    band = recording.band
    stored = band.source if band else recording
    size = stored.n_snapshots
    first, last = overlap(lags, size)
    if first >= last:
        raise ValueError(
            f"{recording.origin}: the channels are up to {np.ptp(lags):,} samples apart, "
            f"so its {size:,} samples have no moment in common."
        )
    before, after = first, size - last

    def inside(start: int, stop: int) -> Values:
        return shifted(stored.read(start - before, stop + after), lags)

    def edge(start: int, stop: int, nearby: Values) -> Values:
        if band:
            return np.zeros((len(lags), stop - start), nearby.dtype)
        low = max(start - before, 0)
        times = np.arange(start, stop) + lags[:, None]
        x = stored.read(low, min(stop + after, size))
        x = np.take_along_axis(x, times.clip(0, size - 1) - low, axis=1)
        return _completed(x, (times >= 0) & (times < size), nearby)

    def read(start: int, stop: int) -> Values:
        pieces = []
        if start < first:
            pieces.append(edge(start, min(stop, first), inside(first, min(first + NEARBY, last))))
        if max(start, first) < min(stop, last):
            pieces.append(inside(max(start, first), min(stop, last)))
        if last < stop:
            pieces.append(edge(max(start, last), stop, inside(max(last - NEARBY, first), last)))
        x = np.hstack(pieces)
        if band:
            fade_ends(x, start - first, last - first, band.step)
        return x

    if band:
        return take_band(replace(stored, read=read), band.centre_hz, band.width_hz)
    return replace(stored, read=read, predicted=(before, after))


def _completed(x: Complex, present: Mask, nearby: Complex) -> Complex:
    """x with each missing sample predicted from the other channels, as they relate in `nearby`.

    Zeros would let an interferer through its null. The channels drop out one after another, so in
    that order one Cholesky factor serves every snapshot: a missing channel adds nothing new.
    """
    x = np.where(present, x, 0)
    nearby = nearby[:, np.isfinite(nearby).all(axis=0)]
    if not nearby.any():
        return x
    order = np.argsort(-present.sum(axis=1), kind="stable")
    covariance = sample_covariance(nearby[order].astype(complex) / np.abs(nearby).max())
    root = np.linalg.cholesky(add_identity(covariance, 1e-10 * trace(covariance)))
    with np.errstate(invalid="ignore"):  # A snapshot with an infinity is dropped afterwards.
        x[order] = root @ (np.linalg.solve(root, x[order]) * present[order])
    return x

"""Channels that run whole samples late or early: measure that, and undo it in a stream."""

from dataclasses import replace

import numpy as np
from numpy import fft
from numpy.lib.stride_tricks import sliding_window_view

from ppbss.linalg import abs2, add_identity, adjoint, inner, sample_covariance
from ppbss.recordings.recording import Recording
from ppbss.types import Complex, Indices, Real

# A correlation peak's power over its mean for unrelated channels, beyond the log of the number of
# lags tried. Chance reaches it about once in 20,000 pairs.
PEAK_MARGIN = 10.0
# Shifting a channel must cut what the others cannot predict of it by this factor.
MIN_GAIN = 1.25
# Of the linear predictor that takes out tones.
ORDER = 12
LOADING = 1e-9


def lag_length(n_sensors: int) -> int:
    """How many consecutive snapshots to measure lags on."""
    return min(2**17, 2**21 // n_sensors)


def find_lags(x: Complex) -> Indices:
    """By how many snapshots each channel of x (L, K) is later than the first, up to K / 2.

    A lag is 0 unless the data prove otherwise. A tone cannot: for it, a lag is only a phase.
    """
    x = x / (np.abs(x).max() or 1)
    x = x - x.mean(axis=1, keepdims=True)
    power = abs2(x).mean(axis=1, keepdims=True)
    live = np.flatnonzero(power > 1e-20)
    lags = np.zeros(len(x), dtype=int)
    if live.size > 1:
        x = x[live] / np.sqrt(power[live])
        lags[live] = _confirmed(x, _correlation_peaks(x))
    return lags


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


def _correlation_peaks(x: Complex) -> Indices:
    """Where each channel correlates best with the first, if that stands out from chance."""
    n_snapshots = x.shape[1]
    size = 3 << ((n_snapshots - 1) // 2).bit_length()  # At least 1.5 K, so no lag wraps around.
    spectra = fft.fft(x.astype(np.complex64), size)
    # Lines are cut down to the mean level, or they would drown the band that shows the lag.
    level = abs2(spectra).mean(axis=0)
    reference = spectra[0].conj() / np.maximum(level, level.mean())
    tried = np.arange(-(n_snapshots // 2) + 1, n_snapshots // 2)
    lags = np.zeros(len(x), dtype=int)
    for sensor in range(1, len(x) if tried.size else 0):
        cross = spectra[sensor] * reference
        peaks = abs2(fft.ifft(cross, norm="forward")[tried])
        if peaks.max() > (np.log(tried.size) + PEAK_MARGIN) * abs2(cross).sum():
            lags[sensor] = tried[peaks.argmax()]
    return lags


def _confirmed(x: Complex, lags: Indices) -> Indices:
    """Keep the lags that make the channels agree clearly better, each by itself and all together.

    Shifting a tone only turns it, which may help by chance. So the part of the data that its own
    past does not predict must agree better too.
    """
    length = x.shape[1] - np.ptp(lags) - ORDER
    if not lags.any() or length <= 2 * len(x):
        return np.zeros_like(lags)
    bars = [(x, np.log(MIN_GAIN)), (_innovations(x), 2 * PEAK_MARGIN / length)]
    for data, bar in bars:
        lags = np.where(_gains_of_each(data, lags) > bar, lags, 0)
    late = lags != 0
    for data, bar in bars if late.any() else ():
        before, after = (sample_covariance(part) for part in (data, shifted(data, lags)))
        if np.log(_unexplained(before) / _unexplained(after))[late].mean() < bar:
            return np.zeros_like(lags)
    return lags


def _gains_of_each(x: Complex, lags: Indices) -> Real:
    """The log of how much more of a channel is unexplained if it alone goes without its lag."""
    moved, still = shifted(x, lags), x[:, slice(*overlap(lags, x.shape[1]))]
    inverse = np.linalg.inv(add_identity(sample_covariance(moved), LOADING))
    cross = still @ adjoint(moved) / moved.shape[1]
    # What all the moved channels explain of a still one, less what its own moved copy adds.
    weights = cross @ inverse
    own = inverse.diagonal().real
    explained = inner(cross, weights).real - abs2(weights.diagonal()) / own
    return np.log(np.maximum(abs2(still).mean(axis=1) - explained, LOADING) * own)


def _innovations(x: Complex) -> Complex:
    """What one linear predictor, shared by all channels, leaves of each."""
    windows = sliding_window_view(x[:8], ORDER + 1, axis=1)
    windows = windows[:, :: -(-windows.shape[1] // 2048)].reshape(-1, ORDER + 1)
    taps = np.linalg.lstsq(windows[:, :-1], windows[:, -1], rcond=1e-6)[0]
    return np.stack([np.convolve(row, [1, *-taps[::-1]], "valid") for row in x])


def _unexplained(covariance: Complex) -> Real:
    """The power of each channel that no combination of the others predicts."""
    return 1 / np.linalg.inv(add_identity(covariance, LOADING)).diagonal().real

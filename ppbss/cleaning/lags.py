"""Measure by how many whole samples each channel runs late or early."""

import numpy as np
from numpy import fft
from numpy.lib.stride_tricks import sliding_window_view

from ppbss.cleaning.alignment import overlap, shifted
from ppbss.linalg import abs2, add_identity, adjoint, inner, sample_covariance
from ppbss.types import Complex, Indices, Mask, Real

# Coherences tie if they differ by less than this many standard errors.
TIE = 8.0
# A correlation peak's power over its mean for unrelated channels, beyond the log of the number of
# lags tried. Chance reaches it about once in 20,000 pairs.
PEAK_MARGIN = 10.0
# A peak with this share of the highest one's power may be the true one.
RIVAL = 0.25
# Shifting a channel must cut what the others cannot predict of it by this factor.
MIN_GAIN = 1.25
# The order of the linear predictor that removes tones.
ORDER = 12
LOADING = 1e-9


def lag_length(n_sensors: int) -> int:
    """How many consecutive snapshots to measure lags on."""
    return min(2**17, 2**20 // n_sensors)


def source_lags(x: Complex) -> Indices:
    """By how many snapshots each channel of one source x (L, K) is later than the first.

    It is the lag, under K / 2, at which the two are most coherent, or the nearest to 0 of those
    that tie. A tone therefore gives 0, since its lag cannot be told from a phase.
    """
    x = _standardised(x)
    n_snapshots = x.shape[1]
    tried, size = _tried(n_snapshots)
    early, late = np.maximum(-tried, 0), np.maximum(tried, 0)
    energies = np.pad(abs2(x).cumsum(axis=1), ((0, 0), (1, 0)))
    first, reference = energies[0, n_snapshots - late] - energies[0, early], fft.fft(x[0], size)
    lags = np.zeros(len(x), dtype=int)
    for sensor in range(1, len(x)):
        cross = fft.ifft(fft.fft(x[sensor], size) * reference.conj())[tried]
        own = energies[sensor, n_snapshots - early] - energies[sensor, late]
        coherence = np.minimum(abs2(cross) / np.maximum(first * own, 1), 1 - LOADING)
        fit = -np.log1p(-coherence)
        tied = fit >= fit.max() - TIE * np.sqrt(coherence.max() / n_snapshots)
        lags[sensor] = min(tried[tied & (_tops(fit) | (tried == 0))], key=abs)
    return lags


def fractional_lags(x: Complex) -> Real:
    """The fractional lags of one source x (L, K) without whole lags; 0 unless significant."""
    spectra = fft.fft(_standardised(x), norm="ortho") / np.sqrt(x.shape[1])
    cross, frequencies = spectra * spectra[0].conj(), fft.fftfreq(x.shape[1])

    def fit(lag: float, sensor: int) -> float:
        coherence = abs2(cross[sensor] @ np.exp(2j * np.pi * frequencies * lag))
        return -np.log1p(-min(float(coherence), 1 - LOADING))

    lags = np.zeros(len(x))
    for sensor in range(1, len(x)):
        best = 0.0
        for step in 0.5 ** np.arange(1, 12):
            best = max(best, best - step, best + step, key=lambda lag: fit(lag, sensor))
        if fit(best, sensor) - fit(0, sensor) > TIE / np.sqrt(x.shape[1]):
            lags[sensor] = best
    return lags


def proven_lags(x: Complex) -> Indices:
    """Each channel's lag behind the first, for x (L, K) of any sources; 0 unless it is significant.

    Several sources can cancel in a pair of channels at lag 0, so coherence alone would mislead.
    """
    x = _standardised(x)
    live = np.flatnonzero(x.any(axis=1))
    lags = np.zeros(len(x), dtype=int)
    if live.size > 1:
        lags[live] = _confirmed(x[live], _correlation_peaks(x[live]))
    return lags


def _standardised(x: Complex) -> Complex:
    """Each channel without its mean, and at unit power unless that leaves nothing."""
    x = x / (np.abs(x).max() or 1)
    x = x - x.mean(axis=1, keepdims=True)
    power = abs2(x).mean(axis=1, keepdims=True)
    return x / np.sqrt(np.where(power > 1e-20, power, np.inf))


def _tried(n_snapshots: int) -> tuple[Indices, int]:
    """The lags to try, and a transform length of at least 1.5 K, in which none wraps around."""
    reach = (n_snapshots - 1) // 2
    return np.arange(-reach, reach + 1), 3 << reach.bit_length()


def _tops(values: Real) -> Mask:
    return (values >= np.roll(values, 1)) & (values >= np.roll(values, -1))


def _correlation_peaks(x: Complex) -> Indices:
    """Where each channel correlates best with the first, if that stands out from chance."""
    tried, size = _tried(x.shape[1])
    spectra = fft.fft(x.astype(np.complex64), size)
    # Spectral lines are cut to the mean level, or they would mask the band that shows the lag.
    level = abs2(spectra).mean(axis=0)
    reference = spectra[0].conj() / np.maximum(level, level.mean())
    lags = np.zeros(len(x), dtype=int)
    for sensor in range(1, len(x)):
        cross = spectra[sensor] * reference
        peaks = abs2(fft.ifft(cross, norm="forward")[tried])
        if peaks.max() > (np.log(tried.size) + PEAK_MARGIN) * abs2(cross).sum():
            # A signal that repeats has a peak for each period. The nearest is the likeliest.
            lags[sensor] = min(tried[_tops(peaks) & (peaks > RIVAL * peaks.max())], key=abs)
    return lags


def _confirmed(x: Complex, lags: Indices) -> Indices:
    """Keep the lags that make the channels agree clearly better, each by itself and all together.

    Shifting a tone changes only its phase, which may help by chance. So the linear
    prediction errors of the channels must agree better too.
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
    """The log of the factor by which each channel's residual grows if only its lag is ignored."""
    moved, still = shifted(x, lags), x[:, slice(*overlap(lags, x.shape[1]))]
    inverse = np.linalg.inv(add_identity(sample_covariance(moved), LOADING))
    cross = still @ adjoint(moved) / moved.shape[1]
    # What all the moved channels explain of a still one, less what its own moved copy adds.
    weights = cross @ inverse
    own = inverse.diagonal().real
    explained = inner(cross, weights).real - abs2(weights.diagonal()) / own
    return np.log(np.maximum(abs2(still).mean(axis=1) - explained, LOADING) * own)


def _innovations(x: Complex) -> Complex:
    """Each channel's prediction error, under one linear predictor that all channels share."""
    windows = sliding_window_view(x[:8], ORDER + 1, axis=1)
    windows = windows[:, :: -(-windows.shape[1] // 2048)].reshape(-1, ORDER + 1)
    taps = np.linalg.lstsq(windows[:, :-1], windows[:, -1], rcond=1e-6)[0]
    return np.stack([np.convolve(row, [1, *-taps[::-1]], "valid") for row in x])


def _unexplained(covariance: Complex) -> Real:
    """The power of each channel that no combination of the others predicts."""
    return 1 / np.linalg.inv(add_identity(covariance, LOADING)).diagonal().real

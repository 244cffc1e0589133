"""Structure in the values of single samples: a constant modulus, or a constellation.

Each model denoises the output y, which has unit power. What the denoiser removes is correlated
with the other channels b (T, M, K) only as far as they are mixed into y.
"""

import numpy as np

from ppbss.auto.measurement import DETECTION_THRESHOLD, LAGS, Measurement
from ppbss.linalg import abs2, apply, inner, norm2
from ppbss.types import Complex, Mask, Real

LEAST_NOISE = 1e-14
PADDING = 4
CARRIER_STEPS = 3


def modulus(y: Complex, b: Complex) -> Measurement:
    """Measure against a circle in Gaussian noise, which suits any signal steadier than noise."""
    share, noise, likelihood = _circle(y)
    # The posterior mean is ρ I₁(t) / I₀(t) along y, with Amos's bound for that ratio.
    squared = 4 * share * abs2(y) / noise**2
    root = np.sqrt(squared + 2.25)
    gain = 2 * share / noise / (root + 0.5)
    slope = gain * (1 - squared / (2 * root * (root + 0.5)))
    return _measurement(y, b, gain * y, slope.mean(axis=-1), likelihood > DETECTION_THRESHOLD)


def constellation(y: Complex, b: Complex, side: int) -> Measurement:
    """Measure against square QAM of side² points, with one symbol a snapshot and any carrier."""
    n_snapshots = y.shape[-1]
    levels = (2.0 * np.arange(side) - (side - 1)) / np.sqrt(2 * (side**2 - 1) / 3)
    time = np.arange(n_snapshots) - (n_snapshots - 1) / 2
    phase = _carrier(y, time)
    noise = np.full((len(y), 1), 0.1 / side)
    size = np.sqrt(1 - noise)
    for _ in range(CARRIER_STEPS):
        turn = np.exp(1j * phase)
        still = y * turn.conj()
        symbols, spread, likelihood = _soft_symbols(still, levels[:, None, None] * size, noise)
        slope = spread.mean(axis=-1) / noise[:, 0]
        overlap = inner(symbols, still).real[:, None]
        gain = overlap / np.maximum(norm2(symbols) + spread.sum(axis=-1), LEAST_NOISE)[:, None]
        noise = np.maximum(1 - gain * overlap / n_snapshots, LEAST_NOISE)
        size *= gain
        error = (still * symbols.conj()).imag
        drift = inner(error, time)[:, None] * time / (time @ time)
        phase = phase + error.mean(axis=-1, keepdims=True) + drift
    # A constellation must also beat the circle, since any signal of steady modulus resembles one.
    # The search for the carrier tries about K frequencies, which costs log K.
    likely = likelihood > np.maximum(_circle(y)[2], 0) + DETECTION_THRESHOLD + np.log(n_snapshots)
    return _measurement(y, b, symbols * turn, slope, likely)


def _circle(y: Complex) -> tuple[Real, Real, Real]:
    """The powers (T, 1) of a circle and of its noise, and their log-likelihood against noise."""
    from scipy.special import i0e  # Slow to import, and most methods never need it.

    # The kurtosis of such a mixture is 2 less the square of the circle's share.
    share = np.sqrt(np.clip(1 - abs2(y).var(axis=-1, keepdims=True), 0.1, 1))
    noise = np.maximum(1 - share, LEAST_NOISE)
    radius, modulus = np.sqrt(share), np.abs(y)
    density = np.log(i0e(2 * radius * modulus / noise) / noise) - (modulus - radius) ** 2 / noise
    return share, noise, (density + 1).sum(axis=-1)


def _carrier(y: Complex, time: Real) -> Real:
    """The carrier's phase at each snapshot, from the line that the fourth power shows."""
    fourth = -((y * y) ** 2)
    size = PADDING * y.shape[-1]
    spectrum = np.abs(np.fft.fft(fourth, size))
    peak = spectrum.argmax(axis=-1, keepdims=True)
    left, top, right = np.take_along_axis(spectrum, (peak + np.arange(-1, 2)) % size, axis=-1).T
    offset = (right - left) / np.maximum(2 * (2 * top - left - right), 1e-30)
    ramp = 2 * np.pi * (peak + offset[:, None]) / size * time
    return (ramp + np.angle(inner(np.exp(1j * ramp), fourth))[:, None]) / 4


def _soft_symbols(y: Complex, levels: Real, noise: Real) -> tuple[Complex, Real, Real]:
    """Each symbol's posterior mean and variance, and the log-likelihood against Gaussian noise.

    Both axes have the `levels` (side, T, 1).
    """
    parts = y.view(float)
    misfit = (parts - levels) ** 2 / noise
    least = misfit.min(axis=0)
    chance = np.exp(np.maximum(least - misfit, -50))
    total = chance.sum(axis=0)
    chance /= total
    likelihood = (np.log(total / len(levels)) - least + (1 - np.log(noise)) / 2).sum(axis=-1)
    mean = (chance * levels).sum(axis=0)
    variance = (chance * (levels - mean) ** 2).sum(axis=0)
    return mean.view(complex), variance[:, ::2] + variance[:, 1::2], likelihood


def _measurement(
    y: Complex, b: Complex, denoised: Complex, slope: Real, likely: Mask
) -> Measurement:
    """The measurement given by a denoiser's output and mean derivative, in the `likely` trials.

    A Gaussian y gives a sensitivity of zero whatever the denoiser, by Stein's lemma. So a model
    that does not suit the signal gets a low precision, and has little effect.
    """
    n_snapshots, size = y.shape[-1], b.shape[1]
    gain = inner(y, denoised) / n_snapshots
    removed = denoised - gain[:, None] * y
    sensitivity = gain.real - slope
    power = np.maximum(norm2(removed), LEAST_NOISE * n_snapshots)
    # Where neighbouring samples are alike, fewer of them count.
    alike = sum(np.abs(inner(removed[:, lag:], removed[:, :-lag])) ** 2 for lag in LAGS)
    variance = (power + 2 * alike / power) / n_snapshots
    precision = n_snapshots * sensitivity**2 / variance
    trials = np.flatnonzero(likely & (sensitivity > 0))
    information = apply(b[trials], removed[trials].conj()) * (sensitivity / variance)[trials, None]
    everything = np.tile(np.eye(size, dtype=complex), (trials.size, 1, 1))
    return Measurement(trials, precision[trials, None, None] * everything, information, everything)

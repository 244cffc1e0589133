"""A small receiver's recordings, with the faults that real ones have."""

import numpy as np

from ppbss import LinearArray

LINE = LinearArray.uniform(5)
K = 4000
GAINS = np.array([1, 0.7, 1.6, 1.1, 0.8]) * np.exp(1j * np.radians([0, -100, 35, 170, 60]))
LAGS = np.array([0, 0, 4, -2, 1])


def noise(seed, *shape):
    return np.random.default_rng(seed).normal(scale=0.5**0.5, size=(*shape, 2)) @ [1, 1j]


WANTED = noise(0, K)


def heard(array=LINE, angles=(10, -35), snr_db=10, seed=1):
    """WANTED at `snr_db` and an interferer at 30 dB, above each sensor's noise."""
    sources = np.stack([10 ** (snr_db / 20) * WANTED, 10**1.5 * noise(seed, K)])
    vectors = array.steering(angles).T * np.sqrt(array.n_sensors)
    return vectors @ sources + noise(seed + 100, array.n_sensors, K)


def received(x, gains=GAINS, lags=LAGS):
    """Through channels with these gains and lags. What moves in from outside is unrelated."""
    reach = np.abs(lags).max()
    longer = np.hstack([x[:, ::-1][:, :reach], x, x[:, ::-1][:, K - reach :]])
    rows = [row[reach - lag :][:K] for row, lag in zip(longer, lags, strict=True)]
    return gains[:, None] * np.array(rows)


def splitter(vector=1.0, source=None):
    source = noise(7, K) if source is None else source
    return 30 * np.reshape(vector, (-1, 1)) * source + noise(8, 5, K)


def sinr_db(output, wanted=WANTED):
    """About 17 dB at best, for `heard` on five sensors."""
    part = np.vdot(wanted, output) / np.vdot(wanted, wanted) * wanted
    return 20 * np.log10(np.linalg.norm(part) / np.linalg.norm(output - part))

"""Scenes with the faults of real recordings, simulated apart from the project's own simulator."""

from typing import NamedTuple

import numpy as np
from support import gaussian

from experiments.benchmark.mixtures import ceiling_weights, score_db
from experiments.simulation.waveforms import WAVEFORMS, draw
from ppbss import LinearArray


class Faulty(NamedTuple):
    x: np.ndarray
    array: LinearArray
    look: float
    sent: np.ndarray

    def score(self, method):
        return score_db(method.weights(self.x, self.array, self.look), self.x, self.sent)

    @property
    def ceiling(self):
        return score_db(ceiling_weights(self.x, self.sent), self.x, self.sent)


def coloured_noise(rng, levels_db, count):
    """Noise with these eigenvalues, and random eigenvectors."""
    size = len(levels_db)
    basis = np.linalg.qr(gaussian(rng, size, size)).Q
    return (basis * 10 ** (np.asarray(levels_db) / 20)) @ gaussian(rng, size, count)


def faulty(
    seed,
    sensors=8,
    spacing=0.5,
    interferers=(),
    snr_db=25,
    excess_db=10,
    gain_error=0.0,
    own_error=0.0,
    colour_db=0,
    echo_db=-np.inf,
    apertures_away=1e6,
    waveform="gaussian",
    count=256,
):
    """A wanted signal within 3° of broadside. Every emitter has a late echo from nowhere."""
    rng = np.random.default_rng(seed)
    array = LinearArray.uniform(sensors, spacing)
    along = array.positions - array.positions.mean()
    angles = np.radians([rng.uniform(-3, 3), *interferers])[:, None]
    distance = apertures_away * np.ptp(along)
    paths = np.hypot(distance * np.cos(angles), distance * np.sin(angles) + along)
    vectors = np.exp(-2j * np.pi * (paths - distance)) * distance / paths
    vectors *= 1 + gain_error * gaussian(rng, sensors)
    if own_error:
        vectors += own_error * gaussian(rng, *vectors.shape)
    echoes = 10 ** (echo_db / 20) * gaussian(rng, *vectors.shape)
    levels = snr_db + np.array([0] + [excess_db] * len(interferers))
    sent = np.array([10 ** (level / 20) * draw(waveform, rng, count + 1) for level in levels])
    x = vectors.T @ sent[:, 1:] + echoes.T @ sent[:, :-1]
    x += coloured_noise(rng, np.linspace(0, -colour_db, sensors), count)
    return Faulty(x, array, 0.0, sent[0, 1:] / np.linalg.norm(sent[0, 1:]))


def any_faults(seed):
    """Each fault at random, on 4 to 12 sensors, with up to two interferers."""
    rng = np.random.default_rng([seed, 1])
    return faulty(
        seed,
        sensors=rng.choice([4, 6, 8, 12]),
        spacing=rng.choice([0.25, 0.5]),
        interferers=(rng.uniform(30, 70, 2) * [1, -1])[: rng.integers(3)],
        snr_db=rng.uniform(0, 30),
        excess_db=rng.uniform(-5, 20),
        gain_error=rng.choice([0.05, 0.15, 0.3]),
        colour_db=rng.choice([0, 10, 30]),
        echo_db=rng.choice([-np.inf, -15]),
        apertures_away=rng.choice([1e6, 3]),
        waveform=rng.choice(list(WAVEFORMS)),
    )

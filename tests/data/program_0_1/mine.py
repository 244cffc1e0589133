import numpy as np

from experiments.mismatch import GainPhaseError


class Eigenspace:
    def __init__(self, rank=3):
        self.rank = rank

    def weights(self, x, array, look):
        values, vectors = np.linalg.eigh(x @ x.conj().T)
        values, vectors = values[-self.rank :], vectors[:, -self.rank :]
        return vectors @ (vectors.conj().T @ array.steering(look) / values)


class Taper:
    batched = True

    def weights(self, x, array, look):
        w = np.hamming(array.n_sensors) * np.exp(-2j * np.pi * array.positions * np.sin(look))
        return np.broadcast_to(w, x.shape[:-1])


class EveryField:
    def apply(self, sources, rng):
        sources.directions += rng.uniform(-1, 1, sources.directions.shape)
        sources.drifts[1:] = 2
        sources.positions = sources.positions + rng.normal(0, 0.01, sources.positions.shape[1])
        sources.gains *= np.exp(1j * rng.normal(0, 0.05, sources.gains.shape).cumsum(axis=1))
        sources.offsets[0] += 0.01
        GainPhaseError(gain_std=0.01, phase_std_deg=1).apply(sources, rng)

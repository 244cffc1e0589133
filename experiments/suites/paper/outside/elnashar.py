"""The scenes of Elnashar's book, with the random draws that its figures were made from."""

from dataclasses import dataclass

import numpy as np

from baselines import SMI, WorstCase
from baselines.solvers import Solver
from ppbss import LinearArray
from ppbss.linalg import abs2, norm2
from ppbss.types import Complex

SENSORS = 5
ARRAY = LinearArray.uniform(SENSORS)
INTERFERER_POWER = 10.0


@dataclass(frozen=True)
class Setting:
    """Powers are for each sensor, and the radius is for vectors of norm √L."""

    interferers: tuple[float, float]
    snapshots: int
    runs: int
    power: float  # the square of the wanted cosine's amplitude
    frequency: float
    radius: float


LONG = Setting((45, 30), snapshots=1000, runs=50, power=1, frequency=0.01, radius=1)
SHORT = Setting((30, 60), snapshots=50, runs=300, power=10**0.5, frequency=0.03, radius=1.8)
SETTINGS = {"1.11": LONG, "1.12": LONG, "1.16": LONG, "1.19": SHORT}


def mean_sinr_db(
    setting: Setting, noise_db: float, look: float, first_seed: int, solver: Solver
) -> dict[str, float]:
    """One point of a figure, for each of the two methods."""
    noise = 10 ** (noise_db / 10)
    vectors = np.sqrt(SENSORS) * ARRAY.steering([0, *setting.interferers]).T
    x = np.stack([_run(setting, vectors, noise, first_seed + run) for run in range(setting.runs)])
    methods = {
        "smi": SMI(),
        "worst_case": WorstCase(radius=setting.radius / np.sqrt(SENSORS), solver=solver),
    }
    means = {}
    for name, method in methods.items():
        weights = method.weights(x, ARRAY, look)
        gains = abs2(weights.conj() @ vectors)
        rest = INTERFERER_POWER * gains[:, 1:].sum(axis=-1) + noise * norm2(weights)
        means[name] = 10 * np.log10(np.mean(setting.power * gains[:, 0] / rest))
    return means


def _run(setting: Setting, vectors: Complex, noise: float, seed: int) -> Complex:
    rng = np.random.default_rng(seed)
    turns = 2 * np.pi * np.arange(1, setting.snapshots + 1)
    wanted = np.sqrt(setting.power) * np.cos(setting.frequency * turns)
    bits = np.sign([np.cos(0.02 * turns), rng.standard_normal(setting.snapshots)])
    real, imaginary = np.sqrt(noise / 2) * rng.standard_normal((2, SENSORS, setting.snapshots))
    # The book's vectors have the opposite sign, so these are the conjugates of its data.
    x = vectors @ np.vstack([wanted, np.sqrt(INTERFERER_POWER) * bits]) + real - 1j * imaginary
    # Its covariance starts from the identity, which is five more snapshots.
    return np.hstack([np.eye(SENSORS), x])

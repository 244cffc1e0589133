"""Figure 4.2 of Elnashar's book: SPSS and the worst-case beamformer under a pointing error."""

from functools import lru_cache

import numpy as np

from baselines import SPSS, WorstCase
from baselines.solvers import Solver
from ppbss import LinearArray
from ppbss.linalg import abs2, add_identity, norm2, outer_sum, trace
from ppbss.types import Complex

DIRECTIONS = (0, 45, -60)
POWERS = np.array([10**0.5, 10, 10])  # for each sensor, against a noise power of 1
RUNS, SNAPSHOTS, FIRST_SEED = 20, 150, 1000
RADIUS = 0.95  # for unit-norm vectors, as ours are
FORGETTING, LOADING = 0.99, 0.001
FLOOR_DB = -100
BOOKS_SPSS = SPSS(grid="fixed", sector_deg=6, taper_scale=1 / np.pi)


def mean_sinr_db(sensors: int, look: float, solver: Solver) -> dict[str, float]:
    """One point of the figure for each of the two methods: the mean of the runs' SINR in dB."""
    array = LinearArray.uniform(sensors)
    vectors = np.sqrt(sensors) * array.steering(DIRECTIONS)
    x, recursive = _runs(sensors)
    worst_case = WorstCase(radius=RADIUS, solver=solver)
    means = {}
    for name, method, data in (("spss", BOOKS_SPSS, x), ("worst_case", worst_case, recursive)):
        weights = method.weights(data, array, look)
        received = POWERS * abs2(weights.conj() @ vectors.T)
        sinr = received[:, 0] / (received[:, 1:].sum(axis=-1) + norm2(weights))
        means[name] = float(np.mean(10 * np.log10(np.maximum(sinr, 10 ** (FLOOR_DB / 10)))))
    return means


@lru_cache(maxsize=1)  # The points of a curve share them.
def _runs(sensors: int) -> tuple[Complex, Complex]:
    """The snapshots (runs, L, K), and data with the covariance that the worst-case method sees.

    That one is updated recursively from the identity, and then loaded.
    """
    vectors = np.sqrt(sensors) * LinearArray.uniform(sensors).steering(DIRECTIONS)
    draws = np.array([_draws(sensors, FIRST_SEED + run) for run in range(RUNS)])
    # The book's vectors have the opposite sign, so these are the conjugates of its data.
    x = (np.sqrt(POWERS) * draws[..., :3].conj()) @ vectors + draws[..., 3:].conj()
    memory = (1 - FORGETTING) * FORGETTING ** np.arange(SNAPSHOTS)[::-1]
    covariance = add_identity(outer_sum(x, memory), FORGETTING**SNAPSHOTS)
    covariance = add_identity(covariance, LOADING * trace(covariance) / sensors)
    return x.mT, np.linalg.cholesky(covariance)


def _draws(sensors: int, seed: int) -> Complex:
    """(K, 3 + L): the three waveforms and the noise, at unit power and in the book's order."""
    rng = np.random.RandomState(seed)
    draws = np.empty((SNAPSHOTS, 3 + sensors), dtype=complex)
    for row in draws:
        row[0] = 1 if rng.rand() > 0.5 else -1
        row[1:3] = rng.randn(4).view(complex) / np.sqrt(2)
        row[3:] = (rng.randn(sensors) + 1j * rng.randn(sensors)) / np.sqrt(2)
    return draws

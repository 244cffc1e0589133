"""What `metrics=[...]` can measure of a method's weights, besides the SINR."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from experiments.simulation.trials import Trials
from ppbss.linalg import abs2, norm2, unit
from ppbss.types import Complex, Real


@dataclass(frozen=True)
class Metric:
    measure: Callable[[Trials, Complex], Real]  # from weights (T, L) to (T,) values in dB
    label: str
    failed_db: float = np.nan  # what a failed trial counts as; NaN earns nothing, as for the SINR


def white_noise_gain_db(trials: Trials, weights: Complex) -> Real:
    """|wᴴa|² / ‖w‖², for the true wanted vector a at norm √L. It is at most 10 log₁₀ L."""
    gain = abs2(np.vecdot(weights, unit(trials.steering[:, 0]))) / norm2(weights)
    return _decibels(trials.array.n_sensors * gain)


def null_db(trials: Trials, weights: Complex) -> Real:
    """The highest gain toward an interferer, over the gain toward the signal.

    Each gain is |wᴴa|² for the source's true vector. With no interferer this is NaN.
    """
    gains_db = _decibels(abs2(np.vecdot(weights[:, None], trials.steering)))
    gains_db[~trials.shares.any(axis=-1)] = np.nan  # An interferer that is still silent.
    return np.fmax.reduce(gains_db[:, 1:], axis=-1, initial=np.nan) - gains_db[:, 0]


METRICS = {
    "wng_db": Metric(white_noise_gain_db, "White noise gain"),
    "null_db": Metric(null_db, "Gain toward the interferers", failed_db=0.0),
}


def optimal_weights(trials: Trials) -> Complex:
    """(T, L): the weights that earn `trials.optimal_db()`."""
    factor = trials.paths[:, 0] * np.sqrt(trials.shares[:, 0, :, None])
    solved = np.linalg.solve(trials.ipnc, factor.mT)
    return (solved @ np.linalg.eigh(factor.conj() @ solved).eigenvectors)[..., -1]


def _decibels(power: Real) -> Real:
    return 10 * np.log10(np.maximum(power, 1e-30))

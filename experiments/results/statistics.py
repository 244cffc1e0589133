"""Means over trials, with 95% intervals."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ppbss.types import Real

DB_PER_NEPER = 10 / np.log(10)


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def mean(samples: Real) -> Estimate:
    return _estimate(samples.mean(), samples)


def mean_db(values_db: Real, average: str = "linear") -> Estimate:
    """The mean of the finite values, taken on the "linear" or the "db" scale."""
    return _estimate(*_linearised(values_db[np.isfinite(values_db)], average))


def difference_db(first_db: Real, second_db: Real, average: str = "linear") -> Estimate:
    """The difference of two means over the same trials, with its paired interval."""
    both = np.isfinite(first_db) & np.isfinite(second_db)
    first, first_terms = _linearised(first_db[both], average)
    second, second_terms = _linearised(second_db[both], average)
    return _estimate(first - second, first_terms - second_terms)


def ratio(numerator: Real, denominator: Real) -> Estimate:
    """The ratio of two means over the same trials."""
    value = numerator.mean() / denominator.mean()
    return _estimate(value, (numerator - value * denominator) / denominator.mean())


def curves(trials: pd.DataFrame, average: str) -> pd.DataFrame:
    """A row for each point and method, in the order of the trials."""
    scenario, sweep = trials["scenario"].iloc[0], trials["sweep"].iloc[0]
    runs = int(trials["trial"].max()) + 1
    heads = trials.iloc[::runs]
    blocks = trials["sinr_db"].to_numpy().reshape(-1, runs)
    rows = [
        (scenario, sweep, x, method, *mean_db(block, average), runs, int(np.isnan(block).sum()))
        for x, method, block in zip(heads["x"], heads["method"], blocks, strict=True)
    ]
    columns = "scenario sweep x method sinr_db ci_low_db ci_high_db runs failed"
    return pd.DataFrame(rows, columns=columns.split())


def _linearised(values_db: Real, average: str) -> tuple[float, Real]:
    """The mean in dB, and each trial's first-order effect on it (the delta method)."""
    if not values_db.size:
        return np.nan, values_db
    if average == "db":
        return values_db.mean(), values_db
    linear = 10 ** (values_db / 10)
    return 10 * np.log10(linear.mean()), DB_PER_NEPER * linear / linear.mean()


def _estimate(value: float, terms: Real) -> Estimate:
    count = terms.size
    reach = stdtrit(count - 1, 0.975) * terms.std(ddof=1) / np.sqrt(count) if count > 1 else np.nan
    return Estimate(float(value), float(value - reach), float(value + reach))

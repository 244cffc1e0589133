"""Means over trials with 95% intervals, and the one paired loss."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from experiments.simulation.metrics import METRICS
from experiments.simulation.scoring import OPTIMAL
from ppbss.types import Real

DB_PER_NEPER = 10 / np.log(10)
# What a failed trial earns where decibels are averaged. On the linear scale it earns zero.
FAILED_DB = -100.0
INTERVAL = ["ci_low_db", "ci_high_db", "runs", "failed"]


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def mean(samples: Real) -> Estimate:
    return _estimate(samples.mean(), samples)


def mean_db(values_db: Real, average: str = "linear") -> Estimate:
    """The mean of the values that are not NaN, taken on the "linear" or the "db" scale."""
    return _estimate(*_linearised(values_db[~np.isnan(values_db)], average))


def difference_db(first_db: Real, second_db: Real, average: str = "linear") -> Estimate:
    """The difference of two means over the same trials, with its paired interval."""
    both = ~(np.isnan(first_db) | np.isnan(second_db))
    first, first_terms = _linearised(first_db[both], average)
    second, second_terms = _linearised(second_db[both], average)
    return _estimate(first - second, first_terms - second_terms)


def ratio(numerator: Real, denominator: Real) -> Estimate:
    """The ratio of two means over the same trials."""
    value = numerator.mean() / denominator.mean()
    return _estimate(value, (numerator - value * denominator) / denominator.mean())


def earned(sinr_db: Real, average: str) -> Real:
    """Each trial's SINR in dB, where a failed one (NaN) earns nothing. If all fail, all are NaN."""
    failed = np.isnan(sinr_db)
    nothing = FAILED_DB if average == "db" else -np.inf
    return sinr_db if failed.all() else np.where(failed, nothing, sinr_db)


def gain_db(first_db: Real, second_db: Real, average: str) -> Estimate:
    """One mean SINR over another on the same trials. With the optimum first, this is the loss."""
    return difference_db(earned(first_db, average), earned(second_db, average), average)


def blocks(trials: pd.DataFrame, column: str = "sinr_db") -> dict[Any, Real]:
    """One column of a sweep's table of trials, by (x, method). Each pair's rows are adjacent."""
    starts = np.flatnonzero(trials["trial"] == 0)
    keys = zip(trials["x"].iloc[starts], trials["method"].iloc[starts], strict=True)
    return dict(zip(keys, np.split(trials[column].to_numpy(), starts[1:]), strict=True))


def curves(trials: pd.DataFrame, average: str, column: str = "sinr_db") -> pd.DataFrame:
    """The mean SINR, or another metric's mean, with a row for each point and method."""
    sweep, rows = (trials["scenario"].iloc[0], trials["sweep"].iloc[0]), []
    sinr_db = blocks(trials)
    for key, own in (blocks(trials, column) if column in METRICS else sinr_db).items():
        if column in METRICS and not np.isnan(own).all():
            own = np.where(np.isnan(own), METRICS[column].failed_db, own)
        rows.append((*sweep, *key, *mean_db(earned(own, average), average), *_counts(sinr_db[key])))
    return pd.DataFrame(rows, columns=["scenario", "sweep", "x", "method", column, *INTERVAL])


def losses(trials: pd.DataFrame, average: str) -> pd.DataFrame:
    """The loss against the optimum and its paired interval, for each point and method."""
    sinr_db = blocks(trials)
    rows = [
        (x, method, *gain_db(sinr_db[x, OPTIMAL], own, average), *_counts(own))
        for (x, method), own in sinr_db.items()
        if method != OPTIMAL
    ]
    return pd.DataFrame(rows, columns=["x", "method", "loss_db", *INTERVAL])


def _counts(sinr_db: Real) -> tuple[int, int]:
    return sinr_db.size, int(np.isnan(sinr_db).sum())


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

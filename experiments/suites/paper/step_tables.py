"""The table behind each figure of PPBSS's inner steps, and behind the outside curves."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from experiments.engine.settings import Sweep
from experiments.results.statistics import mean, mean_db
from experiments.suites.paper import diagnostics
from experiments.suites.paper.diagnostics import collect
from experiments.suites.paper.outside.table import outside
from ppbss.types import Real

Spec = dict[str, Any]


def correlation(sweep: Sweep, spec: Spec) -> pd.DataFrame:
    values = collect(sweep.points[0], sweep.runs, diagnostics.correlation).mean(axis=0)
    rows = [(true + 1, built + 1, value) for (true, built), value in np.ndenumerate(values)]
    return pd.DataFrame(rows, columns=["true_column", "reconstructed_column", "correlation"])


def power_method(sweep: Sweep, spec: Spec) -> pd.DataFrame:
    measure = diagnostics.eigenvalue_share
    shares = collect(sweep.points[0], sweep.runs, measure, iterations=spec["iterations"])
    columns = {"mean_share": shares.mean(axis=0), "worst_share": shares.min(axis=0)}
    return pd.DataFrame({"iteration": np.arange(shares.shape[1]), **columns})


def doa(sweep: Sweep, spec: Spec) -> pd.DataFrame:
    """PPBSS's direction errors. With `refined` in the spec, a column `estimator` names each."""
    tables = {"PPBSS's estimator": _direction_errors(sweep, diagnostics.direction_errors)}
    if "refined" not in spec:
        return tables.popitem()[1]
    for label, options in spec["refined"].items():
        tables[label] = _direction_errors(sweep, diagnostics.refined_direction_errors, **options)
    return pd.concat(tables, names=["estimator"]).reset_index(level="estimator")


def _direction_errors(sweep: Sweep, measure: Callable[..., Real], **options: Any) -> pd.DataFrame:
    rows = []
    for point in sweep.points:
        squared, bound = collect(point, sweep.runs, measure, **options).T
        error = mean_db(10 * np.log10(squared))
        levels = (10 ** (level / 10) for level in error)
        rows.append((point.x, *levels, mean(bound).value, sweep.runs, np.isnan(squared).sum()))
    columns = "inr_db mse_deg2 ci_low_deg2 ci_high_deg2 crb_deg2 runs failed"
    return pd.DataFrame(rows, columns=columns.split())


def beampattern(sweep: Sweep, spec: Spec) -> pd.DataFrame:
    reach = 180 if sweep.points[0].world.scene.array.all_round else 90
    angles, levels = np.linspace(-reach, reach, 4 * reach + 1), spec["levels"]
    options = {"vary": spec["vary"], "levels": levels, "angles": angles}
    power = collect(sweep.points[0], sweep.runs, diagnostics.response, **options).mean(axis=0)
    return pd.DataFrame(
        {
            "level": np.repeat(levels, angles.size),
            "angle_deg": np.tile(angles, len(levels)),
            "gain_db": 10 * np.log10(power.ravel()),
        }
    )


def tracks(sweep: Sweep, spec: Spec) -> pd.DataFrame:
    """The first trial: each track that PPBSS found, beside the nearest true one."""
    data = diagnostics.sample(sweep.points[0], range(1))
    steps, n_snapshots = data.steps, data.scene.snapshots
    ahead = np.linspace(0, 1, n_snapshots)[::-1]
    paths = data.trials.directions[0, 1:, None] - ahead * data.trials.drifts[0, 1:, None]
    rows = []
    for index in range(steps.n_interferers[0]):
        fitted, estimates = steps.tracks[0, index], steps.snapshot_directions[0, index]
        # On a ring, a true path may lie a whole turn from its track.
        apart = data.scene.array.difference(paths, fitted)
        truth = fitted + apart[np.abs(apart).mean(axis=-1).argmin()]
        for time in range(n_snapshots):
            angles = truth[time], estimates[time], fitted[time], *steps.sectors[0, index]
            rows.append((index + 1, time + 1, *angles))
    columns = "interferer snapshot true_deg estimate_deg fitted_deg sector_low_deg sector_high_deg"
    return pd.DataFrame(rows, columns=columns.split())


TABLES: dict[str, Callable[[Sweep, Spec], pd.DataFrame]] = {
    table.__name__: table
    for table in (correlation, power_method, doa, beampattern, tracks, outside)
}

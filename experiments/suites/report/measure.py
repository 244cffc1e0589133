"""The numbers of a report: curves, losses, paired differences, beampatterns and times."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from experiments.engine import runner
from experiments.engine.memory import batch_size
from experiments.engine.settings import Execution, Point, Sweep
from experiments.results.folders import Result, report_failures
from experiments.results.statistics import curves, difference_db
from experiments.simulation.scoring import OPTIMAL, score
from experiments.suites.report.plan import Plan
from ppbss.adapter.batches import batch_weights
from ppbss.linalg import abs2
from ppbss.types import Real

INTERVAL = ["ci_low_db", "ci_high_db", "runs", "failed"]
TIMED_TRIALS, TIMED_REPEATS = 25, 3
PATTERN_STEP_DEG = 0.25
PATTERN_FLOOR_DB = -200


@dataclass(frozen=True)
class Measurements:
    sweeps: dict[str, Result]  # by the name of their files
    losses: pd.DataFrame
    differences: pd.DataFrame
    times: pd.DataFrame
    patterns: pd.DataFrame
    directions: Real  # of the sources in the beampatterns' trial, the wanted one first


def measure(plan: Plan, execution: Execution, subjects: Sequence[str]) -> Measurements:
    """Run every sweep in one pool. Each of `subjects` is compared with each other method."""
    tables = runner.run([*plan.figures.values(), *plan.tabulated], execution)
    sweeps = {}
    for name, sweep in plan.figures.items():
        trials = next(tables)
        report_failures(name, trials)
        config = {"figure": {"name": name, "kind": "sinr"}, **sweep.config}
        sweeps[name] = Result(config, curves(trials, sweep.average), trials)
    losses, differences = [], []
    for sweep, trials in zip(plan.tabulated, tables, strict=True):
        report_failures(f"the tables, {sweep.scenario}", trials)
        for name in sweep.config["methods"]:
            losses.append((sweep.scenario, name, *_paired(sweep, trials, OPTIMAL, name)))
            differences += [
                (sweep.scenario, subject, name, *_paired(sweep, trials, subject, name))
                for subject in subjects
                if subject != name
            ]
    point = plan.tabulated[0].points[0]
    size = min(
        TIMED_TRIALS, plan.config["runs"], batch_size(point.world.scene, execution.memory_gb)
    )
    return Measurements(
        sweeps,
        pd.DataFrame(losses, columns=["scenario", "method", "loss_db", *INTERVAL]),
        pd.DataFrame(differences, columns=["scenario", "method", "other", "gain_db", *INTERVAL]),
        times(point, size),
        *beampatterns(point),
    )


def beampatterns(point: Point) -> tuple[pd.DataFrame, Real]:
    """|wᴴa(θ)|² in dB below its peak, for each method on the first trial; and the true directions.

    The vectors a(θ) are the nominal array's. A method that fails on the trial has NaN.
    """
    scene, trial = point.world.scene, point.world.trials(range(1))
    reach = 180 if scene.all_round else 90
    directions = scene.array.difference(trial.directions[0])
    # A narrow null would be missed between two steps.
    grid = np.arange(-reach, reach + PATTERN_STEP_DEG, PATTERN_STEP_DEG)
    angles = np.union1d(grid, directions[np.abs(directions) <= reach])
    tables = []
    for name, method in point.methods.items():
        with warnings.catch_warnings(action="ignore"):  # The sweeps have given them.
            rows, _ = batch_weights(method.build(), trial.x, scene.array, scene.look, method.module)
            power = abs2(scene.array.steering(angles) @ (rows[0] / np.abs(rows).max()).conj())
            gain_db = np.maximum(10 * np.log10(power / power.max()), PATTERN_FLOOR_DB)
        tables.append(pd.DataFrame({"method": name, "angle_deg": angles, "gain_db": gain_db}))
    return pd.concat(tables, ignore_index=True), directions


def times(point: Point, size: int) -> pd.DataFrame:
    """Milliseconds for a trial, in the fastest of a few passes over a batch of `size`.

    It is the time on the clock, since a MATLAB function runs in another process.
    """
    trials, rows = point.world.trials(range(size)), []
    with threadpool_limits(1):
        for name, method in point.methods.items():
            seconds = []
            for _ in range(TIMED_REPEATS):
                start = time.perf_counter()
                failed = len(score(method, point.world.scene, trials, 0).failures)
                seconds.append(time.perf_counter() - start)
            rows.append(
                (name, 1000 * min(seconds) / size if failed < size else np.nan, size, failed)
            )
    return pd.DataFrame(rows, columns=["method", "milliseconds", "runs", "failed"])


def _paired(sweep: Sweep, trials: pd.DataFrame, first: str, second: str) -> tuple[float, ...]:
    """The first's mean SINR less the second's, its interval, the runs, and those left out."""
    a, b = (trials.loc[trials["method"] == name, "sinr_db"].to_numpy() for name in (first, second))
    return *difference_db(a, b, sweep.average), sweep.runs, int(np.isnan(a + b).sum())

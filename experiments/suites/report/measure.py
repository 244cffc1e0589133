"""The numbers of a report: curves, losses, paired differences, beampatterns and times."""

import platform
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from experiments.engine.settings import Execution, Point
from experiments.results.folders import Result
from experiments.results.statistics import INTERVAL
from experiments.simulation.scoring import method_weights
from experiments.study.memo import remembered
from experiments.study.outcomes import run
from experiments.study.timing import times
from experiments.study.tuning import record
from experiments.suites.report.plan import ReportPlan
from ppbss.linalg import abs2
from ppbss.types import Real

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

    @property
    def has_failures(self) -> bool:
        tables = [self.losses, *(result.table for result in self.sweeps.values())]
        return any(table["failed"].any() for table in tables)


def measure(plan: ReportPlan, execution: Execution, subjects: Sequence[str]) -> Measurements:
    """Run every sweep in one pool. Each of `subjects` is compared with each other method."""
    tabulated = {f"the tables, {sweep.scenario}": sweep for sweep in plan.tabulated}
    sweeps, losses, differences = {}, [], []
    for name, outcome in run(plan.figures | tabulated, execution):
        if name in plan.figures:
            sweeps[name] = outcome.result({"name": name, "kind": "sinr"} | record(plan.choices))
            continue
        scenario, (point,) = outcome.sweep.scenario, outcome.sweep.points
        losses.append(outcome.losses().assign(scenario=scenario))
        for pair in product(subjects, point.methods):
            if pair[0] != pair[1]:
                failed = np.isnan([outcome.values(point.x, own) for own in pair]).any(axis=0).sum()
                gain = outcome.gain(point.x, *pair)
                differences.append((scenario, *pair, *gain, outcome.sweep.runs, failed))
    point = plan.tabulated[0].points[0]
    return Measurements(
        sweeps,
        pd.concat(losses)[["scenario", "method", "loss_db", *INTERVAL]],
        pd.DataFrame(differences, columns=["scenario", "method", "other", "gain_db", *INTERVAL]),
        times(point, plan.config["runs"], execution).merge(interpreters(point)),
        *beampatterns(point, execution),
    )


def interpreters(point: Point) -> pd.DataFrame:
    """Each method's language, and the program that ran it. A job folder must have been scored."""
    rows = []
    for name, method in point.methods.items():
        language, _, program = method.adapter().interpreter.partition(" ")
        if language == "Python":
            rows.append((name, language, f"{platform.python_implementation()} {program}"))
        elif language == "MATLAB":
            rows.append((name, language, program[1:-1]))
        else:
            rows.append((name, "not recorded", "not recorded"))
    return pd.DataFrame(rows, columns=["method", "language", "interpreter"])


def beampatterns(point: Point, execution: Execution) -> tuple[pd.DataFrame, Real]:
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
    for name in point.methods:
        weights = np.array(remembered(first_weights, (point, name), execution)).view(complex)
        with np.errstate(all="ignore"):
            power = abs2(scene.array.steering(angles) @ (weights / np.abs(weights).max()).conj())
            gain_db = np.maximum(10 * np.log10(power / power.max()), PATTERN_FLOOR_DB)
        tables.append(pd.DataFrame({"method": name, "angle_deg": angles, "gain_db": gain_db}))
    return pd.concat(tables, ignore_index=True), directions


def first_weights(point: Point, name: str) -> list[float]:
    """A method's weights on the first trial, as each one's real and imaginary part."""
    batch = point.world.batch(point.world.trials(range(1)))
    with warnings.catch_warnings(action="ignore"):  # The sweeps have given them.
        rows = method_weights(point.methods[name], point.world, batch)[0][:, -1]
    return list(np.array(rows[0], dtype=complex).view(float))

"""Apply each claim's checks to the measurements, under each reading."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import yaml

from experiments.config.catalogue import CONF
from experiments.config.composer import Composer
from experiments.engine.settings import Execution, Point, Sweep
from experiments.study.grid import Study, check_comparable
from experiments.study.outcomes import Outcome, run
from experiments.suites.paper.claims import measures
from experiments.suites.paper.claims.measures import Evidence, Measured
from experiments.suites.paper.figures import PlannedFigure, plan_figures
from ppbss.types import Real

Check = dict[str, Any]
Readings = dict[str, dict[str, PlannedFigure]]
NOT_ARGUMENTS = ("measure", "figure", "at", "within", "clearly_above")
NAMING_METHODS = ("method", "methods", "winners", "losers")


@cache
def catalogue() -> dict[str, Any]:
    return dict(yaml.safe_load((CONF / "claims.yaml").read_bytes()))


def plan_readings(composer: Composer, overrides: Sequence[str]) -> Readings:
    """For each reading, the figures that the claims are about, by name."""
    names = ["sinr", *(name for name in composer.options("figure") if _checks_on(name))]
    study = Study.read(composer, overrides)
    for change in study.shaping("scenario", "sweep", "methods"):
        raise ValueError(
            f"the claims fix their own scenarios, sweeps and methods, so drop {change.key}"
        )
    check_comparable([study.sweep()])
    return {
        reading: {plan.name: plan for plan in plan_figures(composer, names, [*overrides, *own])}
        for reading, own in catalogue()["readings"].items()
    }


def judge(readings: Readings, execution: Execution) -> pd.DataFrame:
    """A row for each claim and reading, with the value that decides it."""
    simulated = {
        (reading, name): _cut_to(_checks_on(name), plan.panels[""])
        for reading, plans in readings.items()
        for name, plan in plans.items()
        if plan.spec["kind"] == "sinr" and _checks_on(name)
    }
    scores = dict(run(simulated, execution))

    rows = []
    collected: dict[str, Real] = {}
    for number, claim in catalogue()["claims"].items():
        for reading, plans in readings.items():
            outcomes, failed = [], 0
            for check in claim["checks"]:
                figure = check.get("figure", claim["figure"])
                outcome = scores.get((reading, figure))
                failed = int(outcome.trials["error"].notna().sum()) if outcome else 0
                outcomes.append(decide(check, _measure(check, plans[figure], outcome, collected)))
            verdict, value = next((o for o in outcomes if o[0] != "reproduced"), outcomes[0])
            evidence = *value.estimate, value.unit, value.what, failed
            rows.append((number, reading, verdict, *evidence, claim["figure"], claim["text"]))
    columns = "claim reading verdict value ci_low ci_high unit measured failed figure statement"
    return pd.DataFrame(rows, columns=columns.split())


def decide(check: Check, values: list[Measured]) -> tuple[str, Measured]:
    """The verdict, and the value that is least in the claim's favour."""

    def margin(value: Measured) -> float:
        if "within" in check:
            low, high = check["within"]
            room = min(value.estimate.value - low, high - value.estimate.value)
        else:
            room = value.estimate.low - check["clearly_above"]
        return -np.inf if np.isnan(room) else room

    worst = min(values, key=margin)
    if "within" in check and any(check["within"][0] > value.ceiling for value in values):
        return "impossible", worst
    holds = margin(worst) >= 0 if "within" in check else margin(worst) > 0
    return "reproduced" if holds else "not_reproduced", worst


def _measure(
    check: Check, plan: PlannedFigure, outcome: Outcome | None, collected: dict[str, Real]
) -> list[Measured]:
    # A figure's last panel has the paper's own scene.
    sweep = [*plan.panels.values()][-1]
    points = [point for point in sweep.points if _covers(check, point)]
    arguments = {name: value for name, value in check.items() if name not in NOT_ARGUMENTS}
    measure = getattr(measures, check["measure"])
    return list(measure(Evidence(plan.spec, sweep, points, outcome, collected), **arguments))


def _checks_on(figure: str) -> list[Check]:
    return [
        check
        for claim in catalogue()["claims"].values()
        for check in claim["checks"]
        if check.get("figure", claim["figure"]) == figure
    ]


def _covers(check: Check, point: Point) -> bool:
    low, high = check.get("at", (-np.inf, np.inf))
    return low <= point.x <= high


def _cut_to(checks: list[Check], sweep: Sweep) -> Sweep:
    """The sweep with, at each point, only the methods that a check asks about."""
    points = []
    for point in sweep.points:
        asked = {
            name
            for check in checks
            if _covers(check, point)
            for key in NAMING_METHODS
            for name in np.ravel(check.get(key, []))
        }
        methods = {name: method for name, method in point.methods.items() if name in asked}
        points.append(replace(point, methods=methods))
    return replace(sweep, points=points)

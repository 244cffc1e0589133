"""From the descriptions in conf/figure to the sweeps that they need, and on to results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import pandas as pd

from experiments.config.composer import Composer
from experiments.engine.settings import Execution, Sweep
from experiments.results.folders import CURVE_KINDS, Result
from experiments.study.grid import Overrides, Study
from experiments.study.outcomes import run
from experiments.suites.paper.step_tables import TABLES


@dataclass(frozen=True)
class PlannedFigure:
    """One figure: its description, and a sweep for each panel, by title."""

    spec: dict[str, Any]
    panels: dict[str, Sweep]

    @property
    def name(self) -> str:
        return str(self.spec["name"])


def plan_figures(
    composer: Composer, names: Sequence[str], overrides: Overrides
) -> list[PlannedFigure]:
    study = Study.read(composer, overrides)
    if study.is_tuned():
        raise ValueError("the paper's figures and claims are not tuned; tune a sweep or a report")
    return list({plan.name: plan for name in names for plan in _plan(study, name)}.values())


def compute(plans: Sequence[PlannedFigure], execution: Execution) -> Iterator[Result]:
    sweeps = {
        (plan.name, *title.splitlines()): sweep
        for plan in plans
        if plan.spec["kind"] in CURVE_KINDS
        for title, sweep in plan.panels.items()
    }
    found = (outcome for _, outcome in run(sweeps, execution))
    for plan in plans:
        tables, trials = {}, {}
        for title, sweep in plan.panels.items():
            if plan.spec["kind"] in CURVE_KINDS:
                outcome = next(found)
                tables[title], trials[title] = outcome.curves(), outcome.trials
            else:
                tables[title] = TABLES[plan.spec["kind"]](sweep, plan.spec)
        # The panels' settings differ from the last one's by the overrides in the description.
        config = {"figure": plan.spec, **sweep.config}
        yield Result(config, _joined(tables), _joined(trials) if trials else None)


def _joined(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    if [*tables] == [""]:
        return tables[""]
    return pd.concat(tables, names=["panel"]).reset_index(level="panel")


def _plan(study: Study, name: str) -> Iterator[PlannedFigure]:
    spec = {"name": name, **study.composer.figure(name)}
    if spec["kind"] == "sinr":
        for scenario, axis in product(spec["scenarios"], spec["sweeps"]):
            sweep = study.sweep([f"scenario={scenario}", f"sweep={axis}"])
            yield PlannedFigure({"name": sweep.name, "kind": "sinr"}, {"": sweep})
        return
    # The other figures have scenarios and axes of their own.
    study, shared = study.without("scenario", "sweep"), spec.get("overrides", [])
    panels = spec.get("panels", {"": []})
    sweeps = {t: study.sweep(after=["methods=[ppbss]", *shared, *panels[t]]) for t in panels}
    yield PlannedFigure(spec, sweeps)

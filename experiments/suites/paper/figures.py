"""From the descriptions in conf/figure to the sweeps that they need, and on to results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from experiments.config.composer import Composer
from experiments.config.overrides import key_of
from experiments.config.planning import plan_sweep
from experiments.engine import runner
from experiments.engine.settings import Execution, Sweep
from experiments.results.folders import CURVE_KINDS, Result, report_failures
from experiments.results.statistics import curves
from experiments.suites.paper.step_tables import TABLES


@dataclass(frozen=True)
class Plan:
    """One figure: its description, and a sweep for each panel, by title."""

    spec: dict[str, Any]
    panels: dict[str, Sweep]

    @classmethod
    def of_sweep(cls, sweep: Sweep) -> "Plan":
        return cls({"name": sweep.name, "kind": "sinr"}, {"": sweep})

    @property
    def name(self) -> str:
        return str(self.spec["name"])


def chooses_a_sweep(override: str) -> bool:
    """Such overrides shape the SINR figures. The others have scenarios and axes of their own."""
    key = key_of(override)
    return key.partition(".")[0] in ("scenario", "sweep") and key != "scenario.applies_to"


def plan_figures(composer: Composer, names: Sequence[str], overrides: Sequence[str]) -> list[Plan]:
    plans = [plan for name in names for plan in _plan(composer, name, overrides)]
    return list({plan.name: plan for plan in plans}.values())


def compute(plans: Sequence[Plan], execution: Execution) -> Iterator[Result]:
    simulated = [plan for plan in plans if plan.spec["kind"] in CURVE_KINDS]
    trials = runner.run([sweep for plan in simulated for sweep in plan.panels.values()], execution)
    for plan in plans:
        kind, tables, table_of_trials = plan.spec["kind"], {}, None
        for title, sweep in plan.panels.items():
            if kind in CURVE_KINDS:
                table_of_trials = next(trials)
                report_failures(plan.name, table_of_trials)
                tables[title] = curves(table_of_trials, sweep.average)
            else:
                tables[title] = TABLES[kind](sweep, plan.spec)
        # The panels' settings differ from the last one's by the overrides in the description.
        config = {"figure": plan.spec, **sweep.config}
        if "panels" in plan.spec:
            yield Result(config, pd.concat(tables, names=["panel"]).reset_index(level="panel"))
        else:
            yield Result(config, tables[""], table_of_trials)


def _plan(composer: Composer, name: str, overrides: Sequence[str]) -> Iterator[Plan]:
    spec = {"name": name, **composer.figure(name)}
    if spec["kind"] == "sinr":
        for scenario in spec["scenarios"]:
            for sweep in spec["sweeps"]:
                config = composer.compose([f"scenario={scenario}", f"sweep={sweep}", *overrides])
                yield Plan.of_sweep(plan_sweep(config))
        return
    shared = [override for override in overrides if not chooses_a_sweep(override)]
    shared += ["methods=[ppbss]", *spec.get("overrides", [])]
    panels = spec.get("panels", {"": []})
    yield Plan(spec, {t: plan_sweep(composer.compose(shared + own)) for t, own in panels.items()})

"""From a user's settings to the sweeps of a report. Every refusal comes before any work."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from experiments.config.axes import TIME
from experiments.config.catalogue import built_in_behind
from experiments.config.loading import Config, readable_errors, to_plain
from experiments.config.overrides import Change
from experiments.config.planning import plan_world
from experiments.config.truth import Reference, references
from experiments.engine.settings import AXES, Execution, Sweep
from experiments.simulation.errors import Onset
from experiments.study.candidates import Candidates, built_in_candidates, origins, plan_candidates
from experiments.study.fairness import warn_if_untuned
from experiments.study.grid import Study, check_comparable
from experiments.study.tuning import Choices, search, with_choices
from experiments.suites.report.references import checked_keys
from ppbss.checks import unknown

SCENARIOS = ("look", "random_sv", "gain_phase", "geometry")
SWEEPS = ("snr", "snapshots", "pointing", "inr", "separation")
IN_EVERY_SCENARIO = ("snr", "snapshots")
# Random direction errors would blur these axes.
WITHOUT_ERRORS = ("pointing", "separation")
NEED_AN_INTERFERER = ("inr", "separation")
OWN_KEYS = ("scenarios", "sweeps")
ERRORS = "scenario.errors."


@dataclass(frozen=True)
class ReportPlan:
    figures: dict[str, Sweep]  # by the name of their files
    tabulated: list[Sweep]  # one for each scenario, at scene.snr_db alone
    varied: list[str]  # the figures whose values the user gave
    origins: dict[str, dict[str, str]]  # "default", "set" or "tuned", by method and option
    candidates: Candidates  # empty unless the report is tuned
    users_lists: Collection[tuple[str, str]]  # the options whose candidates the user gave
    references: list[Reference]  # the options that follow the truth, in any scenario
    rivals: list[str]  # other people's methods, which are neither bold nor the report's subject
    cite: dict[str, str]  # the user's BibTeX keys, by method
    # Plans the figures along a record, if the user has left the choice of figures to us.
    plan_records: Callable[[], dict[str, Sweep]] | None = None
    choices: Choices = field(default_factory=dict)  # what tuning chose

    @property
    def config(self) -> dict[str, Any]:
        return self.tabulated[0].config

    @property
    def sweeps(self) -> list[Sweep]:
        return [*self.figures.values(), *self.tabulated]

    @property
    def built_ins(self) -> dict[str, str]:
        """For each method that runs one of our classes, the name that we give it."""
        entries = self.config["method"].items()
        return {name: own for name, entry in entries if (own := built_in_behind(name, entry))}

    def with_records(self) -> "ReportPlan":
        """The plan with figures along a record, if a user's method was seen to return a history."""
        methods = self.tabulated[0].points[0].methods.values()
        if self.plan_records is None or not any(method.has_history for method in methods):
            return self
        added = {n: with_choices(sweep, self.choices) for n, sweep in self.plan_records().items()}
        return replace(self, figures=self.figures | added, plan_records=None)

    def tuned(self, execution: Execution) -> tuple["ReportPlan", pd.DataFrame]:
        """The plan with each method's best setting, and the table of every candidate's loss."""
        chosen, table = search(self.sweeps, self.candidates, execution, self.users_lists)
        plan = replace(
            self,
            choices=chosen,
            figures={name: with_choices(sweep, chosen) for name, sweep in self.figures.items()},
            tabulated=[with_choices(sweep, chosen) for sweep in self.tabulated],
            origins={
                name: own | dict.fromkeys(chosen.get(name, ()), "tuned")
                for name, own in self.origins.items()
            },
        )
        return plan, table


def plan_report(
    study: Study,
    vary: Mapping[str, Any],
    rivals: Sequence[str] = (),
    cite: Mapping[str, str] | None = None,
) -> ReportPlan:
    """`study` may list `scenarios` and `sweeps`. `vary` has values, by a sweep's name or a key.

    `rivals` names methods of the study, and `cite` gives BibTeX keys by method.
    """
    for change in study.shaping("sweep"):
        raise ValueError(
            f"a report has several sweeps, so {change.key} cannot be set; choose them with "
            "sweeps=[snr,inr], and their values with --vary snr=0,10 (vary= in Python)"
        )
    scenarios, shared = scenario_changes(study), study.without("scenario")
    tabulated = [
        shared.sweep(own, [Change("sweep", "snr")], _at_nominal_snr, warn=own is scenarios[0])
        for own in scenarios
    ]
    check_comparable(tabulated)
    # One of several methods that always fails is shown as failed. If it is a rival, or the only
    # one of the user's, the report would be of no use.
    every = tabulated[0].points[0].methods.items()
    theirs = [name for name, method in every if not (method.is_built_in or name in rivals)]
    must_work = (*rivals, *theirs) if len(theirs) == 1 else tuple(rivals)
    tabulated = [replace(sweep, must_work=must_work) for sweep in tabulated]
    if len({sweep.scenario for sweep in tabulated}) < len(tabulated):
        raise ValueError("two of the scenarios have the same name; give each a name of its own")
    methods, cite = tabulated[0].config["methods"], checked_keys(cite or {})
    for name in (*rivals, *cite):
        if name not in methods:
            raise unknown("method", name, methods)

    # A key that one of our sweeps varies stands for that sweep.
    names = {"scene.snr_db": "snr", "scene.snapshots": "snapshots", "scene.inr_db": "inr"}
    vary = {names.get(key, key): values for key, values in vary.items()}
    has_interferers = tabulated[0].points[0].world.scene.interferers
    usual = [name for name in SWEEPS if has_interferers or name not in NEED_AN_INTERFERER]
    if tabulated[0].points[0].world.scene.sir_db is not None:  # The INR then follows the SNR.
        usual = [name for name in usual if name != "inr"]
    axes = [*dict.fromkeys([*study.lists.get("sweeps", usual), *vary])]
    pairs = [(own, axis) for own in scenarios for axis in axes if axis in IN_EVERY_SCENARIO]
    pairs += [
        (_scenario_for(axis, scenarios, tabulated), axis)
        for axis in axes
        if axis not in (*IN_EVERY_SCENARIO, TIME)
    ]
    records = [(own, TIME) for own in _record_scenarios(study, scenarios, tabulated)]
    figures, varied = _figures(shared, pairs + records if TIME in axes else pairs, vary)
    is_chosen = TIME in axes or "sweeps" in study.lists
    plan_records = None if is_chosen else lambda: _figures(shared, records, vary)[0]
    first = tabulated[0]
    if not (candidates := plan_candidates(shared, first)):
        warn_if_untuned(first.points[0].world.scene, built_in_candidates(shared, first))
    origin = origins(shared, first)
    linked = [found for own in scenarios for found in references(shared.config(own), methods)]
    return ReportPlan(
        figures,
        tabulated,
        varied,
        origin,
        candidates,
        study.candidates,
        linked,
        [*rivals],
        cite,
        plan_records,
    )


def _figures(
    study: Study, pairs: list[tuple[list[Change], str]], vary: Mapping[str, Any]
) -> tuple[dict[str, Sweep], list[str]]:
    """A sweep for each scenario and axis, by the name of its files, and the varied names."""
    figures, varied = {}, []
    for scenario, axis in pairs:
        sweep = _along(study, scenario, axis, vary)
        stem = axis if axis in WITHOUT_ERRORS else f"{sweep.scenario}_{axis.removeprefix('scene.')}"
        # Any other character would trouble \includegraphics or \label.
        name = "".join(c if c.isascii() and c.isalnum() else "_" for c in stem)[:100]
        while name in figures:
            name += "_"
        figures[name] = sweep
        if axis in vary:
            varied.append(name)
    return figures, varied


def _record_scenarios(
    study: Study, scenarios: list[list[Change]], tabulated: list[Sweep]
) -> list[list[Change]]:
    """Those that the user chose, or else `moving`; and `onset`, unless one of them has an onset."""
    is_chosen = "scenarios" in study.lists or study.sets("scenario", "scenario.name")
    if not tabulated[0].points[0].world.scene.interferers:
        return scenarios if is_chosen else [[Change("scenario", "none")]]
    errors = [error for sweep in tabulated for error in sweep.points[0].world.errors.values()]
    if not is_chosen:
        return [[Change("scenario", name)] for name in ("onset", "moving")]
    if any(error.is_built_in and error.load() is Onset for error in errors):
        return scenarios
    return [[Change("scenario", "onset")], *scenarios]


def _scenario_for(axis: str, scenarios: list[list[Change]], tabulated: list[Sweep]) -> list[Change]:
    """The first scenario, or the first that has the error whose option is varied."""
    if axis in WITHOUT_ERRORS:
        return [Change("scenario", "none")]
    for scenario, sweep in zip(scenarios, tabulated, strict=True):
        if any(axis.startswith(f"{ERRORS}{name}.") for name in sweep.config["scenario"]["errors"]):
            return scenario
    return scenarios[0]


def _at_nominal_snr(config: Config) -> None:
    with readable_errors():
        config.sweep = {"key": "scene.snr_db", "values": [config.scene.snr_db]}


def _along(study: Study, scenario: list[Change], axis: str, vary: Mapping[str, Any]) -> Sweep:
    """The sweep along one axis, which is a sweep's name or a key."""
    if axis in study.composer.options("sweep"):
        own = [Change("sweep", axis)]
    elif axis in vary and ("." in axis or axis in (*AXES, "seed")):
        own = [Change("sweep.key", axis)]
        if axis.startswith("method."):  # The option need not have been given a value.
            owner, _, option = axis.removeprefix("method.").rpartition(".")
            if owner in study.config(scenario).method and option and vary[axis]:
                values = vary[axis] if isinstance(vary[axis], list) else [vary[axis]]
                own.append(Change(axis, values[0], "add"))
    else:
        raise unknown("sweep", axis, study.composer.options("sweep"))
    if axis in vary:
        return study.sweep(scenario, [*own, Change("sweep.values", vary[axis])])

    def stop_at_endfire(config: Config) -> None:
        if not (scene := plan_world(config, study.objects).scene).all_round:
            angles = config.sweep["values"]
            config.sweep["values"] = [x for x in angles if abs(scene.look + x) <= 90]

    return study.sweep(scenario, own, stop_at_endfire if axis in WITHOUT_ERRORS else None)


def scenario_changes(study: Study) -> list[list[Change]]:
    """For each of the report's scenarios, the changes that select and adjust it."""
    own = study.shaping("scenario")
    if study.sets("scenario", "scenario.name"):
        if "scenarios" in study.lists:
            raise ValueError("scenario.name names one scenario, so leave out scenarios=[...]")
        return [own]
    picks = [Change("scenario", name) for name in study.listed("scenarios", SCENARIOS)]
    if not own:
        return [[pick] for pick in picks]
    errors = [to_plain(study.composer.compose([pick]).scenario)["errors"] for pick in picks]

    def reaches(change: Change, present: Mapping[str, Any]) -> bool:
        """A change to an error goes to the scenarios that have it, and a new error to all."""
        name = change.key.removeprefix(ERRORS).partition(".")[0]
        return name in present or not any(name in others for others in errors)

    return [
        [pick, *(change for change in own if reaches(change, present))]
        for pick, present in zip(picks, errors, strict=True)
    ]

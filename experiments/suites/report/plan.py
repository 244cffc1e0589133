"""From a user's settings to the sweeps of a report. Every refusal comes before any work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from omegaconf import DictConfig

from experiments.config.composer import Composer
from experiments.config.loading import readable_errors, to_plain
from experiments.config.overrides import Change
from experiments.config.planning import Objects, plan_sweep, plan_world, warn_of_idle_settings
from experiments.engine.settings import AXES, Sweep
from ppbss.checks import check_count, unknown

SCENARIOS = ("look", "random_sv", "gain_phase", "geometry")
SWEEPS = ("snr", "snapshots", "pointing", "inr", "separation")
IN_EVERY_SCENARIO = ("snr", "snapshots")
# Random direction errors would blur these axes.
WITHOUT_ERRORS = ("pointing", "separation")
NEED_AN_INTERFERER = ("inr", "separation")
OWN_KEYS = ("scenarios", "sweeps")
ERRORS = "scenario.errors."


@dataclass(frozen=True)
class Plan:
    figures: dict[str, Sweep]  # by the name of their files
    tabulated: list[Sweep]  # one for each scenario, at scene.snr_db alone
    varied: list[str]  # the figures whose values the user gave

    @property
    def config(self) -> dict[str, Any]:
        return self.tabulated[0].config


def plan_report(
    composer: Composer, changes: Sequence[Change], objects: Objects, vary: Mapping[str, Any]
) -> Plan:
    """`changes` may set `scenarios` and `sweeps`. `vary` has values, by a sweep's name or a key."""
    for change in changes:
        if _group(change) == "sweep":
            raise ValueError(
                f"a report has several sweeps, so {change.key} cannot be set; choose them with "
                "sweeps=[snr,inr], and their values with --vary snr=0,10 (vary= in Python)"
            )
    shared = [c for c in changes if c.key not in OWN_KEYS and not _shapes_scenario(c)]
    scenarios = _scenarios(composer, changes)
    first = composer.compose([*scenarios[0], *shared])
    tabulated = []
    for scenario in scenarios:
        config = composer.compose([*scenario, *shared, Change("sweep", "snr")])
        with readable_errors():
            config.sweep = {"key": "scene.snr_db", "values": [config.scene.snr_db]}
        tabulated.append(plan_sweep(config, objects))
    check_count("runs, for an interval,", tabulated[0].runs, 2)
    warn_of_idle_settings(first, tabulated[0], (c.key for c in shared if _group(c) == "method"))
    if len({(*sweep.config["methods"], sweep.runs, sweep.average) for sweep in tabulated}) > 1:
        raise ValueError("a scenario sets its own methods or runs, which a report's must share")

    # A key that one of our sweeps varies stands for that sweep.
    names = {"scene.snr_db": "snr", "scene.snapshots": "snapshots", "scene.inr_db": "inr"}
    vary = {names.get(key, key): values for key, values in vary.items()}
    usual = [name for name in SWEEPS if first.scene.interferers or name not in NEED_AN_INTERFERER]
    axes = [*dict.fromkeys([*_listed("sweeps", changes, usual), *vary])]
    pairs = [(own, axis) for own in scenarios for axis in axes if axis in IN_EVERY_SCENARIO]
    pairs += [
        ([Change("scenario", "none")] if axis in WITHOUT_ERRORS else scenarios[0], axis)
        for axis in axes
        if axis not in IN_EVERY_SCENARIO
    ]
    figures, varied = {}, []
    for scenario, axis in pairs:
        config = _along(composer, [*scenario, *shared], axis, vary, objects)
        sweep = plan_sweep(config, objects)
        stem = axis if axis in WITHOUT_ERRORS else f"{sweep.scenario}_{axis.removeprefix('scene.')}"
        # Any other character would trouble \includegraphics or \label.
        name = "".join(c if c.isascii() and c.isalnum() else "_" for c in stem)[:100]
        while name in figures:
            name += "_"
        figures[name] = sweep
        varied += [name] * (axis in vary)
    return Plan(figures, tabulated, varied)


def _along(
    composer: Composer, changes: list[Change], axis: str, vary: Mapping[str, Any], objects: Objects
) -> DictConfig:
    """The config of the sweep along one axis, which is a sweep's name or a key."""
    if axis in composer.options("sweep"):
        own = [Change("sweep", axis)]
    elif axis in vary and ("." in axis or axis in (*AXES, "seed")):
        own = [Change("sweep.key", axis)]
        if axis.startswith("method."):  # The option need not have been given a value.
            owner, _, option = axis.removeprefix("method.").rpartition(".")
            if owner in composer.compose(changes).method and option and vary[axis]:
                values = vary[axis] if isinstance(vary[axis], list) else [vary[axis]]
                own.append(Change(axis, values[0], "add"))
    else:
        raise unknown("sweep", axis, composer.options("sweep"))
    if axis in vary:
        return composer.compose([*changes, *own, Change("sweep.values", vary[axis])])
    config = composer.compose([*changes, *own])
    if axis in WITHOUT_ERRORS and not (scene := plan_world(config, objects).scene).all_round:
        # The usual angles, but for those past endfire.
        config.sweep["values"] = [x for x in config.sweep["values"] if abs(scene.look + x) <= 90]
    return config


def _scenarios(composer: Composer, changes: Sequence[Change]) -> list[list[Change]]:
    """The changes that select and adjust each scenario."""
    own = [change for change in changes if _shapes_scenario(change)]
    if any(change.key in ("scenario", "scenario.name") for change in own):
        if any(change.key == "scenarios" for change in changes):
            raise ValueError("give scenario=NAME for one, or scenarios=[...] for several, not both")
        return [own]
    picks = [Change("scenario", name) for name in _listed("scenarios", changes, SCENARIOS)]
    if not picks:
        raise ValueError("scenarios must list names, as in scenarios=[look,geometry]")
    errors = [to_plain(composer.compose([pick]).scenario)["errors"] for pick in picks]

    def reaches(change: Change, present: Mapping[str, Any]) -> bool:
        """A change to an error goes to the scenarios that have it, and a new error to all."""
        name = change.key.removeprefix(ERRORS).partition(".")[0]
        return name in present or not any(name in others for others in errors)

    return [
        [pick, *(change for change in own if reaches(change, present))]
        for pick, present in zip(picks, errors, strict=True)
    ]


def _listed(key: str, changes: Sequence[Change], default: Sequence[str]) -> list[str]:
    value = [list(default), *(change.value for change in changes if change.key == key)][-1]
    return [*dict.fromkeys(map(str, value if isinstance(value, list) else [value]))]


def _shapes_scenario(change: Change) -> bool:
    return _group(change) == "scenario" and change.key != "scenario.applies_to"


def _group(change: Change) -> str:
    return change.key.partition(".")[0]

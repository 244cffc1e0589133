"""Choosing one setting for each method, on trials that are never scored."""

import json
import sys
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from experiments.engine import runner
from experiments.engine.settings import Execution, Point, Sweep
from experiments.results.folders import TUNING_COLUMNS
from experiments.results.statistics import gain_db
from experiments.simulation.components import Component
from experiments.simulation.scoring import OPTIMAL
from experiments.study.candidates import Candidates, settings
from experiments.study.outcomes import run

# The chosen values, by method and option.
Choices = dict[str, dict[str, Any]]
# About this many trials score each candidate. They are shared among a sample of the run's points.
TRIALS, MOST_POINTS, MOST_TRIALS_AT_A_POINT = 480, 32, 200
# A candidate must be this much better than the default to replace it.
TIE_DB = 0.005


def search(
    sweeps: Sequence[Sweep],
    candidates: Candidates,
    execution: Execution,
    users_lists: Collection[tuple[str, str]] = (),
) -> tuple[Choices, pd.DataFrame]:
    """Each method's best setting over all these sweeps, and a table of every candidate's loss.

    `users_lists` names each (method, option) whose candidates are the user's. A best value at the
    end of such a list gets a warning.
    """
    runner.check(sweeps, execution)
    tried = {name: settings(options) for name, options in candidates.items()}
    points = tuning_points(sweeps)
    runs = min(TRIALS // len(points), MOST_TRIALS_AT_A_POINT)
    trial_points = [replace(point, methods=_variants(point, tried)) for point in points]
    count = sum(map(len, tried.values()))
    print(f"tuning {', '.join(tried)}: {count} settings", file=sys.stderr)
    with warnings.catch_warnings():
        # Scoring will give the warnings of the settings that are chosen.
        warnings.filterwarnings("ignore", r"(?s).*\(candidate \d+\)")
        sweep = replace(sweeps[0], points=trial_points, runs=runs, config={})
        ((_, outcome),) = run({"tuning": sweep}, execution, quiet=True)

    def sinr_db(name: str) -> np.ndarray:
        return np.concatenate([outcome.values(point.x, name) for point in points])

    choices, rows = {}, []
    for name, own in tried.items():
        scores = [sinr_db(_label(name, index)) for index in range(len(own))]
        losses = [gain_db(sinr_db(OPTIMAL), values, "db") for values in scores]
        present = points[0].methods[name].options
        is_default = [all(present.get(key) == value for key, value in s.items()) for s in own]
        levels = np.nan_to_num([loss.value for loss in losses], nan=np.inf).round(3)
        best = int(np.argmin(np.minimum(levels, 1e3) - TIE_DB * np.array(is_default)))
        choices[name] = own[best]
        for index, (setting, loss, values) in enumerate(zip(own, losses, scores, strict=True)):
            counts = values.size, int(np.isnan(values).sum())
            rows.append((name, as_text(setting), int(index == best), *loss, *counts))
        if np.isfinite(levels[best]):
            failed = int(np.isnan(scores[best]).sum())
            note = f", which failed on {failed} of {scores[best].size} trials" if failed else ""
            print(f"tuned {name}: {as_text(own[best])}{note}", file=sys.stderr)
            _warn_of_ends(name, own[best], candidates[name], users_lists)
    return choices, pd.DataFrame(rows, columns=[*TUNING_COLUMNS])


def tuning_points(sweeps: Sequence[Sweep]) -> list[Point]:
    """An even sample of the sweeps' points, each with a negative seed, which no user can set."""
    # A figure against a method's option shows values that the other figures do not use.
    usual = [sweep for sweep in sweeps if not sweep.key.startswith("method.")] or sweeps
    distinct = {
        repr((replace(point.world, seed=0), [m.options for m in point.methods.values()])): point
        for sweep in usual
        for point in map(_at_its_time, sweep.points)
    }
    points = [*distinct.values()]
    places = np.linspace(0, len(points) - 1, min(len(points), MOST_POINTS)).round().astype(int)
    return [
        replace(
            points[place],
            x=number,
            world=replace(points[place].world, seed=-1 - number, metrics=()),
        )
        for number, place in enumerate(places)
    ]


def with_choices(sweep: Sweep, choices: Choices) -> Sweep:
    """The sweep with the chosen values as its methods' plain options. A swept option stays."""
    chosen = {
        name: {key: value for key, value in own.items() if f"method.{name}.{key}" != sweep.key}
        for name, own in choices.items()
    }

    def tuned(point: Point) -> Point:
        methods = {n: _with_options(m, chosen.get(n, {})) for n, m in point.methods.items()}
        return replace(point, methods=methods)

    entries = {name: entry | chosen.get(name, {}) for name, entry in sweep.config["method"].items()}
    config = sweep.config | {"method": entries}
    return replace(sweep, points=[*map(tuned, sweep.points)], config=config)


def record(choices: Choices) -> dict[str, Any]:
    """What a saved result's `figure` says of these choices: each method's tuned options."""
    return {"tuned": {name: [*options] for name, options in choices.items()}} if choices else {}


def as_text(setting: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={json.dumps(value)}" for key, value in setting.items())


def _at_its_time(point: Point) -> Point:
    """A point of a record, with a world that is scored at that time alone."""
    times = point.world.times[point.column : point.column + 1]
    return replace(point, world=replace(point.world, times=times), column=0)


def _variants(point: Point, tried: Mapping[str, list[dict[str, Any]]]) -> dict[str, Component]:
    variants: dict[str, Component] = {}
    for name, own in tried.items():
        method = point.methods[name]
        if method.is_built_in and "solver" in method.options:
            method = _with_options(method, {"solver": "dual"})
        variants |= {_label(name, n): _with_options(method, s) for n, s in enumerate(own)}
    return variants


def _with_options(method: Component, options: Mapping[str, Any]) -> Component:
    return replace(method, options={**method.options, **options})


def _label(name: str, index: int) -> str:
    return f"{name} (candidate {index})"


def _warn_of_ends(
    name: str,
    best: Mapping[str, Any],
    options: Mapping[str, list[Any]],
    users_lists: Collection[tuple[str, str]],
) -> None:
    for option, values in options.items():
        are_numbers = len(values) > 1 and all(type(value) in (int, float) for value in values)
        if (name, option) in users_lists and are_numbers:
            for end, beyond in ((min(values), "lower"), (max(values), "higher")):
                if best[option] == end:
                    warnings.warn(
                        f"the best method.{name}.{option} is {end:g}, at the end of its list; "
                        f"a {beyond} value may do better",
                        stacklevel=1,
                    )

"""The options that a run tunes, their candidate values, and where each option's value came from."""

from collections.abc import Callable, Mapping
from itertools import product
from math import prod
from typing import Any

import numpy as np

from experiments.config.catalogue import about, built_in_behind, built_in_methods
from experiments.engine.settings import Sweep
from experiments.simulation.scene import Scene
from experiments.study.grid import Study
from ppbss.checks import unknown

# The values to try, by method and option.
Candidates = dict[str, dict[str, list[Any]]]
NEVER_TUNED = ("n_interferers", "directions", "interferers", "noise_power", "sector_deg", "solver")
MOST_SETTINGS = 1000


def sector_radius(scene: Scene) -> float:
    """How far the unit-norm steering vector at the sector's edge is from the nominal one."""
    edges = scene.look + np.array([-1, 1]) * scene.sector_deg
    likeness = np.abs(scene.array.steering(edges) @ scene.array.steering(scene.look).conj()).min()
    return round(float(np.clip(np.sqrt(max(2 - 2 * likeness, 0)), 0.01, 0.99)), 3)


# The names that a method's file may list among its candidates, for values that follow the scene.
FROM_THE_SCENE: dict[str, Callable[[Scene], float]] = {
    "sector_radius": sector_radius,
    "third_of_sensors": lambda scene: -(-scene.sensors // 3),
    "half_of_sensors": lambda scene: -(-scene.sensors // 2),
    "all_sensors_but_one": lambda scene: scene.sensors - 1,
}


def origins(study: Study, sweep: Sweep) -> dict[str, dict[str, str]]:
    """Where each option of each method came from, before this run tunes any.

    That is "default", "set", or "tuned" for a choice that a saved run's tuning made.
    """
    given, defaults = study.composer.given_options(study.changes), built_in_methods()
    found: dict[str, dict[str, str]] = {}
    for name, entry in sweep.config["method"].items():
        ours = defaults.get(built_in_behind(name, entry) or "", {})
        found[name] = {}
        for option in (key for key in entry if not key.startswith("_")):
            if (name, option) in given:
                found[name][option] = "set"
            elif option in study.composer.tuned.get(name, ()):
                found[name][option] = "tuned"
            elif option in ours and (entry[option] == ours[option] or "${" in str(ours[option])):
                found[name][option] = "default"
            else:
                found[name][option] = "set"
    return found


def built_in_candidates(study: Study, sweep: Sweep) -> Candidates:
    """Those that the built-in methods declare, for the options that the user has left alone."""
    point, found = sweep.points[len(sweep.points) // 2], {}
    scene = point.world.scene
    for name, options in origins(study, sweep).items():
        if not point.methods[name].is_built_in:
            continue
        declared = about("method", built_in_behind(name, sweep.config["method"][name]) or "")
        own = {
            option: [FROM_THE_SCENE[v](scene) if v in FROM_THE_SCENE else v for v in values]
            for option, values in declared.get("candidates", {}).items()
            if options.get(option) != "set" and sweep.key != f"method.{name}.{option}"
        }
        if own:
            found[name] = {option: [*dict.fromkeys(values)] for option, values in own.items()}
    return found


def plan_candidates(study: Study, sweep: Sweep) -> Candidates:
    """What tuning will try for this sweep's methods. It is empty unless the study is tuned."""
    if not study.is_tuned():
        return {}
    found, methods = built_in_candidates(study, sweep), sweep.points[0].methods
    for (name, option), values in study.candidates.items():
        key = f"method.{name}.{option}"
        if name not in methods:
            raise unknown("method", name, methods)
        if option in NEVER_TUNED or option.startswith("_"):
            raise ValueError(
                f"{key} cannot be tuned: what a method is told, its sector and its solver are "
                "the same in tuning as in scoring"
            )
        if key == sweep.key:
            raise ValueError(f"{key} is swept, so it cannot also be tuned")
        for value in values:
            methods[name].configured(key, methods[name].options | {option: value}, "weights")
        found.setdefault(name, {})[option] = values
        if (count := prod(map(len, found[name].values()))) > MOST_SETTINGS:
            raise ValueError(f"{name} has {count:,} settings to try; the most is {MOST_SETTINGS:,}")
    return found


def settings(options: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    """Every combination of one method's candidate values."""
    return [dict(zip(options, values, strict=True)) for values in product(*options.values())]

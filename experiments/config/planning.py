"""Check a composed config, and turn it into a sweep. Every refusal comes from here, before work."""

import copy
from typing import Any

from omegaconf import DictConfig, OmegaConf

from baselines.solvers import check_solver
from experiments.config.catalogue import method_names
from experiments.config.composer import check_key, field_names, readable_errors, to_plain, update
from experiments.engine.memory import check_fits
from experiments.engine.settings import Execution, Point, Sweep
from experiments.simulation.components import Component
from experiments.simulation.scene import Scene
from experiments.simulation.scoring import OPTIMAL, World
from ppbss.checks import check_choice, check_count, check_number, unknown

SWEEPABLE = ("scene.", "scenario.errors.", "method.", "seed")


def plan_execution(config: DictConfig) -> Execution:
    with readable_errors():
        return Execution(**{name: to_plain(config[name]) for name in field_names(Execution)})


def plan_sweep(config: DictConfig) -> Sweep:
    with readable_errors():
        plain = to_plain(config)
        check_solver(plain["solver"])
        key, values = _axis(config, plain["sweep"])
        names = _method_names(plain)
        config = copy.deepcopy(config)
        points = []
        for value in values:
            update(config, key, value)
            points.append(_point(config, value, names))

    swept = key.split(".")
    if swept[0] == "method" and swept[1] not in names:
        raise ValueError(f"sweep.key is an option of {swept[1]}, which is not among the methods")
    saved = {name: value for name, value in plain.items() if name not in field_names(Execution)}
    saved |= {"methods": names, "method": {name: plain["method"][name] for name in names}}
    name = str(plain["scenario"]["name"])
    sweep = Sweep(name, key, points, plain["runs"], plain["average"], saved)
    check_fits(sweep, plan_execution(config).memory_gb)
    return sweep


def _axis(config: DictConfig, sweep: dict[str, Any]) -> tuple[str, list[float]]:
    key, values = str(sweep["key"]), sweep["values"]
    check_key(config, key)
    if not key.startswith(SWEEPABLE) or OmegaConf.is_dict(OmegaConf.select(config, key)):
        raise ValueError(
            f"sweep.key cannot be {key}; choose a number under scene, scenario.errors or method"
        )
    values = values if isinstance(values, list) else [values]
    if not values:
        raise ValueError("sweep.values is empty; give a list such as [0,10,20]")
    for value in values:
        check_number("each of sweep.values", value)
    return key, list(dict.fromkeys(values))


def _method_names(plain: dict[str, Any]) -> list[str]:
    """Those listed, and any that the user has defined."""
    listed = plain["methods"] if isinstance(plain["methods"], list) else [plain["methods"]]
    for name in listed:
        if not isinstance(name, str) or name not in plain["method"]:
            raise unknown("method", name, plain["method"])
    built_in = method_names()
    names = list(dict.fromkeys(listed + [name for name in plain["method"] if name not in built_in]))
    if OPTIMAL in names:
        raise ValueError(f"the name {OPTIMAL} is taken by the optimum; choose another")
    if not names:
        raise ValueError(f"methods is empty; choose from {', '.join(plain['method'])}")
    return names


def _point(config: DictConfig, x: float, names: list[str]) -> Point:
    scene = Scene.from_config(to_plain(config.scene))
    scenario = to_plain(config.scenario)
    check_choice("scenario.applies_to", scenario["applies_to"], ("all", "soi"))
    check_count("seed", config.seed)
    errors = {
        name: Component.from_config(f"scenario.errors.{name}", error, needs="apply")
        for name, error in scenario["errors"].items()
    }
    world = World(scene, errors, scenario["applies_to"], config.seed)
    methods = {
        name: Component.from_config(f"method.{name}", to_plain(config.method[name]), "weights")
        for name in names
    }
    return Point(x, world, methods)

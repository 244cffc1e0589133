"""Check a composed config, and turn it into a sweep. Every refusal comes from here, before work."""

import copy
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from typing import Any

from omegaconf import DictConfig

from baselines.solvers import check_solver
from experiments.config.axes import SWEEPABLE, TIME, check_axis, set_x, swept_key
from experiments.config.catalogue import is_built_in_method
from experiments.config.compatibility import FIRST_METHODS, added_setting
from experiments.config.links import Links
from experiments.config.loading import readable_errors, to_plain
from experiments.config.overrides import key_parts, select
from experiments.engine.memory import check_fits
from experiments.engine.settings import Execution, Point, Sweep
from experiments.simulation.components import OBJECT, Component
from experiments.simulation.metrics import METRICS
from experiments.simulation.scene import Scene, check_errors
from experiments.simulation.scoring import OPTIMAL, World
from ppbss.checks import check_choice, check_count, check_flag, check_number, unknown

EXECUTION_KEYS = tuple(field.name for field in fields(Execution))
# Methods and errors that exist as objects, by their key in the config.
Objects = Mapping[str, Component]


def plan_execution(config: DictConfig) -> Execution:
    with readable_errors():
        return Execution(**{name: to_plain(config[name]) for name in EXECUTION_KEYS})


def plan_sweep(config: DictConfig, objects: Objects | None = None) -> Sweep:
    with readable_errors():
        plain = to_plain(config)
        check_solver(plain["solver"])
        key, values = _axis(config, plain["sweep"])
        names = _method_names(plain)
        saved = {name: value for name, value in plain.items() if name not in EXECUTION_KEYS}
        if (tune := added_setting(config, "tune")) is not None:
            check_flag("tune", tune)
            del saved["tune"]  # The chosen values are saved as plain options.
        saved |= {"methods": names, "method": {name: plain["method"][name] for name in names}}
        saved["scenario"]["name"] = _name("scenario.name", saved["scenario"]["name"])
        links = Links(config, saved, swept_key(config, key))
        metrics = _metrics(added_setting(config, "metrics"))
        config = copy.deepcopy(config)
        points = []
        for value in [max(values)] if key == TIME else values:
            set_x(config, key, value)
            point = _point(config, value, names, objects or {})
            if "null_db" in metrics and not point.world.scene.interferers:
                raise ValueError("null_db needs an interferer, and scene.interferers is empty")
            points.append(replace(point, world=replace(point.world, metrics=metrics)))
            links.observe(config, SWEEPABLE)
        if key == TIME:
            points = _along_record(points[0], values)

    if key.startswith("method.") and (owner := key_parts(config, key)[1]) not in names:
        raise ValueError(f"sweep.key is an option of {owner}, which is not among the methods")
    name = saved["scenario"]["name"]
    sweep = Sweep(name, key, points, plain["runs"], plain["average"], links.saved())
    check_fits(sweep, plan_execution(config).memory_gb)
    return sweep


def plan_world(config: DictConfig, objects: Objects) -> World:
    scene = Scene.from_config(to_plain(config.scene))
    scenario = to_plain(config.scenario)
    for key in scenario.keys() & config.keys():
        remedy = "to set other groups, a scenario's file starts with `# @package _global_`"
        warnings.warn(f"nothing reads scenario.{key}; {remedy}", stacklevel=1)
    check_choice("scenario.applies_to", scenario["applies_to"], ("all", "soi"))
    check_count("seed", config.seed)
    if not isinstance(scenario["errors"], dict):
        raise ValueError("scenario.errors must give each error a name, as in walk: {_target_: ...}")
    errors = {
        str(name): _component(f"scenario.errors.{name}", error, "apply", objects)
        for name, error in scenario["errors"].items()
    }
    check_errors(scene, {name: part.build() for name, part in errors.items() if part.is_built_in})
    return World(scene, errors, scenario["applies_to"], config.seed, _keeps_norm(config))


def _keeps_norm(config: DictConfig) -> bool:
    # The usual value needs no search of the config, which every point of a sweep would repeat.
    if config.scenario.get("keep_norm") is False:
        return False
    if (value := added_setting(config, "scenario.keep_norm")) is not None:
        check_flag("scenario.keep_norm", value)
    return bool(value)


def warn_of_idle_settings(config: DictConfig, sweep: Sweep, overridden: Iterable[str]) -> None:
    keys, notes = set(overridden), []
    swept = swept_key(config, sweep.key)
    if swept in keys and [point.x for point in sweep.points] != [select(config, swept)]:
        notes.append(f"{swept} is swept, so its override has no effect; set sweep.values")
    if "scene.inr_db" in keys and sweep.points[0].world.scene.sir_db is not None:
        notes.append("scene.sir_db sets the interferers' power, so scene.inr_db has no effect")
    for name in config.method:
        if name in sweep.config["methods"]:
            continue
        if not is_built_in_method(name, config.method[name]):
            notes.append(f"your {name} replaces the built-in one, but is not among the methods")
        elif any(key.startswith(f"method.{name}.") for key in keys):
            notes.append(f"{name} is not among the methods, so its options have no effect")
    for note in notes:
        warnings.warn(note, stacklevel=1)


def _axis(config: DictConfig, sweep: dict[str, Any]) -> tuple[str, list[float]]:
    key, values = str(sweep["key"]), sweep["values"]
    check_axis(config, key)
    values = values if isinstance(values, list) else [values]
    if not values:
        raise ValueError("sweep.values is empty; give a list such as [0,10,20]")
    for value in values:
        check_number("each of sweep.values", value)
        if key == TIME and (value < 1 or value != int(value)):
            raise ValueError(f"sweep=time counts snapshots from 1, so it has no value {value}")
    values = [int(value) for value in values] if key == TIME else values
    if len({float(value) for value in values}) < len(set(values)):
        raise ValueError(
            "two of sweep.values are equal in their first 15 digits; give fewer digits"
        )
    return key, list(dict.fromkeys(values))


def _method_names(plain: dict[str, Any]) -> list[str]:
    """The names in `methods`, followed by those of any methods that the user has defined."""
    listed = plain["methods"] if isinstance(plain["methods"], list) else [plain["methods"]]
    listed = [str(name) for name in listed]
    for name in listed:
        if name not in plain["method"]:
            raise unknown("method", name, plain["method"])
    theirs = [
        name
        for name, entry in plain["method"].items()
        if name not in FIRST_METHODS and not is_built_in_method(name, entry or {})
    ]
    names = [_name("a method's name", name) for name in dict.fromkeys(listed + theirs)]
    if OPTIMAL in map(str.strip, names):
        raise ValueError(f"the name {OPTIMAL} is taken by the optimum; choose another")
    if not names:
        raise ValueError(f"methods is empty; choose from {', '.join(plain['method'])}")
    return names


def _metrics(listed: Any) -> tuple[str, ...]:
    names = [] if listed is None else listed if isinstance(listed, list) else [listed]
    for name in map(str, names):
        if name not in METRICS:
            raise unknown("metric", name, METRICS)
    return tuple(dict.fromkeys(names))


def _name(what: str, value: Any) -> str:
    if isinstance(value, list | dict) or not str(value).strip():
        raise ValueError(f"{what} must be some text, not {value!r}")
    return str(value)


def _point(config: DictConfig, x: float, names: list[str], objects: Objects) -> Point:
    methods = {
        name: _component(f"method.{name}", to_plain(config.method[name]), "weights", objects)
        for name in names
    }
    return Point(x, plan_world(config, objects), methods)


def _along_record(end: Point, values: list[Any]) -> list[Point]:
    """The points of one record. They share its world, which is scored at each of their times."""
    columns = {time: column for column, time in enumerate(sorted(values))}
    world = replace(end.world, times=tuple(columns))
    return [Point(time, world, end.methods, columns[time]) for time in values]


def _component(key: str, entry: Any, needs: str, objects: Objects) -> Component:
    if key in objects:
        return objects[key].configured(key, entry, needs)
    if isinstance(entry, dict) and OBJECT in entry and entry[OBJECT] == entry.get("_target_"):
        raise ValueError(
            f"{key} was an object in a Python program; give its class with "
            f"{key}._target_=my_file.py:MyClass, or leave it out with ~{key}"
        )
    return Component.from_config(key, entry, needs)

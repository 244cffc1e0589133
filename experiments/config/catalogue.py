"""The built-in methods and scenarios: one YAML file each, under conf/.

A file's `_about_` block is not a setting. It holds a scenario's title, or a method's label, line
style, citation, caveat and tuning candidates. docs/extending.md describes its keys.
"""

import copy
from collections.abc import Mapping
from functools import cache
from typing import Any

import yaml

from experiments.config.locations import ABOUT, CONF, YAML_LOADER
from experiments.simulation.components import Component
from experiments.sources import is_source
from ppbss.checks import unknown


def method_names() -> list[str]:
    return list(_files("method"))


def built_in_methods() -> dict[str, dict[str, Any]]:
    """Each one's config, unresolved."""
    files = copy.deepcopy(_files("method"))
    return {name: {k: v for k, v in file.items() if k != ABOUT} for name, file in files.items()}


def built_in_times() -> list[int]:
    """The values of `sweep=time`, for an onset in the middle of the record."""
    return list(_files("sweep")["time"]["values"])


def scenarios_with_error(name: str) -> list[str]:
    """The built-in scenarios that have an error of this name."""
    files = _files("scenario").items()
    return [own for own, file in files if name in file.get("scenario", file).get("errors", {})]


def about(group: str, name: str) -> dict[str, Any]:
    """The `_about_` block of a built-in "method" or "scenario". It is empty if there is none."""
    return dict(_files(group).get(name, {}).get(ABOUT, {}))


def is_built_in_method(name: str, config: Mapping[str, Any] | None) -> bool:
    """Whether the method of this name is ours, and not a user's of the same name.

    `config` is its entry under `method`. Without one, the name decides.
    """
    if name not in _files("method") or config is None:
        return name in _files("method")
    ours = _files("method")[name]["_target_"]
    return isinstance(config, Mapping) and config.get("_target_") == ours


def built_in_behind(name: str, config: Mapping[str, Any]) -> str | None:
    """The built-in method whose class this entry runs, under whatever name, or None.

    Of several with one class, it is the one of this name, or else the one with most equal options.
    """
    files = _files("method")
    same = [own for own, file in files.items() if file["_target_"] == config.get("_target_")]

    def likeness(own: str) -> tuple[bool, int]:
        return own == name, sum(files[own].get(key) == value for key, value in config.items())

    return max(same, key=likeness, default=None)


def is_built_in_scenario(name: str, config: Mapping[str, Any]) -> bool:
    """Whether a config's `scenario` group has the errors of our scenario of this name."""
    if (file := _files("scenario").get(name)) is None:
        return False
    ours = {error["_target_"] for error in file.get("scenario", file).get("errors", {}).values()}
    present = {error.get("_target_") for error in config["errors"].values()}
    return ours <= present if ours else not present


def standalone_component(name_or_source: str, options: dict[str, Any] | None = None) -> Component:
    """A built-in method, or a user's source, that is told nothing about a scene."""
    config = {"_target_": name_or_source}
    if name_or_source in method_names():
        # Options that refer to the rest of the config fall back on the class's defaults.
        config = {k: v for k, v in built_in_methods()[name_or_source].items() if "${" not in str(v)}
    elif not is_source(name_or_source):
        raise unknown("method", name_or_source, [*method_names(), "FILE.m", "FILE.py:THING"])
    return Component.from_config(name_or_source, config | (options or {}), "weights")


def blind_method_names() -> list[str]:
    """The built-in methods that need no told input, and so run on the boards and on recordings."""
    return [name for name in method_names() if not standalone_component(name).adapter().told]


def standalone_method(name_or_source: str, options: dict[str, Any] | None = None) -> Any:
    """The same method, as an object with `weights`."""
    component = standalone_component(name_or_source, options)
    return component.build() if component.is_built_in else component.adapter()


@cache
def _files(group: str) -> dict[str, Any]:
    paths = sorted((CONF / group).glob("*.yaml"))
    return {path.stem: yaml.load(path.read_bytes(), YAML_LOADER) for path in paths}

"""From a function's keywords to the overrides that the command would be given."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from pathlib import Path
from typing import Any

from experiments.config.compatibility import is_only_a_label
from experiments.config.composer import Composer
from experiments.config.links import escaped
from experiments.config.loading import unresolved
from experiments.config.overrides import OPEN_GROUPS, Change
from experiments.engine.objects import describe_object
from experiments.simulation.components import Component
from experiments.sources import is_source
from experiments.study.grid import Study
from ppbss.adapter.base import Adapter
from ppbss.adapter.objects import is_function
from ppbss.adapter.python import function_name
from ppbss.checks import unknown

ERRORS = "scenario.errors"


class Keywords:
    """The changes that the keywords ask for, and the objects among them by their config keys."""

    def __init__(self, keywords: Mapping[str, Any], config_dir: Any = None) -> None:
        self.composer = Composer(None if config_dir is None else Path(config_dir))
        self.objects: dict[str, Component] = {}
        self.changes: list[Change] = []
        # A method exists before its options are set, whatever the order of the keywords.
        for key in sorted(keywords, key=lambda key: key not in ("scenario", "methods")):
            value = _plain(keywords[key])
            if key == "scenario":
                self._scenario(value if isinstance(value, list) and value else [value])
            elif key == "methods":
                self._methods(value)
            elif key in ("scene", "sweep"):
                self._choose(key, value if isinstance(value, list) and value else [value])
            elif key == "tune" and isinstance(value, dict) and not _are_options(value):
                raise ValueError("tune must be True, or a dict, as {'method.mine.gamma': [1, 10]}")
            else:
                self._set(key, value)

    def study(self, lists: Collection[str] = ()) -> Study:
        return Study.read(self.composer, self.changes, lists, self.objects)

    def _set(self, key: str, value: Any) -> None:
        group, _, name = key.rpartition(".")
        if group in ("method", ERRORS) and _is_object(value):
            self._define(group, name, value)
        elif key == ERRORS and isinstance(value, list) and all(map(_is_object, value)):
            self._set(key, _named("scenario", value))
        elif isinstance(value, dict):
            for child, item in value.items():
                self._set(f"{key}.{child}", item)
        elif _is_setting(value):
            self.changes.append(Change(key, value, "add" if key.startswith(OPEN_GROUPS) else "set"))
        else:
            raise ValueError(
                f"{key} must be a number, text, or a list or dict of them, "
                f"not an object of class {type(value).__name__}"
            )

    def _choose(self, group: str, parts: list[Any]) -> None:
        """Each part is a file's name, or a dict of the group's keys, which may hold that `name`."""
        for part in parts:
            if isinstance(part, dict) and "name" in part:
                self._set(group, part["name"])
                part = {key: value for key, value in part.items() if key != "name"}
            self._set(group, part)

    def _scenario(self, parts: list[Any]) -> None:
        """Each part is a scenario's name, an error, or a dict of the group's keys."""
        groups = [part for part in parts if isinstance(part, dict)]
        names = [part for part in parts if not (_is_object(part) or isinstance(part, dict))]
        errors = _named("scenario", [part for part in parts if _is_object(part)])
        for group in groups if not names else ():
            if "name" in group and _defines_errors(group):
                names = ["none"]  # As a file of that name would be, it is the whole scenario.
            elif group.get("name") in self.composer.options("scenario") and not is_only_a_label(
                group
            ):
                names = [group["name"]]
        if names or errors:
            self.changes.append(Change("scenario", names or ["none"]))
        if errors:
            label = "+".join([*(str(name) for name in names if name != "none"), *errors])
            self._set("scenario", {"name": label, "errors": errors})
        for group in groups:
            self._set("scenario", group)

    def _methods(self, methods: Any) -> None:
        if not isinstance(methods, dict):
            methods = _named("methods", methods if isinstance(methods, list) else [methods])
        for name, method in methods.items():
            if not isinstance(method, str):
                self._define("method", str(name), method)
            elif method != name:
                entries = unresolved(self.composer.compose([]).method)
                if method in entries:
                    self.changes.append(Change("method", {str(name): entries[method]}, "copy"))
                elif is_source(method):
                    self._define("method", str(name), {"_target_": method})
                else:
                    raise unknown("method", method, entries)
        self.changes.append(Change("methods", [escaped(str(name)) for name in methods]))

    def _define(self, group: str, name: str, value: Any) -> None:
        if _is_object(value):
            value, component = describe_object(f"{group}.{name}", value)
            if component is not None:
                self.objects[f"{group}.{name}"] = component
        self.changes.append(Change(group, {name: value}, "replace"))


def _are_options(keys: Collection[Any]) -> bool:
    return bool(keys) and all(f"{key}.".startswith("method.") for key in keys)


def _named(key: str, items: list[Any]) -> dict[str, Any]:
    """The items by their names."""
    named: dict[str, Any] = {}
    for item in items:
        is_name = _is_setting(item)
        name = str(item) if is_name else _default_name(item)
        if name in named and not (is_name and isinstance(named[name], str)):
            example = "methods={'a': ..., 'b': ...}"
            if key == "scenario":
                example = "scenario={'name': ..., 'errors': {'a': ..., 'b': ...}}"
            raise ValueError(f"{key} has two called {name}; name them with a dict, as in {example}")
        named[name] = name if is_name else item
    return named


def _default_name(item: Any) -> str:
    """A function's own name, or an object's class in lower case."""
    if isinstance(item, Adapter):
        return item.name
    is_method = is_function(item) and not hasattr(item, "apply")
    return function_name(item) if is_method else type(item).__name__.lower()


def _defines_errors(scenario: dict[str, Any]) -> bool:
    errors = scenario.get("errors")
    errors = list(errors.values()) if isinstance(errors, dict) else errors
    return isinstance(errors, list) and any(
        "_target_" in error if isinstance(error, dict) else _is_object(error) for error in errors
    )


def _plain(value: Any) -> Any:
    """With Python's own lists, numbers and text in the place of their kin."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if hasattr(type(value), "tolist"):  # From numpy or pandas.
        return _plain(value.tolist())
    if isinstance(value, os.PathLike):
        return escaped(os.fspath(value))
    is_list = isinstance(value, Sequence | Set | Iterator) and not isinstance(value, str | bytes)
    # A named tuple may be a method or an error.
    if is_list and not (hasattr(value, "weights") or hasattr(value, "apply")):
        return [_plain(item) for item in value]
    return value


def _is_object(value: Any) -> bool:
    return not (isinstance(value, list | dict) or _is_setting(value))


def _is_setting(value: Any) -> bool:
    if isinstance(value, list | dict):
        return all(map(_is_setting, value.values() if isinstance(value, dict) else value))
    return value is None or isinstance(value, int | float | str)

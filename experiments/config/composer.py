"""From config files and overrides to one config. Only this package imports Hydra."""

import copy
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, ListConfig, OmegaConf

from experiments.config import loading
from experiments.config.axes import REPLACED_BY_POSITIONS, follow_onsets
from experiments.config.catalogue import is_built_in_method
from experiments.config.compatibility import (
    FIRST_SCENARIOS,
    clear_replaced_methods,
    is_only_a_label,
    overridden_methods,
    with_built_in_methods,
)
from experiments.config.links import escaped
from experiments.config.loading import Folder, readable_errors, to_plain, unresolved
from experiments.config.locations import CONF
from experiments.config.overrides import Change, expand, quoted
from experiments.simulation import user_modules
from ppbss.checks import unknown

CHOICES = ("scene", "scenario", "sweep")
# With `--from DIR scene=NAME`, these keep their saved values unless that scene's file sets them.
BESIDE_THE_SCENE = (
    "snr_db",
    "inr_db",
    "sir_db",
    "waveform",
    "interferer_waveform",
    "signal_free",
    "window",
)
# These keys of `scenario` suit any scenario, so they stay when another is chosen.
ANY_SCENARIO = ("applies_to", "keep_norm")
# conf/ does not change while a program runs, but a user's folder may.
_OURS_COMPOSED: dict[tuple[str, ...], dict[str, Any]] = {}


class Composer:
    """Composes conf/, then a user's own config folder, and then overrides. The later one wins.

    `base` holds settings that replace the defaults, such as those of a saved sweep. If `base` comes
    from a config file that the user wrote, `beside` is that file's folder, which may hold groups of
    its own. `added` holds the entries of `--method` by name, which run beside those in `methods`.
    `tuned` lists, by method, the options whose values in `base` were chosen by tuning.
    """

    def __init__(
        self,
        config_dir: Path | None = None,
        base: Mapping[str, Any] | None = None,
        beside: Path | None = None,
        added: Mapping[str, Mapping[str, Any]] | None = None,
        tuned: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        user_modules.forget()  # A new run begins here.
        self.added, self.tuned = dict(added or {}), dict(tuned or {})
        self.folders: list[Folder] = []
        self.base = dict(base or {})
        if config_dir is not None:
            if not config_dir.expanduser().is_dir():
                raise ValueError(f"--config-dir: there is no folder {config_dir}")
            self.folders.append(Folder(config_dir.expanduser().resolve()))
            self.folders[0].warn_of_unread_files()
        if beside is not None:
            self.folders.append(Folder(beside.resolve()))
        self._checks_base = beside is not None
        self._named: list[Change] = []
        self._methods_in_files: dict[str, Any] = {}
        self._composed = {} if self.folders else _OURS_COMPOSED
        if self._checks_base:
            self._read_groups()

    def options(self, group: str) -> list[str]:
        return sorted({name for f in (*self.folders, Folder(CONF)) for name in f.names(group)})

    def figure(self, name: str) -> dict[str, Any]:
        if name not in self.options("figure"):
            raise unknown("figure", name, self.options("figure"))
        folder = next(f for f in (*self.folders, Folder(CONF)) if f.file(f"figure/{name}"))
        return to_plain(folder.load_config(f"figure/{name}").config)

    def expand(self, overrides: Sequence[str]) -> list[list[str]]:
        """The runs of a multirun."""
        with readable_errors():
            return expand(overrides, loading.loader(self.folders))

    def compose(self, overrides: Sequence[str | Change]) -> DictConfig:
        """A later override of a key replaces an earlier one."""
        changes = [Change.read(item) if isinstance(item, str) else item for item in overrides]
        # In a user's primary config, `scenario: look` is a choice too.
        picks = [Change(g, self.base[g]) for g in CHOICES if _is_choice(self.base.get(g))]
        picks += self._named
        chosen = self._choose(picks + [change for change in changes if _chooses(change)])
        is_rechosen = any(change.key == "scenario" for change in changes)
        changes = [change for change in changes if not _chooses(change)]
        with readable_errors():
            config = self._with_base(chosen, is_rechosen)
            if self.base and is_rechosen:  # What that scenario's file sets is an override too.
                without = self._files({**chosen, "scenario": ["none"]})
                config.merge_with(_differences(self._files(chosen), without))
            clear_replaced_methods(config, changes)
            for name, entry in self.added.items():
                config.method[name] = {
                    key: escaped(value) if isinstance(value, str) else value
                    for key, value in entry.items()
                }
            for change in changes:
                change.apply(config)
            _count_positions(config, changes)
            follow_onsets(config)
            self._warn_of_relabelling(config, changes, chosen)
            listed = _as_list(config.methods)
            if unlisted := [n for n in self.added if n in config.method and n not in listed]:
                config.methods = [escaped(name) for name in (*listed, *unlisted)]
            # A saved method of the user's runs because it is listed, and no longer once it is not.
            for name in {*_as_list(self.base.get("methods", []))} - {*_as_list(config.methods)}:
                if name in config.method and not is_built_in_method(name, config.method[name]):
                    del config.method[name]
        return config

    def given_options(self, changes: Sequence[Change]) -> set[tuple[str, str]]:
        """Each (method, option) that the user has written, in a file or an override."""
        primary = self.base.get("method", {}) if self._checks_base else {}
        changes = [change for change in changes if change.action != "copy"]
        return {
            (name, option)
            for entries in (self._methods_in_files, primary, overridden_methods(changes))
            for name, entry in entries.items()
            for option in (entry if isinstance(entry, dict) else ())
        }

    def _read_groups(self) -> None:
        """In a user's primary config, `scenario: {name: gain_phase}` chooses that scenario."""
        for group in (*CHOICES, "method"):
            if self.base.get(group, {}) is None:  # The key is there with nothing under it.
                del self.base[group]
            elif not isinstance(value := self.base.get(group, {}), dict | list | str):
                raise ValueError(f"{group} must be a name or a group of settings, not {value!r}")
        scenario = self.base.get("scenario")
        if isinstance(scenario, dict) and "name" in scenario:
            names = str(scenario["name"]).split("+")
            is_file = {*names} <= {*self.options("scenario")} and not _defines_errors(scenario)
            if is_file and not is_only_a_label({**scenario, "name": names[0]}):
                self._named = [Change("scenario", names)]

    def _choose(self, changes: Sequence[Change]) -> dict[str, list[str]]:
        """The files of each group that the overrides select."""
        chosen: dict[str, list[str]] = {}
        for change in changes:
            group, value = change.key, change.value
            several = group == "scenario" and isinstance(value, list) and value
            names = [str(name) for name in several or [value]]
            if change.action == "delete":
                names = self._without(group, chosen.get(group), None if value is None else names)
            for name in names:
                if name not in self.options(group):
                    raise unknown(group, name, self.options(group))
            chosen[group] = names
        return chosen

    def _warn_of_relabelling(
        self, config: DictConfig, changes: Sequence[Change], chosen: Mapping[str, list[str]]
    ) -> None:
        keys = {change.key for change in changes if change.key.startswith("scenario.")}
        if keys == {"scenario.name"} and "scenario" not in chosen and not self.base:
            name = config.scenario.name
            if name in FIRST_SCENARIOS[1:]:
                message = f"scenario.name={name} only labels the default scenario, look"
                warnings.warn(f"{message}; to choose it, write scenario={name}", stacklevel=1)

    def _without(self, group: str, present: list[str] | None, names: list[str] | None) -> list[str]:
        if group != "scenario":
            raise ValueError(f"{group} cannot be deleted; choose one with {group}=NAME")
        present = present or str(to_plain(self.compose([]).scenario)["name"]).split("+")
        if names and not set(names) <= set(present):
            raise ValueError(
                f"cannot delete the scenario {'+'.join(names)}, as this run's is "
                f"{'+'.join(present)}; to choose it, leave out the ~"
            )
        return [name for name in present if names and name not in names] or ["none"]

    def _files(self, chosen: Mapping[str, list[str]]) -> dict[str, Any]:
        """What the files give, unresolved."""
        own = sorted({name for folder in self.folders for name in folder.names("method")})
        groups = {**chosen, "+method": own} if own else chosen
        lines = tuple(
            f"{group}={quoted(names[0]) if len(names) == 1 else _quoted_list(names)}"
            for group, names in groups.items()
        )
        if lines not in self._composed:  # Figures ask for the same few many times.
            if self.folders:
                tree = unresolved(loading.compose(self.folders, "config", lines))
                default = tree.pop("hydra")["runtime"]["choices"]["scenario"]
            else:
                tree, default = loading.compose_built_in(chosen), None
            names = chosen.get("scenario") or [default]
            if len(names) > 1 or tree["scenario"].get("name") is None:
                tree["scenario"]["name"] = "+".join(names)
            self._methods_in_files |= tree.get("method", {})
            self._composed[lines] = tree | {
                "method": with_built_in_methods(tree.get("method", {}), own)
            }
        return copy.deepcopy(self._composed[lines])

    def _with_base(self, chosen: Mapping[str, list[str]], is_rechosen: bool) -> DictConfig:
        """The base over the files, but for the groups that have been chosen anew."""
        base = {key: v for key, v in self.base.items() if not (key in CHOICES and _is_choice(v))}
        is_named = bool(self._named) and not is_rechosen
        if "scenario" in chosen and "scenario" in base and not is_named:
            base["scenario"] = {k: v for k, v in base["scenario"].items() if k in ANY_SCENARIO}
        if "scene" in chosen and "scene" in base:
            named, default = (self._files(c)["scene"] for c in ({"scene": chosen["scene"]}, {}))
            kept = [key for key in BESIDE_THE_SCENE if named[key] == default[key]]
            base["scene"] = {k: v for k, v in base["scene"].items() if k in kept}
        if "sweep" in chosen:
            base.pop("sweep", None)
        has_errors = "errors" in base.get("scenario", {}) and not is_named
        config = OmegaConf.create(
            self._files({**chosen, "scenario": ["none"]} if has_errors else chosen)
        )
        for key, value in base.items():
            if key == "method" and isinstance(value, dict):
                for name, entry in value.items():
                    whole = isinstance(entry, dict) and "_target_" in entry
                    config.method[name] = {} if whole else config.method.get(name, {})
                    config.method.merge_with({name: entry})
            elif self._checks_base and f"${{{key}" not in str(base):
                Change(key, value).apply(config)
            else:  # A key of the user's own is there for others to refer to.
                config.merge_with({key: value})
        return config


def read_primary(folder: Path, name: str, config_dir: Path | None) -> dict[str, Any]:
    """A user's own primary config, with its defaults list, unresolved."""
    source = Folder(folder.resolve(), primary=True)
    if source.file(name) is None:
        raise ValueError(f"there is no {name.removesuffix('.yaml')}.yaml in {folder}")
    folders = [source, *([Folder(config_dir.resolve())] if config_dir else [])]
    tree = unresolved(loading.compose(folders, name, []))
    if choice := tree.pop("hydra")["runtime"]["choices"].get("scenario"):
        tree["scenario"] = {"name": choice, "errors": {}} | tree.get("scenario", {})
    return tree


def _defines_errors(scenario: Mapping[str, Any]) -> bool:
    """Whether the group lists its own errors, or none, and does not only adjust a file's."""
    errors = scenario.get("errors", {"": {}})
    return not (errors and isinstance(errors, dict)) or any(
        not isinstance(error, dict) or "_target_" in error for error in errors.values()
    )


def _differences(tree: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    return {
        key: _differences(value, other[key]) if isinstance(other.get(key), dict) else value
        for key, value in tree.items()
        if key not in other or value != other[key]
    }


def _count_positions(config: DictConfig, changes: Sequence[Change]) -> None:
    """Let scene.positions set scene.sensors, and refuse an override that they would undo."""
    positions = config.scene.positions
    if not OmegaConf.is_list(positions):
        return
    given = {change.key for change in changes}
    given |= {f"scene.{key}" for c in changes if c.key == "scene" for key in c.value}
    if config.scene.sensors == len(positions):
        given.discard("scene.sensors")
    if config.scene.array == "line":
        given.discard("scene.array")
    for key in sorted(given & {*REPLACED_BY_POSITIONS}):
        raise ValueError(f"scene.positions fix the array, so {key} cannot be set; drop one of them")
    config.scene.sensors = len(positions)


def _chooses(change: Change) -> bool:
    """Whether it names a group's file. `scene={sensors:8}` sets keys instead."""
    return change.key in CHOICES and not (change.key == "scene" and isinstance(change.value, dict))


def _is_choice(value: Any) -> bool:
    return isinstance(value, str | list)


def _as_list(value: Any) -> list[str]:
    return [str(item) for item in (value if isinstance(value, list | ListConfig) else [value])]


def _quoted_list(names: Sequence[str]) -> str:
    return f"[{','.join(map(quoted, names))}]"

"""From command-line overrides to checked settings. Hydra stops here."""

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra._internal.core_plugins.basic_sweeper import BasicSweeper
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from experiments.config.catalogue import CONF
from ppbss.checks import unknown

# Hydra's own names for the output folder.
ALIASES = {"hydra.run.dir": "out", "hydra.sweep.dir": "out"}

OmegaConf.register_new_resolver(
    "count", lambda items: len(items) if OmegaConf.is_list(items) else 0, replace=True
)


def parse(overrides: Sequence[str]) -> list[Override]:
    parser, parsed = OverridesParser.create(), []
    for text in overrides:
        key, equals, value = text.partition("=")
        key = ALIASES.get(key, key)
        # Hydra's grammar has no place for brackets or accents in a bare path.
        is_path = key in ("out", "cache_dir") or key.endswith("._target_")
        if is_path and value not in ("", "null") and value[0] not in "'\"":
            value = "'" + value.replace("'", "\\'") + "'"
        try:
            parsed.append(parser.parse_overrides([key + equals + value])[0])
        except HydraException:
            raise ValueError(
                f"cannot read '{text}'; write key=value, and a list as key=[a,b]"
            ) from None
    return parsed


def key_of(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def expand(overrides: Sequence[str]) -> list[list[str]]:
    """The runs of a Hydra multirun."""
    try:
        return BasicSweeper.split_arguments(parse(overrides), None)[0]
    except HydraException as error:
        raise ValueError(f"cannot sweep over that: {error}") from None


class Composer:
    """Composes conf/, and a user's own config folder if there is one."""

    def __init__(self, config_dir: Path | None = None) -> None:
        self.folders = [CONF]
        self._composed: dict[tuple[str, ...], DictConfig] = {}
        if config_dir is not None:
            if not config_dir.is_dir():
                raise ValueError(f"--config-dir: there is no folder {config_dir}")
            self.folders.append(config_dir.resolve())

    def options(self, group: str) -> list[str]:
        return sorted({p.stem for folder in self.folders for p in (folder / group).glob("*.yaml")})

    def figure(self, name: str) -> dict[str, Any]:
        if name not in self.options("figure"):
            raise unknown("figure", name, self.options("figure"))
        paths = (folder / "figure" / f"{name}.yaml" for folder in self.folders)
        with readable_errors():
            return to_plain(OmegaConf.load(next(path for path in paths if path.is_file())))

    def compose(self, overrides: Sequence[str]) -> DictConfig:
        """A later override of a key replaces an earlier one."""
        groups: dict[str, Override] = {}
        values = []
        for override in parse(overrides):
            key = override.key_or_group
            if override.is_sweep_override():
                raise ValueError(
                    f"'{override.input_line}' has several values: write a list as {key}=[a,b], "
                    "or run each with ppbss sweep -m"
                )
            if key in ("scenario", "sweep"):
                groups[key] = self._checked_choice(override)
            else:
                values.append(override)
        lines = [f"+method=[{','.join(self.options('method'))}]"]
        lines += [f"{key}={choice.get_value_element_as_str()}" for key, choice in groups.items()]
        if len(self.folders) > 1:
            lines.append(f"hydra.searchpath=['file://{self.folders[1].as_posix()}']")
        with readable_errors():
            config = self._compose_groups(tuple(lines))
            if "scenario" in groups and isinstance(names := groups["scenario"].value(), list):
                config.scenario.name = "+".join(map(str, names))
            elif "name" not in config.scenario:
                update(config, "scenario.name", groups["scenario"].value())
            for override in values:
                _apply(config, override)
        return config

    def _checked_choice(self, override: Override) -> Override:
        group, value = override.key_or_group, override.value()
        several = group == "scenario" and isinstance(value, list) and value
        for choice in several or [value]:
            if choice not in self.options(group):
                raise unknown(group, choice, self.options(group))
        return override

    def _compose_groups(self, lines: tuple[str, ...]) -> DictConfig:
        # Composing takes a tenth of a second, and figures ask for the same few many times.
        if lines not in self._composed:
            GlobalHydra.instance().clear()
            with initialize_config_dir(str(CONF), version_base="1.3"):
                self._composed[lines] = compose("config", list(lines))
        return copy.deepcopy(self._composed[lines])


def update(config: DictConfig, key: str, value: Any) -> None:
    OmegaConf.update(config, key, value, merge=True, force_add=True)


def to_plain(node: Any) -> Any:
    return OmegaConf.to_container(node, resolve=True) if OmegaConf.is_config(node) else node


def check_key(config: DictConfig, key: str) -> None:
    """Require an existing key, and name its siblings if it is not one."""
    node: Any = config
    parts = key.split(".")
    for depth, part in enumerate(parts):
        if OmegaConf.is_list(node):
            names = [str(index) for index in range(len(node))]
        else:
            names = list(node) if OmegaConf.is_dict(node) else []
        if part not in names:
            prefix = "".join(f"{parent}." for parent in parts[:depth])
            error = unknown("key", prefix + part, [prefix + name for name in names])
            if parts[:1] == ["method"] or parts[:2] == ["scenario", "errors"]:
                raise ValueError(f"{error}; to add one, write +{key}=...")
            raise error
        node = node[int(part) if OmegaConf.is_list(node) else part]


def field_names(cls: type) -> list[str]:
    return [field.name for field in fields(cls)]


@contextmanager
def readable_errors() -> Iterator[None]:
    try:
        yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        raise ValueError(f"bad configuration: {str(error).split('full_key')[0]}") from None


def _apply(config: DictConfig, override: Override) -> None:
    """Hydra's value overrides, with `+` allowed only where something reads the new key."""
    key, value = override.key_or_group, override.value()
    adding = override.is_add() or override.is_force_add()
    if not (adding and key.startswith(("method.", "scenario.errors."))):
        check_key(config, key)
    if override.is_delete():
        parent, _, last = key.rpartition(".")
        if not key.startswith(("method.", "scenario.errors.")):
            raise ValueError(f"{key} cannot be deleted; only a method's option or an error can")
        with open_dict(OmegaConf.select(config, parent)) as node:
            del node[last]
    elif OmegaConf.is_dict(OmegaConf.select(config, key)) and not isinstance(value, dict):
        hint = "did you mean methods=[...]?" if key == "method" else f"write {key}.KEY=VALUE"
        raise ValueError(f"{key} is a group of settings; {hint}")
    else:
        for child in value if isinstance(value, dict) and key in config else ():
            check_key(config, f"{key}.{child}")
        update(config, key, value)

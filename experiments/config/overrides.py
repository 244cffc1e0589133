"""Overrides: reading Hydra's syntax, and changing a config with messages that name the choices."""

import inspect
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser import overrides_parser, overrides_visitor
from hydra.core.override_parser.types import Override, Quote, QuotedString, RangeSweep
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf

from experiments.config.catalogue import scenarios_with_error
from experiments.config.loading import readable_errors
from ppbss.checks import unknown

# Hydra's own names for the output folder.
ALIASES = {"hydra.run.dir": "out", "hydra.sweep.dir": "out"}
# Only here does something read a key that conf/ lacks.
OPEN_GROUPS = ("method.", "scenario.errors.")
MAX_RANGE = 100_000

if not __debug__:
    # Hydra's parser steps over brackets and colons inside `assert`s, which python -O removes.
    _names = dict(vars(overrides_visitor))
    exec(compile(inspect.getsource(overrides_visitor), "<hydra>", "exec", optimize=0), _names)
    vars(overrides_parser)["HydraOverrideVisitor"] = _names["HydraOverrideVisitor"]


@dataclass(frozen=True)
class Change:
    """One override. "replace" takes a dict, and puts each entry whole in the group at `key`.

    So does "copy", for entries that are ours and hold no choice of the user's.
    """

    key: str
    value: Any
    action: Literal["set", "add", "delete", "replace", "copy"] = "set"

    @classmethod
    def read(cls, text: str) -> "Change":
        override = _parse(text)
        key = key_of(text) if _has_free_name(text) else override.key_or_group
        if key == "sweep.values" and override.is_range_sweep():
            return cls(key, list(override.sweep_iterator()))
        if override.is_sweep_override():
            raise ValueError(
                f"'{text}' has several values: write a list as {key}=[a,b], "
                "or run each with ppbss sweep -m"
            )
        if override.is_delete():
            return cls(key, override.value(), "delete")
        adding = override.is_add() or override.is_force_add()
        return cls(key, override.value(), "add" if adding else "set")

    def apply(self, config: DictConfig) -> None:
        key, value = self.key, self.value
        if not (self.action == "add" and key.startswith(OPEN_GROUPS)):
            check_key(config, key)
        if self.action == "delete":
            self._delete(config)
        elif self.action in ("replace", "copy"):
            select(config, key).update(value)
        elif OmegaConf.is_dict(select(config, key)) and not isinstance(value, dict):
            hint = "did you mean methods=[...]?" if key == "method" else f"write {key}.KEY=VALUE"
            raise ValueError(f"{key} is a group of settings; {hint}")
        else:
            for child in value if isinstance(value, dict) and key in config else ():
                check_key(config, f"{key}.{child}")
            update(config, key, value)

    def _delete(self, config: DictConfig) -> None:
        if not self.key.startswith(OPEN_GROUPS):
            raise ValueError(
                f"{self.key} cannot be deleted; only a method's option or an error can"
            )
        present = select(config, self.key)
        if self.value is not None and self.value != present:
            raise ValueError(f"cannot delete {self.key}={self.value}: its value is {present}")
        *above, last = key_parts(config, self.key)
        node = select(config, parent := ".".join(above))
        del node[int(last) if OmegaConf.is_list(node) else last]
        if parent == "method" and OmegaConf.is_list(config.methods):
            config.methods = [name for name in config.methods if name != last]


def key_of(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def expand(overrides: Sequence[str], loader: ConfigLoader) -> list[list[str]]:
    """The runs of a Hydra multirun. `loader` lists a group's files for glob()."""
    choices: dict[str, list[str]] = {}
    for text in overrides:
        override = _parse(text, loader)
        if not override.is_sweep_override():
            values = [override.get_value_element_as_str()]
        elif override.is_discrete_sweep():
            values = list(override.sweep_string_iterator())
        else:
            raise ValueError(f"cannot sweep over '{text}'; give a list of values or a range")
        key = text.partition("=")[0] if _has_free_name(text) else override.get_key_element()
        choices[key] = [f"{key}={value}" for value in values]
    runs = [list(run) for run in product(*choices.values())]
    if not runs:
        raise ValueError("there is nothing to run: a range or a glob is empty")
    return runs


def quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def update(config: DictConfig, key: str, value: Any) -> None:
    OmegaConf.update(*_from_method(config, key), value, merge=True, force_add=True)


def set_if_absent(config: DictConfig, method: str, option: str, value: Any) -> None:
    """Give a method an option that it lacks. A method that the config lacks is left out."""
    with readable_errors():
        if isinstance(config.method.get(method), DictConfig):
            config.method[method].setdefault(option, value)


def select(config: DictConfig, key: str) -> Any:
    parts = key_parts(config, key)
    if len(parts) == 2 and parts[0] == "method":
        return config.method.get(parts[1])
    return OmegaConf.select(*_from_method(config, key))


def key_parts(config: DictConfig, key: str) -> list[str]:
    """A key split at its dots, but for those in a method's name, which may be any text."""
    names = [n for n in map(str, config.get("method", ())) if f"{key}.".startswith(f"method.{n}.")]
    if not names:
        return key.split(".")
    name = max(names, key=len)
    return ["method", name, *key.removeprefix(f"method.{name}").split(".")[1:]]


def _from_method(config: DictConfig, key: str) -> tuple[DictConfig, str]:
    """The same place, by a key that leaves out the method's name."""
    parts = key_parts(config, key)
    if len(parts) > 2 and parts[0] == "method" and OmegaConf.is_dict(config.method.get(parts[1])):
        return config.method[parts[1]], ".".join(parts[2:])
    return config, key


def _has_free_name(text: str) -> bool:
    """Whether an override has a method's name that Hydra's grammar has no place for."""
    key = key_of(text)
    return key.startswith("method.") and not re.fullmatch(r"(\.[A-Za-z_][\w-]*)+", f".{key}", re.A)


def check_key(config: DictConfig, key: str) -> None:
    """Require an existing key, and name its siblings if it is not one."""
    node: Any = config
    parts = key_parts(config, key)
    for depth, part in enumerate(parts):
        if OmegaConf.is_list(node):
            names = [str(index) for index in range(len(node))]
        else:
            names = list(node) if OmegaConf.is_dict(node) else []
        if part not in names:
            prefix = "".join(f"{parent}." for parent in parts[:depth])
            error = unknown("key", prefix + part, [f"{prefix}{name}" for name in names])
            if prefix == "scenario.errors." and (owners := scenarios_with_error(part)):
                error = ValueError(
                    f"{error}; to change that error, choose the scenario {owners[0]}"
                )
            if parts[:1] == ["method"] or parts[:2] == ["scenario", "errors"]:
                raise ValueError(f"{error}; to add one, write +{key}=...")
            raise error
        node = node[int(part) if OmegaConf.is_list(node) else part]


def _parse(text: str, loader: ConfigLoader | None = None) -> Override:
    key, equals, value = text.partition("=")
    key = ALIASES.get(key, key)
    if _has_free_name(text):
        key = key.replace(key_of(key), "method._target_" if "._target_" in key else "method.name")
    # Hydra's grammar has no place for brackets or accents in bare text, and reads 007 as 7.
    is_path = (key in ("out", "cache_dir") or key.endswith("._target_")) and value != "null"
    is_name = key_of(key) == "scenario.name" and "," not in value
    is_name |= key == "sweep.key" and value.startswith("method.") and "," not in value
    if not value.startswith(("'", '"')) and value and (is_path or is_name):
        value = quoted(value)
    elif not {"'", '"'} & set(value):
        value = re.sub(r"[^][,]*[^\0-\x7f][^][,]*", lambda word: quoted(word[0].strip()), value)
    with readable_errors():
        try:
            parser = overrides_parser.OverridesParser.create(loader)
            override = parser.parse_overrides([key + equals + value])[0]
        except HydraException:
            hint = "write key=value, and a list as key=[a,b]"
            if not key.isascii():
                hint = "Hydra's keys are ASCII, so set this one in a YAML file"
            raise ValueError(f"cannot read '{text}'; {hint}") from None
    span = override.value()
    if isinstance(span, RangeSweep):
        start, stop, step = (float(number or 0) for number in (span.start, span.stop, span.step))
        if not step or (stop - start) / step > MAX_RANGE:
            raise ValueError(f"'{text}' has more than {MAX_RANGE:,} values, the most for a range")
    return override

"""When a user's method has the name of a built-in one, the user's wins."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from omegaconf import DictConfig, OmegaConf

from experiments.config.catalogue import FIRST_METHODS, built_in_methods, is_built_in_method
from experiments.config.overrides import Change, update

# A class swapped in for one of these gets its options. spss had none when such swaps were written.
KEEP_OPTIONS = FIRST_METHODS - {"spss"}


def with_built_in_methods(theirs: dict[str, Any], own_files: list[str]) -> dict[str, Any]:
    """The `method` group: the built-in methods, changed or replaced by those of a user's files."""
    methods = built_in_methods()
    for key, entry in theirs.items():
        name = str(key)
        is_options = isinstance(entry, dict) and (
            "_target_" not in entry or (name in KEEP_OPTIONS and name not in own_files)
        )
        methods[name] = methods.get(name, {}) | entry if is_options else entry
    return methods


def clear_replaced_methods(config: DictConfig, changes: Sequence[Change]) -> None:
    """Clear a built-in method whose name the overrides give to another class."""
    given = OmegaConf.create({"method": {}})
    for change in changes:
        if change.key.startswith("method.") and change.action != "delete":
            with suppress(ValueError):  # Applying the change names the fault.
                update(given, change.key, change.value)
    entries: Any = OmegaConf.to_container(given.method)
    for name, entry in entries.items():
        if isinstance(entry, str) and "${" in entry and name not in KEEP_OPTIONS:
            config.method[name] = None  # A copy of another method, as ${method.loaded} is.
        is_theirs = isinstance(entry, dict) and "_target_" in entry
        is_theirs = is_theirs and not is_built_in_method(name, entry) and name not in KEEP_OPTIONS
        if is_theirs and name in config.method and is_built_in_method(name, config.method[name]):
            config.method[name] = {"_target_": None}

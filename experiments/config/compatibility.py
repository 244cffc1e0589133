"""Keeping older programs working: a user's name wins over a later one of ours."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from omegaconf import DictConfig, OmegaConf

from experiments.config.catalogue import (
    built_in_methods,
    is_built_in_method,
)
from experiments.config.loading import to_plain, unresolved
from experiments.config.locations import descriptions
from experiments.config.overrides import Change, update

# Version 0.1 had these, and giving one another `_target_` swaps its class and keeps its options.
# Any later name may be in use for a user's own method, which then takes nothing from ours.
FIRST_METHODS = frozenset(
    ("ppbss", "ppbss_literal", "est", "urglq", "sv", "sub", "spss", "meps", "selfcal")
) | {"das", "smi", "loaded", "worst_case"}

# Version 0.1 had these. A user's program may use any later name as a label of its own.
FIRST_SCENARIOS = (
    *("look", "random_sv", "gain_phase", "geometry", "moving", "none", "coherent_scattering"),
    *("incoherent_scattering", "wavefront", "coupling", "multipath", "uneven_noise"),
)

# A class swapped in for one of these gets its options. spss had none when such swaps were written.
KEEP_OPTIONS = FIRST_METHODS - {"spss"}


def added_setting(config: DictConfig, key: str) -> Any:
    """The value of `tune`, `metrics` or `scenario.keep_norm`, or None if it is a user's own.

    A config that is older than these keys may define one for its other settings to refer to.
    """
    reference = rf"\$\{{({key}|\.+{key.rpartition('.')[2]})\b"
    is_theirs = re.search(reference, str(unresolved(config)))
    return None if is_theirs else to_plain(OmegaConf.select(config, key))


def is_only_a_label(scenario: dict[str, Any]) -> bool:
    """Whether this group's `name` labels the default scenario, as it did before ours took it."""
    name, errors = scenario["name"], scenario.get("errors") or {}
    is_later = name not in FIRST_SCENARIOS and name in descriptions("scenario")
    if not is_later or (isinstance(errors, dict) and errors.keys() == {name}):
        return False
    if not errors:
        warnings.warn(
            f"in a dict, the name {name} only labels the default scenario; for the built-in one, "
            f"write scenario='{name}' or scenario=['{name}', {{...}}], or in YAML scenario: {name}",
            stacklevel=7,
        )
    return True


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


def overridden_methods(changes: Sequence[Change]) -> Any:
    """The `method` group that the overrides alone would make."""
    given = OmegaConf.create({"method": {}})
    for change in changes:
        if f"{change.key}.".startswith("method.") and change.action != "delete":
            with suppress(ValueError):  # Applying the change names the fault.
                update(given, change.key, change.value)
    return unresolved(given.method) if OmegaConf.is_dict(given.method) else {}


def clear_replaced_methods(config: DictConfig, changes: Sequence[Change]) -> None:
    """Clear a built-in method whose name the overrides give to another class."""
    for name, entry in overridden_methods([c for c in changes if c.key != "method"]).items():
        if isinstance(entry, str) and "${" in entry and name not in KEEP_OPTIONS:
            config.method[name] = None  # A copy of another method, as ${method.loaded} is.
        is_theirs = isinstance(entry, dict) and "_target_" in entry
        is_theirs = is_theirs and not is_built_in_method(name, entry) and name not in KEEP_OPTIONS
        if is_theirs and name in config.method and is_built_in_method(name, config.method[name]):
            config.method[name] = {"_target_": None}

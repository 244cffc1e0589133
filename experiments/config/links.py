"""Settings that refer to others, as `${scene.snr_db}` does: saving them, and linking them again.

A saved config is resolved, except where a value changes along the sweep. There it keeps the
reference. Its `links` hold each reference that the user wrote, as `scene.inr_db=${scene.snr_db}`,
and null for each built-in reference that the user replaced by a value, as `method.sv.solver=dual`.
"""

import copy
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from omegaconf import DictConfig, OmegaConf

from experiments.config.catalogue import built_in_methods, is_built_in_method
from experiments.config.loading import readable_errors, to_plain, unresolved

Place = tuple[Any, ...]
# What a results folder adds to the settings.
NOT_SETTINGS = ("format_version", "versions", "figure", "links")
ONE_FOR_A_SWEEP = ("runs", "scenario.name")


class Links:
    """Watches the references in a config while a sweep's points are made from it."""

    def __init__(self, config: DictConfig, resolved: dict[str, Any], swept: str) -> None:
        self.resolved = resolved
        found = _references(unresolved(config))
        self.texts = {at: text for at, text in found if _has(resolved, at) and _key(at) != swept}
        self.varying: set[Place] = set()

    def observe(self, config: DictConfig, prefixes: tuple[str, ...]) -> None:
        for at in self.texts:
            is_used = _key(at).startswith(prefixes)
            if not (is_used or _key(at) in ONE_FOR_A_SWEEP):
                continue
            if to_plain(_get(config, at)) == (value := _get(self.resolved, at)):
                continue
            if is_used:
                self.varying.add(at)
            else:
                warnings.warn(
                    f"{_key(at)} cannot follow the sweep, and stays {value}", stacklevel=1
                )

    def saved(self) -> dict[str, Any]:
        saved = copy.deepcopy(self.resolved)
        for at in self.varying:
            _set(saved, at, self.texts[at])
        ours = _built_in_references(saved)
        places = [at for at in ours | self.texts if ours.get(at) != self.texts.get(at)]
        return saved | (
            {"links": {_key(at): self.texts.get(at) for at in places}} if places else {}
        )


def saved_settings(saved: Mapping[str, Any]) -> dict[str, Any]:
    """A saved sweep's settings, with each reference back that still gives the saved value."""
    values = {key: value for key, value in saved.items() if key not in NOT_SETTINGS}
    # A release without this key gave every method 4°, so they may follow it from now on.
    values["scene"] = {"sector_deg": 4.0, **values["scene"]}
    recorded = saved.get("links", {})
    texts = _built_in_references(values)
    texts |= {at: recorded[_key(at)] for at in _places(values) if _key(at) in recorded}
    settings = copy.deepcopy(values)
    for at, text in _references(values):
        if text != texts.get(at):
            _set(settings, at, escaped(text))
    for at, text in texts.items():
        if text is None or text == (value := _get(values, at)):
            continue
        linked = copy.deepcopy(settings)
        _set(linked, at, text)
        with suppress(ValueError), readable_errors():
            if to_plain(_get(OmegaConf.create(linked), at)) == value:
                settings = linked
        if settings is not linked and _key(at) in recorded:
            message = f"{_key(at)} keeps its saved value, {value}, and no longer follows {text}"
            warnings.warn(message, stacklevel=1)
    return settings


def escaped(text: str) -> str:
    """Text in which OmegaConf sees no reference."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


def _built_in_references(settings: Mapping[str, Any]) -> dict[Place, str]:
    ours = {
        name: entry
        for name, entry in built_in_methods().items()
        if is_built_in_method(name, settings["method"].get(name, {}))
    }
    return {at: text for at, text in _references({"method": ours}) if _has(settings, at)}


def _references(tree: Any) -> Iterator[tuple[Place, str]]:
    for at in _places(tree):
        if isinstance(value := _get(tree, at), str) and "${" in value:
            yield at, value


def _places(tree: Any, above: Place = ()) -> Iterator[Place]:
    keys = range(len(tree)) if isinstance(tree, list) else tree if isinstance(tree, dict) else ()
    for key in keys:
        yield (*above, key)
        yield from _places(tree[key], (*above, key))


def _key(at: Place) -> str:
    return ".".join(map(str, at))


def _has(tree: Any, at: Place) -> bool:
    try:
        _get(tree, at)
    except (LookupError, TypeError):
        return False
    return True


def _get(tree: Any, at: Place) -> Any:
    for key in at:
        tree = tree[key]
    return tree


def _set(tree: Any, at: Place, value: Any) -> None:
    _get(tree, at[:-1])[at[-1]] = value

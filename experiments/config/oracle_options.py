"""Oracle options tell a method the truth about the sources. The leaderboard allows none."""

import warnings
from functools import cache
from typing import Any

from omegaconf import DictConfig, OmegaConf

from experiments.config.composer import Composer
from experiments.config.loading import readable_errors, to_plain, unresolved

# What anyone who holds a recording knows.
KNOWN = ("array", "sensors", "spacing", "positions", "snapshots", "look", "sector_deg")


def drop_oracle_options(config: DictConfig) -> None:
    """Drop each option that refers to the truth, however indirectly: its class's default holds."""
    to_plain(config)  # This reports a mistyped reference, which would else be dropped.
    options, dropped = _resolve_without_truth(config)
    for name, option in dropped:
        if (options[name].get("_target_"), option) not in _built_in_oracle_options():
            warnings.warn(
                f"method.{name}.{option} refers to the sources, but the leaderboard tells no "
                "method about them; the option keeps its class's default",
                stacklevel=1,
            )
    for name, entry in options.items():
        for option, value in entry.items():
            if value is not None and (entry.get("_target_"), option) in _built_in_oracle_options():
                raise ValueError(
                    "the leaderboard tells no method the number or directions of the interferers: "
                    f"drop method.{name}.{option}"
                )
        config.method[name] = entry


@cache
def _built_in_oracle_options() -> set[tuple[str, str]]:
    """The classes and options through which sweeps tell our methods of the sources."""
    options, dropped = _resolve_without_truth(Composer().compose([]))
    return {(options[name]["_target_"], option) for name, option in dropped}


def _resolve_without_truth(config: DictConfig) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """Each method's options that resolve in a config which lacks the truth, and those that fail."""
    tree = unresolved(config)
    del tree["scenario"], tree["sweep"]
    tree["scene"] = {key: value for key, value in to_plain(config.scene).items() if key in KNOWN}
    options: dict[str, Any] = {}
    dropped = []
    for name, entry in OmegaConf.create(tree).method.items_ex(resolve=False):
        if not OmegaConf.is_dict(entry):
            raise ValueError(f"method.{name} needs a class, as in _target_=my_file.py:MyClass")
        options[name] = {}
        for option in entry:
            try:
                with readable_errors():
                    options[name][option] = to_plain(entry[option])
            except ValueError:
                dropped.append((name, option))
    return options, dropped

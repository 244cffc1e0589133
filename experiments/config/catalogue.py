"""The built-in methods: one YAML file each, in conf/method."""

from pathlib import Path
from typing import Any

import yaml

from experiments.simulation.components import Component
from ppbss.checks import unknown

# A wheel carries conf/ inside this package; a checkout has it beside it.
_PACKAGE = Path(__file__).resolve().parents[1]
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"


def method_names() -> list[str]:
    return sorted(path.stem for path in (CONF / "method").glob("*.yaml"))


def standalone_method(name_or_target: str, options: dict[str, Any] | None = None) -> Any:
    """A built-in method, or a user's `file.py:Class`, that is told nothing about a scene."""
    config = {"_target_": name_or_target}
    if name_or_target in method_names():
        text = (CONF / "method" / f"{name_or_target}.yaml").read_text(encoding="utf-8")
        # Options that refer to the rest of the config fall back on the class's defaults.
        config = {key: v for key, v in yaml.safe_load(text).items() if "${" not in str(v)}
    elif not {":", "."} & set(name_or_target):
        raise unknown("method", name_or_target, [*method_names(), "FILE.py:CLASS"])
    return Component.from_config(name_or_target, config | (options or {}), "weights").build()

"""Where the built-in config files are, and what each says of itself."""

from pathlib import Path

import yaml

# A wheel carries conf/ inside this package; a checkout has it beside it.
_PACKAGE = Path(__file__).resolve().parents[1]
CONF = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"
# The key under which a file describes itself. It is removed before the settings are composed.
ABOUT = "_about_"
# The loader in C is ten times as fast, but not every build of PyYAML has it.
YAML_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def descriptions(group: str) -> dict[str, str]:
    """The line that describes each built-in scene, scenario, sweep or method, by its name."""
    paths = sorted((CONF / group).glob("*.yaml"))
    return {p.stem: p.read_text("utf-8").partition("\n")[0].removeprefix("# ") for p in paths}

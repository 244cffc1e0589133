"""Caching what is measured of a method besides its scores, such as its time or its beampattern."""

import hashlib
import inspect
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from experiments.engine.cache import may_keep, open_cache
from experiments.engine.fingerprint import edited_since_import
from experiments.engine.runner import _Fingerprints
from experiments.engine.settings import Execution
from experiments.files import write_text


def remembered(
    measure: Callable[..., Any], arguments: tuple[Any, ...], execution: Execution, machine: str = ""
) -> Any:
    """`measure(point, name, ...)`, from the cache where the rules for scores allow that."""
    point, name, *rest = arguments
    method, code = point.methods[name], _Fingerprints()
    if not may_keep([method, *point.world.errors.values()], execution):
        return measure(*arguments)
    source = Path(inspect.getfile(measure)).read_bytes()
    identity = code.world_key(point.world), code.identity(method), rest, source, machine
    digest = hashlib.sha256(repr(identity).encode()).hexdigest()[:32]
    path = open_cache(execution).folder / f"{measure.__name__}-{digest}" / "value.json"
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())
    value = measure(*arguments)
    if not edited_since_import():
        with suppress(OSError):
            write_text(path, json.dumps(value))
    return value

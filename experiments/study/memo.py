"""Caching a method's time and beampattern, by the same rules as its scores."""

import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from experiments.engine.cache import may_keep, open_cache
from experiments.engine.fingerprint import edited_since_import
from experiments.engine.runner import Fingerprints
from experiments.engine.settings import Execution


def remembered(
    measure: Callable[..., Any], arguments: tuple[Any, ...], execution: Execution, machine: str = ""
) -> Any:
    """`measure(point, name, ...)`, from the cache where the rules for scores allow that."""
    point, name, *rest = arguments
    method, code = point.methods[name], Fingerprints()
    if method.kind == "job" or not may_keep([method, *point.world.errors.values()], execution):
        return measure(*arguments)
    source = Path(inspect.getfile(measure)).read_bytes()
    identity = (
        code.world_key(point.world),
        code.identity(method),
        rest,
        source,
        machine,
        measure.__name__,
    )
    cache, key = open_cache(execution), hashlib.sha256(repr(identity).encode()).hexdigest()[:32]
    for value in cache.load(key):
        return value
    value = measure(*arguments)
    if not edited_since_import():
        cache.store(key, measure.__name__, value)
    return value

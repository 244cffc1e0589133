"""Changes that a program has made to our own code in memory, which no file or worker has."""

import ast
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType

from experiments.engine.fingerprint import SCORING, edited_since_import
from experiments.simulation.user_modules import is_users_module


def patched() -> str | None:
    """The name of a function, class or constant of ours that differs from its file."""
    if edited := edited_since_import():
        return edited
    modules = [module for name, module in [*sys.modules.items()] if name.startswith(SCORING)]
    return next((name for module in modules if module for name in _replaced(module)), None)


def _replaced(module: ModuleType) -> Iterator[str]:
    constants = _constants(module.__file__, id(module.__spec__)) if module.__file__ else {}
    for name, value in [*vars(module).items()]:
        if _is_foreign(value) or (name in constants and repr(value) != constants[name]):
            yield f"{module.__name__}.{name}"
        elif isinstance(value, type) and value.__module__ == module.__name__:
            yield from (f"{name}.{key}" for key, part in vars(value).items() if _is_foreign(part))


def _is_foreign(value: object) -> bool:
    if isinstance(value, staticmethod | classmethod | property):
        value = value.fget if isinstance(value, property) else value.__func__
    if not isinstance(value, FunctionType | type):
        return False
    # functools.wraps copies a function's module, but not its globals.
    home = getattr(value, "__globals__", {}).get("__name__", value.__module__)
    return home == "__main__" or is_users_module(home)


@cache
def _constants(file: str, _spec: int) -> dict[str, str]:
    """The literals that a module's text assigns. A reload renews the spec, and so these."""
    constants = {}
    for node in ast.parse(Path(file).read_bytes()).body:
        match node:
            case ast.Assign(targets=[ast.Name(id=name)], value=value) if name[0].isupper():
                with suppress(ValueError):
                    constants[name] = repr(ast.literal_eval(value))
    return constants

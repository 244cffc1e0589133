"""Methods and errors that a program hands over as objects."""

import copy
import inspect
import pickle
import sys
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from experiments.engine.pickling import Packed, pack
from experiments.simulation.components import OBJECT, Component
from experiments.versions import OWN_PACKAGES
from ppbss.adapter.base import READING_OPTIONS, Adapter
from ppbss.adapter.faults import describe
from ppbss.adapter.function import PythonFunction
from ppbss.adapter.objects import ObjectMethod, is_adapter, is_function
from ppbss.adapter.python import function_name, source_file

# Where configs name our classes.
PUBLIC_MODULES = ("ppbss", "baselines", "experiments.mismatch")


@dataclass(frozen=True, kw_only=True)
class Live(Component):
    """An object. Its options are the constructor's arguments that it keeps as numbers or text."""

    packed: Packed
    given: dict[str, Any]  # the options as the object has them
    value: Any = field(default=None, compare=False)  # None on a worker

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"value": None}

    def check_travels(self) -> None:
        if self.packed.payload is None:
            why = self.packed.obstacle
            raise ValueError(f"{self.name} cannot be sent to workers ({why}); pass jobs=1")

    def identity(self) -> str | None:
        return self.packed.digest

    def text(self) -> bytes:
        return self.source or b""

    def modules(self) -> list[str]:
        return list(self.packed.modules)

    def build(self) -> Any:
        """A copy, so that a batch starts from the same state wherever it runs."""
        value = self._copy()
        if is_function(value):
            return PythonFunction(value, **self.options)
        if is_adapter(value):
            return value.with_options(**self.options)
        changed = {
            k: v for k, v in self.options.items() if k not in self.given or v != self.given[k]
        }
        if not changed:
            return value
        arguments = _arguments(value)
        if changed.keys() <= {*READING_OPTIONS} - inspect.signature(type(value)).parameters.keys():
            return ObjectMethod(value, **changed)
        if not _is_made_by(value, arguments):
            raise ValueError(
                f"cannot set {', '.join(changed)} in this {self.name}: for that it must keep each "
                "of its constructor's arguments under the same name, and be unchanged since"
            )
        return self.construct(type(value), arguments | changed)

    def _copy(self) -> Any:
        # Unpickling here would overwrite the user's own class with its copy.
        if self.value is None:
            try:
                return pickle.loads(self.packed.payload or b"")
            except Exception as error:
                raise ValueError(f"a worker cannot load {self.name}: {describe(error)}") from error
        try:
            return copy.deepcopy(self.value)
        except Exception:  # It holds a lock or an open file.
            return self.value


def describe_object(key: str, value: Any) -> tuple[dict[str, Any], Live | None]:
    """Its entry in a config, and what runs it. One of our own classes needs only the entry."""
    if inspect.isclass(value):
        raise ValueError(f"{value.__name__} is a class; give an object, as in {value.__name__}()")
    if is_adapter(value):
        return _describe_adapter(value)
    if is_function(value) and key.startswith("method."):
        name = function_name(value)
        target = f"{getattr(value, '__module__', None) or '__main__'}.{name}"
        live = Live(source_file(value), name, {}, packed=pack(value), given={}, value=value)
        return {"_target_": target, OBJECT: target}, live
    cls, arguments = type(value), _arguments(value)
    options = {name: _setting(item) for name, item in arguments.items() if _is_plain(item)}
    homes = [*PUBLIC_MODULES, cls.__module__]
    home = next((h for h in homes if getattr(sys.modules.get(h), cls.__name__, None) is cls), None)
    entry = {"_target_": f"{home or cls.__module__}.{cls.__name__}", **options}
    # Only a light object is made a second time just to see whether the entry describes it.
    is_light = options.keys() == arguments.keys()
    is_light = is_light and all(map(_is_plain, getattr(value, "__dict__", {}).values()))
    if home in (None, "__main__") or not (is_light and _is_made_by(value, arguments)):
        entry[OBJECT] = entry["_target_"]
    elif cls.__module__.partition(".")[0] in OWN_PACKAGES:
        return entry, None
    packed = pack(value)
    if packed.digest is None:
        warnings.warn(f"{key} is not cached: {packed.obstacle}", stacklevel=1)
    return entry, Live(
        source_file(value) or cls.__module__,
        cls.__name__,
        options,
        packed=packed,
        given=options,
        value=value,
    )


def _describe_adapter(value: Adapter) -> tuple[dict[str, Any], Live | None]:
    """Its entry is all that it needs, unless an option is more than a config can hold."""
    options = {name: _setting(item) for name, item in value.options.items() if _is_plain(item)}
    entry = {"_target_": value.path.replace("${", r"\${"), **options}
    if options.keys() == value.options.keys():
        return entry, None
    text, packed = Path(value.path).read_bytes(), pack(value)
    live = Live(
        value.path, value.name, options, text, "matlab", packed=packed, given=options, value=value
    )
    return entry | {OBJECT: entry["_target_"]}, live


def _arguments(value: Any) -> dict[str, Any]:
    """The constructor's arguments that the object keeps."""
    try:
        names = inspect.signature(type(value)).parameters
    except ValueError:  # A class written in C.
        return {}
    return {name: getattr(value, name) for name in names if hasattr(value, name)}


def _is_made_by(value: Any, arguments: dict[str, Any]) -> bool:
    try:
        digest = pack(type(value)(**arguments)).digest
    except Exception:
        return False
    return digest is not None and digest == pack(value).digest


def _is_plain(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return all(map(_is_plain, value))
    value = value.item() if isinstance(value, np.generic) else value
    if type(value) is str:  # OmegaConf reads meanings into these.
        return "${" not in value and value != "???"
    return value is None or (type(value) in (bool, int, float) and value == value)


def _setting(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_setting(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value

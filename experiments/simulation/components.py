"""Methods and errors named by a `_target_`: ours, an installed package's, or a user's file."""

import hashlib
import inspect
import sys
import threading
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from ppbss.checks import unknown
from ppbss.foreign import describe

OWN_PACKAGES = ("ppbss", "baselines", "experiments")
# A Dask worker's threads must not see a user's file half loaded.
_IMPORT_LOCK = threading.RLock()
# In a saved config, this key repeats a `_target_` from which the object cannot be made again.
OBJECT = "_object_"


@dataclass(frozen=True)
class Component:
    """A class and its options, in a form that can be sent to a worker."""

    module: str  # a module's name, or the absolute path of a user's file
    name: str
    options: dict[str, Any]
    source: bytes | None = None  # the user's file, as it was when the run began

    @classmethod
    def from_config(cls, key: str, config: Any, needs: str) -> "Component":
        """Read `{_target_: ..., option: ...}`, and check that it builds something with `needs`."""
        if not isinstance(config, Mapping) or not isinstance(config.get("_target_"), str):
            raise ValueError(f"{key} needs a class, as in +{key}._target_=my_file.py:MyClass")
        try:
            module, name, source = _locate(config["_target_"])
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from error
        return cls(module, name, {}, source).configured(key, config, needs)

    def configured(self, key: str, config: Mapping[str, Any], needs: str) -> "Component":
        """With the options in `config`."""
        options = {k: value for k, value in config.items() if k not in ("_target_", OBJECT)}
        component = replace(self, options=options)
        try:
            if not callable(getattr(component.build(), needs, None)):
                raise ValueError(f"{self.name} has no `{needs}` method")
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from error
        return component

    def load(self) -> type:
        try:
            with _IMPORT_LOCK:
                module = self._import()
        except Exception as error:
            where = describe(error, self.module)
            raise ValueError(f"cannot load {self.module}: {where}") from error
        classes = {name: value for name, value in vars(module).items() if inspect.isclass(value)}
        if self.name not in classes:
            raise unknown(f"class of {Path(self.module).name}", self.name, classes)
        return classes[self.name]

    def build(self) -> Any:
        cls = self.load()
        parameters = inspect.signature(cls).parameters
        if all(parameter.kind != parameter.VAR_KEYWORD for parameter in parameters.values()):
            for option in self.options:
                if option not in parameters:
                    raise unknown("option", option, parameters)
        try:
            return cls(**self.options)
        except ValueError:
            raise
        except Exception as error:
            raise ValueError(describe(error, self.module)) from error

    def _import(self) -> ModuleType:
        if self.source is None:
            return import_module(self.module)
        name = f"_ppbss_user_{hashlib.sha256(self.module.encode() + self.source).hexdigest()[:16]}"
        if name not in sys.modules:
            folder = str(Path(self.module).parent)
            if folder not in sys.path:
                sys.path.append(folder)
            module = sys.modules[name] = ModuleType(name)
            module.__file__ = self.module
            # Bytecode is dated to the second, so it can outlive a quick edit of a sibling file.
            before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
            try:
                exec(compile(self.source, self.module, "exec"), vars(module))
            except BaseException:
                del sys.modules[name]
                raise
            finally:
                sys.dont_write_bytecode = before
        return sys.modules[name]


def _locate(target: str) -> tuple[str, str, bytes | None]:
    """Split `file.py:Class` or `module.Class`. A module may be a file in the current folder."""
    module, _, name = target.rpartition(":" if ":" in target else ".")
    if not module or name == "py":
        raise ValueError(f"_target_ must be file.py:Class or module.Class, not {target!r}")
    is_file = module.endswith(".py")
    path = Path(module if is_file else module.replace(".", "/") + ".py").expanduser()
    if module.partition(".")[0] in OWN_PACKAGES and not is_file:
        return module, name, None
    if path.is_file():
        return str(path.resolve()), name, path.read_bytes()
    if is_file:
        raise ValueError(f"there is no file {module}")
    return module, name, None

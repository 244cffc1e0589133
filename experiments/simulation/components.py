"""Methods and errors named by a `_target_`: ours, an installed package's, or a user's file."""

import inspect
import re
import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from experiments.simulation import user_modules
from experiments.versions import OWN_PACKAGES, same_named_module
from ppbss.adapter.faults import FAULTS, describe
from ppbss.adapter.function import OppositeSign, PythonFunction, is_function
from ppbss.adapter.matlab.method import MatlabFunction
from ppbss.checks import check_flag, unknown

# In a saved config, this key repeats a `_target_` from which the object cannot be made again.
OBJECT = "_object_"


@dataclass(frozen=True)
class Component:
    """A class or a function and its options, in a form that can be sent to a worker."""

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
            if needs == "weights" and component.is_function():
                component = replace(self, options={"opposite_sign": False} | options)
            if not callable(getattr(component.build(), needs, None)):
                raise ValueError(f"{self.name} has no `{needs}` method")
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from error
        return component

    @property
    def is_built_in(self) -> bool:
        """Whether the class is one of ours, and is made from its options alone."""
        is_ours = self.source is None and self.module.partition(".")[0] in OWN_PACKAGES
        return is_ours and type(self) is Component

    def identity(self) -> str | None:
        """What sets it apart beyond its files, name and options. None if that cannot be known."""
        # Two modules can have the same imports.
        return self.module if self.source is None else ""

    def text(self) -> bytes:
        """The text of a user's own file, wherever it is installed."""
        if self.source is not None or self.is_built_in:
            return self.source or b""
        file = getattr(sys.modules.get(self.load().__module__), "__file__", None)
        return Path(file).read_bytes() if file else b""

    def modules(self) -> list[str]:
        """Where the search for the files of ours that it depends on starts."""
        if self.is_matlab:
            return []
        return [cls.__module__ for cls in getattr(self.load(), "__mro__", ())]

    def check_travels(self) -> None:
        """Raise ValueError if a worker could not be sent it."""

    def is_function(self) -> bool:
        return self.is_matlab or is_function(self.load())

    @property
    def is_matlab(self) -> bool:
        return self.source is not None and self.module.lower().endswith(".m")

    def load(self) -> Any:
        """The Python class or function."""
        try:
            module = self._import()
        except FAULTS as error:
            where = describe(error, self.module)
            clash = "".join(f"; {note}" for note in self._clashes(error))
            raise ValueError(f"cannot load {self.module}: {where}{clash}") from error
        if inspect.isclass(found := getattr(module, self.name, None)) or is_function(found):
            return found
        names = [name for name in dir(module) if not name.startswith("_")]
        choices = [name for name in names if callable(getattr(module, name))]
        raise unknown(f"class or function of {Path(self.module).name}", self.name, choices)

    def build(self) -> Any:
        if self.is_matlab:
            return MatlabFunction(self.module, **self.options)
        if is_function(thing := self.load()):
            return PythonFunction(thing, **self.options)
        return self.construct(thing, self.options)

    def construct(self, cls: type, options: Mapping[str, Any]) -> Any:
        parameters = inspect.signature(cls).parameters
        takes_any = any(p.kind == p.VAR_KEYWORD for p in parameters.values())
        sign = options.get("opposite_sign")
        # A class that takes this option itself gets it.
        if sign is not None and "opposite_sign" not in parameters and not (takes_any and sign):
            check_flag("opposite_sign", sign)
            method = self.construct(cls, {k: v for k, v in options.items() if k != "opposite_sign"})
            return OppositeSign(method) if sign else method
        if not takes_any:
            for option in options:
                if option not in parameters:
                    raise unknown("option", option, parameters)
        try:
            return cls(**options)
        except ValueError:
            raise
        except FAULTS as error:
            raise ValueError(describe(error, self.module)) from error

    def _clashes(self, error: BaseException | None = None) -> list[str]:
        """The modules beside a user's file that it imports, or fails to, and that ours hide."""
        folder, source = Path(self.module).parent, self.source or b""
        return [
            f"ppbss's own `{name}` hides {theirs}, so rename that"
            for name in OWN_PACKAGES
            if re.search(rb"^\s*(from|import)\s[^#\n]*\b%b\b" % name.encode(), source, re.M)
            or (source and f"'{name}" in str(error))
            if (theirs := same_named_module(name, folder, any_folder=error is not None))
            if str(theirs) != self.module
        ]

    def _import(self) -> ModuleType:
        if self.source is None:
            with user_modules.noting_imports():
                return import_module(self.module)
        module = user_modules.load_file(self.module, self.source)
        for note in self._clashes():
            warnings.warn(note, stacklevel=1)
        return module


def _locate(target: str) -> tuple[str, str, bytes | None]:
    """Split `file.m`, `file.py:Class` or `module.Class`. A module may be in the current folder."""
    if target.lower().endswith(".m"):
        if (path := Path(target).expanduser()).is_file():
            return str(path.absolute()), path.stem, path.read_bytes()
        if not path.with_suffix(".py").is_file():
            raise ValueError(f"there is no file {target}")
    module, _, name = target.rpartition(":" if ":" in target else ".")
    if not module or name == "py":
        raise ValueError(f"{target!r} must be file.m, file.py:Thing or module.Thing")
    is_file = module.endswith(".py")
    path = Path(module if is_file else module.replace(".", "/") + ".py").expanduser()
    if module == "__main__":
        raise ValueError(f"{target} has no file to load it from; pass the object, as in {name}()")
    if (top := module.partition(".")[0]) in OWN_PACKAGES and not is_file:
        _check_not_meant(top, module, name)
        return module, name, None
    if path.is_file():
        return str(path.resolve()), name, path.read_bytes()
    if is_file:
        raise ValueError(f"there is no file {module}")
    return module, name, None


def _check_not_meant(top: str, module: str, name: str) -> None:
    """Speak up if the current folder has this class too, in a module with the name of ours."""
    stem = Path(*module.split("."))
    for path in (stem.with_suffix(".py"), stem / "__init__.py"):
        if not (path.is_file() and same_named_module(top, Path(), any_folder=True)):
            continue
        if re.search(rb"^class %b\b" % re.escape(name).encode(), path.read_bytes(), re.M):
            note = f"ppbss's own `{top}` hides {path}; for your class, write {path}:{name}"
            try:
                Component(module, name, {}).load()
            except ValueError:
                raise ValueError(note) from None
            warnings.warn(note, stacklevel=1)

"""Methods and errors named by a `_target_`: ours, an installed package's, or a user's file."""

import copy
import inspect
import re
import sys
import warnings
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from experiments.simulation import user_modules
from experiments.sources import Source
from experiments.versions import OWN_PACKAGES, same_named_module
from ppbss.adapter.base import READING_OPTIONS, Adapter
from ppbss.adapter.faults import FAULTS, describe
from ppbss.adapter.function import PythonFunction
from ppbss.adapter.job.method import JobFolder
from ppbss.adapter.matlab.method import MatlabFunction
from ppbss.adapter.objects import ObjectMethod, adapt, is_function
from ppbss.adapter.python import PythonAdapter
from ppbss.adapter.seeding import borrowed_generators
from ppbss.checks import unknown

# In a saved config, this key repeats a `_target_` from which the object cannot be made again.
OBJECT = "_object_"
CALL_ADVICE = "; say how to get weights from it, as in --call 'NAME={}(L).solve(R, a)'"
# The adapters of the kinds of source that are not Python.
_ADAPTERS: dict[str, Any] = {"matlab": MatlabFunction, "job": JobFolder}


@dataclass(frozen=True)
class Component:
    """A class, a function or a job folder and its options, in a form that a worker can be sent."""

    module: str  # a module's name, or the absolute path of a user's file or job folder
    name: str
    options: dict[str, Any]
    source: bytes | None = None  # the user's file, as it was when the run began
    kind: str = "python"  # or "matlab" or "job"
    # Whether it keeps state from one call to the next, and so must start afresh for each trial.
    keeps_state: bool = False
    has_history: bool = False  # whether the check has seen it return a history of weights
    is_checked: bool = field(default=False, repr=False, compare=False)

    @classmethod
    def from_config(cls, key: str, config: Any, needs: str) -> "Component":
        """Read `{_target_: ..., option: ...}`, and check that it builds something with `needs`."""
        if not isinstance(config, Mapping) or not isinstance(config.get("_target_"), str):
            raise ValueError(f"{key} needs a class, as in +{key}._target_=my_file.py:MyClass")
        try:
            located = _locate(Source.read(config["_target_"]))
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from error
        return located.configured(key, config, needs)

    def configured(self, key: str, config: Mapping[str, Any], needs: str) -> "Component":
        """With the options in `config`."""
        options = {k: value for k, value in config.items() if k not in ("_target_", OBJECT)}
        component = replace(self, options=options)
        try:
            if not callable(getattr(component.build(), needs, None)):
                advice = CALL_ADVICE.format(self.name) if needs == "weights" else ""
                raise ValueError(f"{self.name} has no `{needs}` method{advice}")
        except ValueError as error:
            raise ValueError(f"{key}: {error}") from error
        for note in self._clashes() if self.kind == "python" else ():
            warnings.warn(note, stacklevel=1)
        return component

    @property
    def is_built_in(self) -> bool:
        """Whether the class is one of ours, and is made from its options alone."""
        is_ours = self.source is None and self.module.partition(".")[0] in OWN_PACKAGES
        return is_ours and type(self) is Component

    @property
    def can_reload(self) -> bool:
        """Whether its code is in a user's file, which can be run again to clear its state."""
        return self.source is not None and type(self) is Component

    def identity(self) -> str | None:
        """What sets it apart beyond its files, name and options. None if that cannot be known."""
        # Two copies of one file can have different helpers beside them.
        return self.module

    def text(self) -> bytes:
        """The text of a user's own file, wherever it is installed."""
        if self.source is not None or self.is_built_in:
            return self.source or b""
        file = getattr(sys.modules.get(self.load().__module__), "__file__", None)
        return Path(file).read_bytes() if file else b""

    def modules(self) -> list[str]:
        """Where the search for the files of ours that it depends on starts."""
        if self.kind != "python":
            return [_ADAPTERS[self.kind].__module__]
        return [cls.__module__ for cls in getattr(self.load(), "__mro__", ())]

    def check_travels(self) -> None:
        """Raise ValueError if a worker could not be sent it."""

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
        owner, _, member = self.name.partition(".")
        if member and hasattr(getattr(module, owner, None), member):
            raise ValueError(
                f"{member} is part of {owner}; name {Path(self.module).name}:{owner} as the "
                f"source, and write out the call, as in --call 'NAME={owner}(L).{member}(R, a)'"
            )
        names = [name for name in dir(module) if not name.startswith("_")]
        choices = [name for name in names if callable(getattr(module, name))]
        raise unknown(f"class or function of {Path(self.module).name}", self.name, choices)

    def build(self) -> Any:
        """A new error, or a new object with `weights`."""
        if self.kind != "python":
            return _ADAPTERS[self.kind](self.module, **self.options)
        if is_function(thing := self.load()):
            built = PythonFunction(thing, **self.options)
        else:
            with self.scope(), nullcontext() if self.is_built_in else borrowed_generators(0):
                built = self.construct(thing, self.options)
        return built.within(self.scope) if isinstance(built, PythonAdapter) else built

    def adapter(self, afresh: bool = False) -> Adapter:
        """The method behind the one interface. With `afresh`, a user's file is run again first."""
        if afresh and (file := self._file()):
            file.modules.clear()
        adapter = adapt(self.build())
        return adapter.within(self.scope) if isinstance(adapter, PythonAdapter) else adapter

    def scope(self) -> AbstractContextManager[None]:
        """The block in which its code finds the modules beside its file."""
        return file.scope() if (file := self._file()) else nullcontext()

    def construct(self, cls: type, options: Mapping[str, Any]) -> Any:
        """An object of the class. The options that say how to read a method go to its adapter."""
        parameters = inspect.signature(cls).parameters
        takes_any = any(p.kind == p.VAR_KEYWORD for p in parameters.values())
        takes_call = "call" in parameters or (takes_any and hasattr(cls, "weights"))
        if "call" in options and not (takes_call or self.is_built_in):
            return PythonFunction(cls, **options)
        # A class that takes such an option itself gets it.
        reading = {
            name: options[name]
            for name in READING_OPTIONS
            if name in options and name not in parameters and not (takes_any and options[name])
        }
        own = copy.deepcopy({name: v for name, v in options.items() if name not in reading})
        for option in () if takes_any else own:
            if option not in parameters:
                raise unknown("option", option, parameters)
        try:
            built = cls(**own)
        except ValueError:
            raise
        except FAULTS as error:
            is_ours_to_call = hasattr(cls, "weights") or hasattr(cls, "apply")
            advice = "" if is_ours_to_call else CALL_ADVICE.format(self.name)
            raise ValueError(describe(error, self.module) + advice) from error
        reading = {name: v for name, v in reading.items() if v is not False and v is not None}
        return ObjectMethod(built, **reading) if reading and hasattr(built, "weights") else built

    def _file(self) -> user_modules.UserFile | None:
        if self.source is None or self.kind != "python":
            return None
        options = [item for item in self.options.items() if item[0] not in READING_OPTIONS]
        return user_modules.user_file(self.module, self.source, repr((self.name, options)))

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
        if (file := self._file()) is None:
            with user_modules.noting_imports():
                return import_module(self.module)
        return file.module


def _locate(source: Source) -> Component:
    """The source as a component with no options. A user's file is read now."""
    if source.kind == "job":
        folder = Path(source.place).expanduser().resolve()
        if folder.exists() and not folder.is_dir():
            raise ValueError(f"{source.place} is a file, so it cannot be a job folder")
        return Component(str(folder), source.thing, {}, b"", "job")
    if source.kind == "module":
        module, name = source.place, source.thing
        if module == "__main__":
            raise ValueError(
                f"{module}.{name} has no file to load it from; pass the object, as in {name}()"
            )
        if (top := module.partition(".")[0]) in OWN_PACKAGES:
            _check_not_meant(top, module, name)
        if top in OWN_PACKAGES or source.file is None:
            return Component(module, name, {})
    if (file := source.file) is None:
        raise ValueError(f"there is no file {source.place}")
    if source.kind == "matlab":
        return Component(str(file.absolute()), source.thing, {}, file.read_bytes(), "matlab")
    return Component(str(file.resolve()), source.thing, {}, file.read_bytes())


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

"""Users' Python files. Each has its own modules, and is loaded anew for each run."""

import hashlib
import os
import re
import sys
import sysconfig
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module, invalidate_caches
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from experiments.versions import OWN_PACKAGES
from ppbss.adapter.job.method import forget_answers
from ppbss.adapter.seeding import borrowed_generators

PREFIX = "_ppbss_user_"
_RELATIVE_IMPORT = re.compile(rb"^\s*from\s+(\.+)[\w.]*\s+import\b", re.M)
# `sys.modules` and `sys.path` belong to the process, so a Dask worker's threads take turns.
_LOCK = threading.RLock()
_files: dict[str, "UserFile"] = {}
_loaded: set[str] = set()


class UserFile:
    """A user's file with the modules that it imports, which no other method or error sees.

    They are in `sys.modules`, and its folders are on `sys.path`, only inside `scope`. So too, its
    `os.chdir`, `np.seterr`, warning filters and matplotlib settings hold only there.
    """

    def __init__(self, path: str, source: bytes) -> None:
        self.path, self.source = Path(path), source
        self.packages = _packages_above(self.path, source)
        self.root = self.path.parents[len(self.packages)]
        self.folders = [*dict.fromkeys(map(str, (self.path.parent, self.root)))]
        self.modules: dict[str, ModuleType] = {}
        self.name = PREFIX + hashlib.sha256(path.encode() + source).hexdigest()[:16]
        self._working_folder = str(Path.cwd())
        self._chosen_folder: Path | None = None
        self._float_errors = np.geterr()
        self._filters: list[Any] = []
        self._hidden: dict[tuple[str, int], bool] = {}
        self._is_entered = False

    @property
    def module(self) -> ModuleType:
        """The file as a module. It is run when this is first asked for."""
        with _LOCK:
            if self.name not in self.modules:
                self._chosen_folder = None  # Its `os.chdir` may be relative.
                with self.scope(), borrowed_generators(0):
                    self._execute()
            return self.modules[self.name]

    @contextmanager
    def scope(self) -> Iterator[None]:
        """The block in which the file's code may run and import."""
        with _LOCK:
            if self._is_entered:
                yield
                return
            hidden = {name: sys.modules.pop(name) for name in self._modules_in_the_way()}
            path, before = [*sys.path], set(sys.modules)
            # Its folders come before installed packages, but cannot hide Python's own modules.
            standard = [entry for entry in path if _is_standard(entry)]
            sys.path[:] = dict.fromkeys([*standard, *self.folders, *path, self._working_folder])
            sys.modules.update(self.modules)
            self._is_entered = True
            try:
                with _without_bytecode(), _keeping_plot_style(), self._own_settings():
                    yield
            finally:
                self._is_entered = False
                new = sys.modules.keys() - before
                own = [
                    n
                    for n in new
                    if n in self.modules or n.startswith(PREFIX) or is_users_module(n)
                ]
                self.modules = {name: sys.modules.pop(name) for name in own}
                known = {*path, self._working_folder}
                self.folders = [
                    entry for entry in sys.path if entry in self.folders or entry not in known
                ]
                sys.path[:] = path
                sys.modules.update(hidden)

    @contextmanager
    def _own_settings(self) -> Iterator[None]:
        """The working folder and the handling of errors and warnings, as the file left them."""
        callers = Path.cwd()
        try:
            os.chdir(self._chosen_folder or callers)
            with np.errstate(**self._float_errors), warnings.catch_warnings():
                filters: Any = warnings.filters
                inherited = {id(entry): entry for entry in filters}
                filters[:0] = self._filters
                yield
                self._filters = [entry for entry in filters if id(entry) not in inherited]
                self._float_errors = np.geterr()
        finally:
            self._chosen_folder = None if Path.cwd() == callers else Path.cwd()
            os.chdir(callers)

    def _execute(self) -> None:
        invalidate_caches()
        module = sys.modules[self.name] = ModuleType(self.name)
        module.__file__ = str(self.path)
        if self.packages:
            module.__package__ = self._import_packages()
        try:
            exec(compile(self.source, str(self.path), "exec"), vars(module))
        except BaseException:
            del sys.modules[self.name]
            raise

    def _import_packages(self) -> str:
        """Prepare the file's relative imports, and return its package's name.

        The packages are put under a name of ours, since one may be called `baselines`.
        """
        name, folder = f"{self.name}_root", self.root
        for package in ["", *self.packages]:
            name, folder = f"{name}.{package}".rstrip("."), folder / package
            if package and _RELATIVE_IMPORT.search(self.source):
                try:
                    import_module(name)
                    continue
                except ImportError:  # Its __init__.py needs a library that this file may not.
                    pass
            sys.modules[name] = ModuleType(name)
            sys.modules[name].__path__ = [str(folder)]
        return name

    def _modules_in_the_way(self) -> list[str]:
        """The loaded modules that have the name of one of this file's own."""
        tops = {name for name in sys.modules.keys() - sys.stdlib_module_names if "." not in name}
        tops = {top for top in tops if top in self.modules or self._has_another(top)}
        return [name for name in [*sys.modules] if name.partition(".")[0] in tops] if tops else []

    def _has_another(self, top: str) -> bool:
        """Whether its folders have a module of this name, and it is not the one that is loaded."""
        key = top, id(sys.modules.get(top))
        if key not in self._hidden:
            is_free = top not in (*OWN_PACKAGES, "__main__") and is_users_module(top)
            spec = PathFinder.find_spec(top, self.folders) if is_free else None
            loaded = Path(getattr(sys.modules.get(top), "__file__", None) or "").resolve()
            self._hidden[key] = bool(spec and spec.origin and Path(spec.origin).resolve() != loaded)
        return self._hidden[key]


def user_file(path: str, source: bytes, owner: str) -> UserFile:
    """The file as this run has loaded it for `owner`, which is one method or error."""
    key = repr((path, hashlib.sha256(source).digest(), owner))
    with _LOCK:
        if key not in _files:
            for package in OWN_PACKAGES:  # So that none can be hidden by a file of the user's.
                import_module(package)
            _files[key] = UserFile(path, source)
        return _files[key]


@contextmanager
def noting_imports() -> Iterator[None]:
    """The user's modules that this block imports are among those that `forget` drops."""
    before = set(sys.modules)
    try:
        with _without_bytecode():
            yield
    finally:
        _loaded.update(filter(is_users_module, set(sys.modules) - before))


def forget() -> None:
    """Have the next run read the user's files again. What a program imported itself stays."""
    with _LOCK:
        _files.clear()
        forget_answers()
        while _loaded:
            sys.modules.pop(_loaded.pop(), None)


def is_users_module(name: str) -> bool:
    """Whether a loaded module is Python source that is neither ours, Python's, nor installed."""
    top, module = name.partition(".")[0], sys.modules.get(name)
    if top in OWN_PACKAGES or top in sys.stdlib_module_names:
        return False
    file = getattr(module, "__file__", None)
    # A folder without an __init__.py is a package with no file.
    paths = [file] if file else [f"{path}/__init__.py" for path in getattr(module, "__path__", ())]
    return bool(paths) and all(
        path.suffix == ".py" and {"site-packages", "dist-packages"}.isdisjoint(path.parts)
        for path in map(Path, paths)
    )


@contextmanager
def _without_bytecode() -> Iterator[None]:
    """Bytecode is dated to the second, so it can outlive a quick edit."""
    writes, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes


@contextmanager
def _keeping_plot_style() -> Iterator[None]:
    """Undo the block's changes to matplotlib's settings. It is slow to load, so this never does."""
    if matplotlib := sys.modules.get("matplotlib"):
        with matplotlib.rc_context():
            yield
        return
    try:
        yield
    finally:
        if matplotlib := sys.modules.get("matplotlib"):
            matplotlib.rc_file_defaults()


def _packages_above(path: Path, source: bytes) -> list[str]:
    """The packages that hold a file, outermost first. Its relative imports show some."""
    least = max(map(len, _RELATIVE_IMPORT.findall(source)), default=0)
    names: list[str] = []
    for folder in path.parents[:-1]:
        if len(names) >= least and not (folder / "__init__.py").is_file():
            break
        names.insert(0, folder.name)
    return names


def _is_standard(entry: str) -> bool:
    library = sysconfig.get_path("stdlib")
    return entry == library or entry.endswith(("lib-dynload", "DLLs"))

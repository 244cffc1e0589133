"""Users' Python files, loaded anew for each run, since a notebook or a worker outlives an edit."""

import hashlib
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from experiments.versions import OWN_PACKAGES

PREFIX = "_ppbss_user_"
# A Dask worker's threads must not see a user's file half loaded.
_LOCK = threading.RLock()
_loaded: set[str] = set()


def load_file(path: str, source: bytes) -> ModuleType:
    """Run this text as the file at `path`, once in a run. It can import the files beside it."""
    name = PREFIX + hashlib.sha256(path.encode() + source).hexdigest()[:16]
    with _LOCK:
        if name not in sys.modules:
            if (folder := str(Path(path).parent)) not in sys.path:
                sys.path.append(folder)
            with noting_imports():
                module = sys.modules[name] = ModuleType(name)
                module.__file__ = path
                try:
                    exec(compile(source, path, "exec"), vars(module))
                except BaseException:
                    del sys.modules[name]
                    raise
        return sys.modules[name]


@contextmanager
def noting_imports() -> Iterator[None]:
    """The user's modules that this block imports are among those that `forget` drops."""
    before = set(sys.modules)
    # Bytecode is dated to the second, so it can outlive a quick edit.
    writes, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes
        _loaded.update(filter(is_users_module, set(sys.modules) - before))


def forget() -> None:
    """Have the next run read the user's files again. What a program imported itself stays."""
    with _LOCK:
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

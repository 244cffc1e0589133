"""A digest of all the code that a result depends on."""

import ast
import hashlib
import sys
import time
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path

from experiments.simulation.components import USER_PREFIX, Component
from experiments.versions import NUMERICAL_PACKAGES, OWN_PACKAGES, ROOT, versions
from ppbss.adapter.faults import FAULTS, describe

_STARTED = time.time()
# The text that each module had when it was last seen here, and its spec, which a reload renews.
_seen: dict[str, tuple[bytes, object]] = {}


def fingerprint(component: Component) -> str:
    """Covers the class's file, the simulator, and all that they import, however indirectly.

    Our own and a user's files count by their text, and installed packages by their versions.
    A notebook or a worker outlives edits, and must not cache old code's results as the new code's.
    So a user's edited files are run again, and any other counts as it was when first seen.
    """
    walk = _Walk(component)
    users = {name: file for name, file in walk.files.items() if _is_users(name, file[0])}
    if any(_is_outdated(name, *file) for name, file in users.items()):
        _run_again(users)
    texts = [] if component.source is None else [component.source]
    for name, (_, text) in walk.files.items():
        spec = getattr(sys.modules.get(name), "__spec__", None)
        if name in users or spec is None or _seen.get(name, (b"", None))[1] is not spec:
            _seen[name] = text, spec
        texts.append(_seen[name][0])
    digests = sorted(hashlib.sha256(text).hexdigest() for text in texts)
    return hashlib.sha256(repr((digests, versions(sorted(walk.packages)))).encode()).hexdigest()


def is_users_module(name: str) -> bool:
    """Whether a loaded module is the user's. So may be a folder without an __init__.py."""
    module = sys.modules.get(name)
    if file := getattr(module, "__file__", None):
        return _is_users(name, Path(file))
    folders = [*getattr(module, "__path__", ())]
    return bool(folders) and all(_is_users(name, Path(path, "__init__.py")) for path in folders)


def _is_users(module: str, file: Path) -> bool:
    """Whether this is Python source that is neither ours, nor Python's, nor installed."""
    top = module.partition(".")[0]
    if top in OWN_PACKAGES or top in sys.stdlib_module_names:
        return False
    return file.suffix == ".py" and not _is_installed(file)


class _Walk:
    """The files that a component reaches, each after those that it imports, and the packages."""

    def __init__(self, component: Component) -> None:
        self.files: dict[str, tuple[Path, bytes]] = {}
        self.packages = set(NUMERICAL_PACKAGES)
        self._visited = {"__main__"}
        self._home = component.module.partition(".")[0]
        imported = _imports(component.source or b"", "") if component.module.endswith(".py") else ()
        for module in ("experiments.simulation.scoring", *component.modules(), *imported):
            self._visit(module)

    def _visit(self, module: str) -> None:
        top = module.partition(".")[0]
        if module in self._visited or top in sys.stdlib_module_names or top in NUMERICAL_PACKAGES:
            return
        self._visited.add(module)
        if (path := _file(module)) is None:
            return
        if top not in OWN_PACKAGES and _is_installed(path):
            self.packages.update(_distributions().get(top, []))
            # The class's own package counts by its text too: people patch these in place.
            if top != self._home:
                return
        text = path.read_bytes()
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        for imported in _imports(text, package) if path.suffix == ".py" else ():
            self._visit(imported)
        self.files[module] = path, text


def _is_outdated(module: str, path: Path, text: bytes) -> bool:
    if module not in sys.modules:
        return False
    return _seen[module][0] != text if module in _seen else path.stat().st_mtime > _STARTED


def _run_again(files: dict[str, tuple[Path, bytes]]) -> None:
    """As importlib.reload does, but past the bytecode, which is dated only to the second."""
    for name, (path, text) in files.items():
        if name in sys.modules:
            try:
                exec(compile(text, path, "exec"), vars(sys.modules[name]))
            except FAULTS as error:
                raise ValueError(f"cannot load {path}: {describe(error, str(path))}") from error
    for name in [name for name in sys.modules if name.startswith(USER_PREFIX)]:
        del sys.modules[name]


def _file(module: str) -> Path | None:
    """Find a module's file without running it."""
    parts = module.split(".")
    loaded = getattr(sys.modules.get(module), "__file__", None)
    if loaded and not module.startswith(USER_PREFIX):
        return Path(loaded)
    for folder in [ROOT] if parts[0] in OWN_PACKAGES else sys.path:
        stem = Path(folder, *parts)
        for path in (stem / "__init__.py", stem.with_name(f"{stem.name}.py")):
            if path.is_file():
                return path
    return None


def _is_installed(path: Path) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(path.parts)


@lru_cache(maxsize=512)
def _imports(source: bytes, package: str) -> tuple[str, ...]:
    try:
        return tuple(_walk_imports(source, package))
    except SyntaxError:  # Importing it will say so.
        return ()


def _walk_imports(source: bytes, package: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parents = package.split(".") if node.level else []
            parents = parents[: len(parents) + 1 - node.level]
            base = ".".join(filter(None, [*parents, node.module]))
            for alias in node.names:
                child = f"{base}.{alias.name}".lstrip(".")
                # `from package import module` does not depend on the package's other modules.
                yield child if not base or _file(child) else base


@cache
def _distributions() -> dict[str, list[str]]:
    return dict(metadata.packages_distributions())

"""A digest of all the code that a result depends on."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path

from experiments.simulation.components import OWN_PACKAGES, Component
from experiments.versions import NUMERICAL_PACKAGES, versions

ROOT = Path(__file__).resolve().parents[2]


def fingerprint(component: Component) -> str:
    """Covers the class's file, the simulator, and all that they import, however indirectly.

    Our own and a user's files count by their text, and installed packages by their versions.
    """
    modules = [
        "experiments.simulation.scoring",
        *(cls.__module__ for cls in component.load().__mro__),
    ]
    texts = []
    if component.source is not None:
        texts.append(component.source)
        modules += _imports(component.source, "")
    packages = set(NUMERICAL_PACKAGES)
    seen = set()
    while modules:
        module = modules.pop()
        top = module.partition(".")[0]
        if module in seen or top in sys.stdlib_module_names or top in NUMERICAL_PACKAGES:
            continue
        seen.add(module)
        path = _file(module)
        if path is None:
            continue
        if top not in OWN_PACKAGES and _is_installed(path):
            packages.update(_distributions().get(top, []))
            # The class's own package counts by its text too: people patch these in place.
            if top != component.module.partition(".")[0]:
                continue
        texts.append(path.read_bytes())
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        modules += _imports(texts[-1], package) if path.suffix == ".py" else ()
    digests = sorted(hashlib.sha256(text).hexdigest() for text in texts)
    return hashlib.sha256(repr((digests, versions(sorted(packages)))).encode()).hexdigest()


def _file(module: str) -> Path | None:
    """Find a module's file without running it."""
    parts = module.split(".")
    loaded = getattr(sys.modules.get(module), "__file__", None)
    if loaded and not module.startswith("_ppbss_user_"):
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
    return tuple(_walk_imports(source, package))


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

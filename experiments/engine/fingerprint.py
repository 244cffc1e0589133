"""A digest of the code that a result depends on: ours, and a user's own file."""

import ast
import hashlib
import sys
import time
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import ppbss
from experiments.simulation.components import Component
from experiments.versions import NUMERICAL_PACKAGES, OWN_PACKAGES, ROOT, versions

# The code that decides a trial's score.
SCORING = ("ppbss.", "baselines.", "experiments.simulation.")


def fingerprint(component: Component) -> str:
    """Covers the simulator, the component's file, and the files of ours that these import."""
    texts = {"": component.text()}
    pending = ["experiments.simulation.scoring", *component.modules()]
    if component.module.endswith(".py"):
        pending += _imports(component.source or b"")
    while pending:
        if (module := pending.pop()) not in texts and (path := _own_file(module)):
            texts[module] = path.read_bytes()
            pending += _imports(texts[module])
    digests = sorted(hashlib.sha256(text).hexdigest() for text in texts.values())
    return hashlib.sha256(repr((digests, versions(NUMERICAL_PACKAGES))).encode()).hexdigest()


def edited_since_import() -> str | None:
    """A loaded module of ours whose file has changed, so that no digest stands for its code."""
    now = time.time()
    for name in [name for name in [*sys.modules] if name.startswith(SCORING)]:
        if (path := _own_file(name)) and ppbss._IMPORTED_AT < path.stat().st_mtime <= now:
            return name
    return None


def _own_file(module: str) -> Path | None:
    parts = module.split(".")
    stem = ROOT.joinpath(*parts)
    paths = (stem / "__init__.py", stem.with_suffix(".py")) if parts[0] in OWN_PACKAGES else ()
    return next((path for path in paths if path.is_file()), None)


@lru_cache(maxsize=512)
def _imports(source: bytes) -> tuple[str, ...]:
    return tuple(_walk_imports(source))


def _walk_imports(source: bytes) -> Iterator[str]:
    nodes: list[ast.AST] = [ast.parse(source)]
    for node in nodes:
        # An expression holds no import, and expressions are most of the tree.
        nodes += [child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr)]
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            # `from package import module` does not depend on the package's other modules.
            children = [f"{node.module}.{alias.name}" for alias in node.names]
            yield from (child if _own_file(child) else node.module for child in children)

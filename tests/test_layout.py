"""Imports run one way, as docs/architecture.md lists the folders."""

import ast
import re

import pytest
from support import ROOT

PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
# From the top of the page's table to the bottom. Each may import only those below it.
LAYERS = [name.replace("/", ".") for name in re.findall(r"^\| `([\w/]+)/` \|", PAGE, re.M)]
# These only gather names for users, so they reach up into their own packages.
FACADES = {"ppbss", "experiments", "experiments.__main__", "experiments.mismatch"}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("ppbss", "baselines", "experiments")
    for path in (ROOT / package).rglob("*.py")
}


def layer(module):
    return max((name for name in LAYERS if f"{module}.".startswith(f"{name}.")), key=len)


def imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            children = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (child if child in MODULES else node.module for child in children)


def upward(module, source):
    ours = [name for name in imports(source) if name in MODULES]
    if module in FACADES:
        return [name for name in ours if name.split(".")[0] != module.split(".")[0]]
    own_facade = [name for name in ours if name == module.split(".")[0] and name in FACADES]
    rank = LAYERS.index(layer(module))
    return own_facade + [name for name in ours if LAYERS.index(layer(name)) < rank]


def test_no_module_imports_from_above():
    found = {module: upward(module, path.read_bytes()) for module, path in MODULES.items()}
    assert {module: names for module, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("ppbss.linalg", "import baselines"),
        ("ppbss.selfcal.model", "from ppbss import Auto"),
        ("experiments.engine.cache", "def late():\n    from experiments.views import draw"),
    ],
)
def test_an_upward_import_is_caught(module, source):
    assert upward(module, source)


def test_the_page_lists_every_folder():
    packages = {name for name, path in MODULES.items() if path.stem == "__init__"}
    listed = {name for name in packages if name.count(".") < 2} - {"baselines.solvers"}
    assert listed == set(LAYERS)


@pytest.mark.parametrize(
    ("library", "homes"),
    [
        ("hydra", {"experiments.config"}),
        ("omegaconf", {"experiments.config"}),
        ("argparse", {"experiments.commands"}),
        ("cvxpy", {"baselines", "experiments.benchmark"}),
    ],
)
def test_libraries_stay_in_their_folders(library, homes):
    users = [
        module
        for module, path in MODULES.items()
        if any(name.split(".")[0] == library for name in imports(path.read_bytes()))
    ]
    assert users and set(map(layer, users)) <= homes

"""Give MkDocs the README, the manual, the files that they link to, and the API reference."""

import inspect
import json
import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[2]
PUBLIC = ("ppbss", "baselines", "experiments", "experiments.mismatch")
# The other members of these classes serve the simulation engine, and are not public.
MEMBERS = {"MatlabFunction": ["weights"]}
CONTENT = (
    "README.md",
    "LICENSE",
    "CITATION.cff",
    "docs/*.*",
    "examples/*.*",
    "figures/**/*.*",
    "tests/data/README.md",
)


def documented(module: str) -> dict[str, Any]:
    """Return a module's public objects, and then the classes that they return, by dotted name."""
    package = import_module(module)
    objects = {f"{module}.{name}": getattr(package, name) for name in package.__all__}
    for function in [each for value in objects.values() for each in functions_of(value)]:
        returned = inspect.signature(function).return_annotation
        is_ours = inspect.isclass(returned) and returned.__module__.startswith(f"{module}.")
        if is_ours and returned not in objects.values():
            objects[f"{returned.__module__}.{returned.__name__}"] = returned
    return objects


def functions_of(value: Any) -> list[Any]:
    """Return a function itself, or the public methods that this project wrote for a class."""
    if not inspect.isclass(value):
        return [value]
    if value.__name__ in MEMBERS:
        return [getattr(value, name) for name in MEMBERS[value.__name__]]
    return [
        method
        for name, method in inspect.getmembers(value, inspect.isroutine)
        if not name.startswith("_") and (getattr(method, "__module__", "") or "").startswith(PUBLIC)
    ]


def entry(name: str) -> str:
    """Return the mkdocstrings directive that renders one object."""
    module, _, last = name.rpartition(".")
    options: dict[str, Any] = {}
    if module not in PUBLIC:
        # Users do not construct a class that is only returned, or import it by its path.
        options |= {"merge_init_into_class": False, "show_root_full_path": False}
    if last in MEMBERS:
        options |= {"members": MEMBERS[last], "inherited_members": MEMBERS[last]}
    return f"::: {name}\n    options: {json.dumps(options)}"


def on_config(config: MkDocsConfig) -> None:
    """Group and order the pages as the README's section "The manual" does."""
    manual = (ROOT / "README.md").read_text("utf-8").partition("\n## The manual\n")[2]
    groups = [
        {group.partition("\n")[0]: re.findall(r"\]\((docs/\w+\.md)\)", group)}
        for group in manual.split("\n### ")[1:]
    ]
    reference = [{module: f"reference/{module}.md"} for module in PUBLIC]
    config.nav = [{"Overview": "README.md"}, *groups, {"API reference": reference}]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for path in (path for pattern in CONTENT for path in sorted(ROOT.glob(pattern))):
        name = path.relative_to(ROOT).as_posix()
        files.append(File(name, str(ROOT), config.site_dir, config.use_directory_urls))
    sys.path.insert(0, str(ROOT))
    for module in PUBLIC:
        entries = (entry(name) for name in documented(module))
        page = "\n\n".join([f"# {module}", import_module(module).__doc__ or "", *entries])
        files.append(File.generated(config, f"reference/{module}.md", content=page))
    return files

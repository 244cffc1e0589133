"""Give MkDocs the README, the manual, the files that they link to, and the API reference."""

import re
import sys
from importlib import import_module
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[2]
PUBLIC = ("ppbss", "baselines", "experiments", "experiments.mismatch")
CONTENT = (
    "README.md",
    "LICENSE",
    "CITATION.cff",
    "docs/*.*",
    "examples/*.*",
    "figures/**/*.*",
    "tests/data/README.md",
)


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
        entries = (f"::: {module}.{name}" for name in import_module(module).__all__)
        page = "\n\n".join([f"# {module}", import_module(module).__doc__ or "", *entries])
        files.append(File.generated(config, f"reference/{module}.md", content=page))
    return files

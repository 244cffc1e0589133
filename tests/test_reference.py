"""The site that `make docs` builds, and the examples in the docstrings."""

import doctest
import runpy
import subprocess
import sys
from importlib import import_module

import pytest
from support import ENVIRONMENT, ROOT

PACKAGES = ("ppbss", "baselines", "experiments")
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in PACKAGES
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]
SITE = runpy.run_path(str(ROOT / "docs/site/hooks.py"))


def test_the_site_has_no_broken_link_and_every_public_name(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    done = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for module in SITE["PUBLIC"]:
        page = (tmp_path / "reference" / f"{module}.html").read_text("utf-8")
        for name in SITE["documented"](module):
            assert f'id="{name}"' in page


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_docstring_examples(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = doctest.testmod(import_module(module))
    assert result.attempted and not result.failed

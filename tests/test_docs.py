"""Every ```python and ```sh block in the docs runs, page by page, in an empty folder.

A Python block whose first line is `# name.py` is saved under that name instead. Commands that
take minutes or need the checkout are in ```console blocks.
"""

import os
import re
import shlex
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import forking
import pytest
from support import ENVIRONMENT, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def forkable(language, code):
    """The block's programs for `forking.run`. None if it needs a shell, or starts workers."""
    if not forking.CAN_FORK or re.search(r"cluster|jobs=(?!1\b)", code):
        return None
    if language == "python":
        return [code]
    lines = [line for line in code.replace("\\\n", "").splitlines() if line[:1] not in ("", "#")]
    # Plain words and single quotes mean the same to shlex as to a shell.
    if all(re.fullmatch(r"ppbss( |[\w=.,:+/-]|'[^']*')*", line) for line in lines):
        return [shlex.split(line)[1:] for line in lines]
    return None


@pytest.mark.parametrize("page", [*filter(examples, PAGES)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, code in examples(page):
        if named := re.match(r"# (\w+\.py)\n", code):
            (tmp_path / named[1]).write_text(code, encoding="utf-8")
            continue
        environment = ENVIRONMENT | {"PATH": path}
        if programs := forkable(language, code):
            for program in programs:
                status, errors = forking.run(program, tmp_path, environment)
                assert status == 0 and "failed on" not in errors, code + errors
            continue
        command = [sys.executable, "-c", code] if language == "python" else ["bash", "-ec", code]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0 and "failed on" not in done.stderr, code + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_the_readme_lists_every_page_of_the_manual():
    manual = PAGES[0].read_text("utf-8").partition("\n## The manual\n")[2]
    assert sorted(re.findall(r"\]\(docs/(\w+\.md)\)", manual)) == [page.name for page in PAGES[1:]]


def test_the_manual_lists_every_public_name():
    table = (ROOT / "docs/python.md").read_text("utf-8").partition("\n## What is public\n")[2]
    for package in ("ppbss", "baselines", "experiments"):
        row = re.search(rf"^\| `{package}` \|(.*)", table, re.M)[1]
        assert sorted(re.findall(r"`(\w+)`", row)) == sorted(import_module(package).__all__)

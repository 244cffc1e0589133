"""A program written against a release keeps working, and prints what it printed then."""

import shutil
import subprocess
import sys

import pytest
from support import DATA, ENVIRONMENT

from experiments import load


def numbers(text):
    return {label: float(number) for label, number in map(str.split, text.splitlines())}


def test_a_program_for_version_0_1(tmp_path):
    folder = shutil.copytree(DATA / "program_0_1", tmp_path / "program")
    done = subprocess.run(
        [sys.executable, "program.py"], cwd=folder, env=ENVIRONMENT, capture_output=True, text=True
    )
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    expected = numbers((folder / "printed.txt").read_text())
    assert numbers(done.stdout) == pytest.approx(expected, abs=1e-4)
    legend = load(folder / "result").plot().legends[0]
    assert {"eigenspace", "auto"} < {text.get_text() for text in legend.get_texts()}

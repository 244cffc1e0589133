"""Help comes before any library is loaded, and lists what can be chosen."""

import subprocess
import sys

from support import ENVIRONMENT, ROOT

PROGRAM = """
import contextlib, sys
from experiments.commands import cli
for command in cli.COMMANDS:
    with contextlib.suppress(SystemExit):
        cli.main([command, "--help"])
    loaded = {"scipy", "pandas", "matplotlib", "hydra", "cvxpy", "h5py"} & {*sys.modules}
    assert not loaded, (command, loaded)
"""


def test_no_help_loads_a_slow_library():
    command = [sys.executable, "-c", PROGRAM]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "usage: ppbss compare" in done.stdout


def test_sweeps_help_has_a_line_for_each_choice(ppbss):
    lines = [line.split() for line in ppbss("sweep", "--help")[1].splitlines()]
    described = {words[0] for words in lines if len(words) > 1 and "@package" not in words}
    for group in ("scene", "scenario", "sweep", "method"):
        names = {path.stem for path in (ROOT / "conf" / group).glob("*.yaml")}
        assert names and names <= described

import gc
import os
import shutil

# Before numpy loads: the tests run side by side, and the matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from experiments.commands import cli

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# What `make quick` leaves out: long Monte Carlo runs, and tests that start whole programs.
SLOW = (
    "baselines/test_baselines.py::test_losses_match_an_independent_implementation",
    "experiments/api/",
    "experiments/benchmark/",
    "experiments/commands/",
    "experiments/engine/",
    "experiments/suites/",
    "ppbss/auto/test_real_faults.py",
    "ppbss/cleaning/test_diagnosis.py",
    "ppbss/selfcal/test_selfcal_losses.py",
    "test_docs.py::test_examples_run",
    "test_packaging.py",
    "test_release.py",
    "test_tour.py",
)


@pytest.hookimpl(tryfirst=True)  # The marks must be set before -m selects by them.
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(SLOW):
            item.add_marker("slow")


def pytest_collection_finish():
    # The libraries and tests stay to the end, so the collector need not walk them again and again.
    gc.freeze()


def pytest_configure(config):
    config.addinivalue_line("markers", "needs(*programs): skip unless these are installed")
    config.addinivalue_line("markers", "slow: left out by `make quick`")


def pytest_runtest_setup(item):
    for program in (name for mark in item.iter_markers("needs") for name in mark.args):
        if shutil.which(program) is None:
            report = pytest.fail if os.environ.get("PPBSS_REQUIRE_PROGRAMS") else pytest.skip
            report(f"{program} is not installed; .ci/run installs it")


@pytest.fixture
def ppbss(tmp_path, monkeypatch, capsys):
    """Run the command in this process, in an empty folder: (exit status, stdout, stderr)."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        capsys.readouterr()
        try:
            cli.main([str(word) for word in words])
            status = 0
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def no_pictures(monkeypatch):
    """Drawing takes most of a small sweep's time."""
    monkeypatch.setattr("experiments.views.draw.draw", lambda folder, *rest: folder)

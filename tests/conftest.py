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


def pytest_collection_finish():
    # The libraries and tests stay to the end, so the collector need not walk them again and again.
    gc.freeze()


def pytest_configure(config):
    config.addinivalue_line("markers", "needs(*programs): skip unless these are installed")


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
    monkeypatch.setattr("experiments.views.draw.draw", lambda folder: folder)

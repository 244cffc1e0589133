"""Code that exists only in memory, or has changed on disk: the cache is never stale."""

import subprocess
import sys
import threading
from pathlib import Path
from types import ModuleType

import pytest
from numpy.testing import assert_allclose
from support import ENVIRONMENT

from experiments import simulate, sweep

SMALL = {"runs": 2, "sweep": {"values": [0]}, "scenario": "none"}
BY_SNAPSHOTS = {"key": "scene.snapshots", "values": [20]}
CELL = """
import functools
import numpy as np

OFFSET = 0.0
TABLE = np.zeros(3)

@functools.cache
def cached():
    return 0.0

def helper(default=0.0):
    return default + OFFSET + TABLE[1] + cached()

class Base:
    @functools.cached_property
    def shift(self):
        return self.SHIFT

    SHIFT = 0.0

def closure(held):
    return lambda: held

class Mine(Base):
    def __init__(self, option):
        self.option, self.call = option, closure(0.0)

    def weights(self, x, array, look):
        assert {"a", "b", "c"} != {0}
        return array.steering(look + helper() + self.shift + self.option + self.call())

mine = Mine(0.0)
"""
EDITS = [
    ("OFFSET = 0.0", "OFFSET = 3.0"),
    ("np.zeros(3)", "np.full(3, 3.0)"),
    ("return 0.0", "return 3.0"),
    ("default=0.0", "default=3.0"),
    ("SHIFT = 0.0", "SHIFT = 3.0"),
    ("closure(0.0)", "closure(3.0)"),
    ("Mine(0.0)", "Mine(3.0)"),
    ("look +", "look + 3 +"),
]


@pytest.fixture(autouse=True)
def notebook(tmp_path, monkeypatch):
    """Runs a cell in a `__main__` that has no file."""
    main = ModuleType("__main__")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "__main__", main)

    def run(cell):
        exec(compile(cell, f"<cell {hash(cell)}>", "exec"), vars(main))
        return vars(main).get("mine")

    yield run
    sys.modules.pop("beside", None)


def score(method, jobs=1, cache="all"):
    return (
        sweep(methods={"mine": method}, jobs=jobs, cache=cache, **SMALL).trials["sinr_db"].iloc[-1]
    )


def steered(degrees):
    trials = simulate(runs=1, scenario="none", scene={"snr_db": 0})
    return pytest.approx(trials.sinr_db(trials.array.steering(degrees))[0], abs=1e-5)


@pytest.mark.parametrize(("old", "new"), EDITS)
def test_an_edited_cell_is_computed_again(notebook, capsys, old, new):
    assert score(notebook(CELL)) == steered(0)
    assert score(notebook(CELL.replace(old, new))) == steered(3)
    assert "2 of 4 results are in the cache" in capsys.readouterr().err
    assert score(notebook(CELL)) == steered(0)
    assert "4 of 4 results are in the cache" in capsys.readouterr().err


def test_workers_follow_a_later_cell_and_the_class_stays_the_users(notebook):
    mine = notebook(CELL)
    assert score(mine, jobs=2) == steered(0)
    notebook("OFFSET = 1.0")
    assert score(mine, jobs=2) == steered(1)
    notebook("OFFSET = 2.0")
    assert score(mine) == steered(2)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_module_counts_as_it_is_in_memory(notebook, jobs):
    Path("beside.py").write_text(CELL)
    mine = notebook("from beside import mine")
    Path("beside.py").write_text(CELL.replace("OFFSET = 0.0", "OFFSET = 10.0"))
    assert score(mine, jobs) == steered(0)
    assert score(
        notebook("import importlib, beside; mine = importlib.reload(beside).mine"), jobs
    ) == (steered(10))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_file_that_a_methods_file_imports_is_read_again(jobs):
    Path("mine.py").write_text(CELL + "from beside import OFFSET\n")
    for degrees in (1, 2):
        Path("beside.py").write_text(f"OFFSET = {degrees}")
        mine = {"_target_": "mine.py:Mine", "option": 0}
        assert score(mine, jobs, cache=True) == steered(degrees)


def test_a_failure_on_a_worker_names_its_line(notebook):
    mine = notebook(CELL.replace("return 0.0", "return 1 / 0"))
    errors = sweep(methods=[mine], jobs=2, **SMALL).trials["error"].dropna()
    assert len(errors) == 2 and errors.str.fullmatch(r"ZeroDivisionError.*, line 10\)").all()


def test_what_cannot_be_followed_is_not_cached(notebook):
    mine = notebook(CELL.replace("+ OFFSET", "+ globals()['OFFSET']"))
    for degrees in (0, 3):
        notebook(f"OFFSET = {degrees}")
        assert score(mine, cache=True) == steered(degrees)


def test_what_cannot_be_sent_runs_with_one_job(notebook):
    mine = notebook(CELL)
    mine.lock = threading.Lock()
    with pytest.warns(UserWarning, match="not cached"):
        with pytest.raises(ValueError, match="pass jobs=1"):
            score(mine, jobs=2)
        assert score(mine) == steered(0)


def test_a_script_without_a_main_guard_runs_on_a_cluster_and_finds_its_cache():
    Path("script.py").write_text(
        CELL
        + f"""
import os
from experiments import sweep

class Fade:
    def apply(self, sources, rng):
        sources.gains /= 10

before = dict(os.environ)
settings = {SMALL} | dict(scenario=Fade(), scene=dict(interferers=[]), cluster="local", jobs=1)
print(*sweep(methods=[mine], cache='all', **settings).curves["sinr_db"])
assert dict(os.environ) == before
"""
    )
    for seed in "12":
        environment = ENVIRONMENT | {"PYTHONHASHSEED": seed}
        done = subprocess.run(
            [sys.executable, "script.py"], env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        assert_allclose([float(word) for word in done.stdout.split()], [-20, -20], atol=1e-5)
    assert "4 of 4 results are in the cache" in done.stderr


STEERED = """
class Mine:
    def weights(self, x, array, look):
        {}
        return array.steering(degrees)

mine = Mine()
"""


@pytest.mark.parametrize(
    "line",
    [
        "from beside import degrees",
        "degrees = sys.modules['beside'].degrees",
        "degrees = importlib.import_module('beside').degrees",
        "degrees = float(os.environ['DEGREES'])",
    ],
)
def test_a_value_that_is_fetched_during_the_call_is_not_cached(notebook, monkeypatch, line):
    Path("beside.py").write_text("degrees = 0")
    mine = notebook("import beside, importlib, os, sys" + STEERED.format(line))
    for degrees in (0, 3):
        notebook(f"beside.degrees = {degrees}")
        monkeypatch.setenv("DEGREES", str(degrees))
        assert score(mine, cache=True) == steered(degrees)


@pytest.fixture
def folder():
    """A package without an __init__.py."""
    Path("beside").mkdir()
    Path("beside/setting.py").write_text("degrees = 0")
    yield Path("beside")
    for name in ("beside.setting", "beside.method"):
        sys.modules.pop(name, None)


def test_a_relative_import_during_the_call_is_not_cached(notebook, folder):
    (folder / "method.py").write_text(STEERED.format("from .setting import degrees"))
    mine = notebook("import beside.setting; from beside.method import mine")
    for degrees in (0, 3):
        notebook(f"beside.setting.degrees = {degrees}")
        assert score(mine, cache=True) == steered(degrees)


def test_a_module_in_a_plain_folder_reaches_the_workers(notebook, folder):
    mine = notebook("import beside.setting" + STEERED.format("degrees = beside.setting.degrees"))
    for degrees in (0, 3):
        notebook(f"beside.setting.degrees = {degrees}")
        assert score(mine, jobs=2) == steered(degrees)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_patch_to_our_code_is_used_and_stays_out_of_the_cache(notebook, monkeypatch, jobs):
    assert score("das") == steered(0)
    mine = notebook(STEERED.format("degrees = 3"))
    with monkeypatch.context() as patch:
        patch.setattr("baselines.DelayAndSum.weights", type(mine).weights, raising=False)
        with pytest.warns(UserWarning, match="DelayAndSum.weights differs from its file"):
            assert score("das", jobs) == steered(3)
    assert score("das") == steered(0)


def test_a_changed_constant_of_ours_is_used(monkeypatch):
    before = score("jade")
    monkeypatch.setattr("baselines.jade.MAX_SWEEPS", 0)
    with pytest.warns(UserWarning, match="baselines.jade.MAX_SWEEPS differs"):
        assert score("jade") != before


def test_a_method_that_exits_has_failed_its_trials(notebook, capsys):
    mine = notebook("import sys" + STEERED.format("sys.exit()"))
    trials = sweep(methods=["das", mine], jobs=1, **SMALL).trials
    assert "mine failed on 2 of 2 trials; the first: SystemExit" in capsys.readouterr().err
    assert trials["sinr_db"].isna().tolist() == (trials["method"] == "mine").tolist()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": {"ppbss": {"degree": 1}}}, "ppbss is not among the methods"),
        ({"runs": "${scene.snapshots}", "sweep": BY_SNAPSHOTS}, "runs cannot follow the sweep"),
    ],
)
def test_a_setting_without_effect_gets_a_warning(settings, message):
    with pytest.warns(UserWarning, match=message):
        sweep(methods=["das"], jobs=1, **SMALL | settings)

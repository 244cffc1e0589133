"""The cache computes only what is new, and never serves what is stale."""

import shutil
import subprocess
from pathlib import Path

import pytest
from support import COMMAND, ENVIRONMENT, QUICK, ROOT, contents

from experiments import versions
from experiments.engine import tasks

pytestmark = pytest.mark.usefixtures("no_pictures")
SWEEP = ["sweep", *QUICK, "methods=[ppbss,sv]"]


@pytest.fixture
def computed(ppbss, monkeypatch):
    """Run a sweep, and count the trials that each class was really run on."""
    counts, score = {}, tasks.score

    def counting(method, scene, trials, start):
        if method is not None:
            counts[method.name] = counts.get(method.name, 0) + len(trials.x)
        return score(method, scene, trials, start)

    monkeypatch.setattr(tasks, "score", counting)

    def run(*overrides):
        counts.clear()
        assert ppbss(*SWEEP, "out=a", *overrides)[0] == 0
        return counts

    assert run() == {"PPBSS": 8, "SV": 8}
    return run


@pytest.mark.parametrize(
    ("override", "new"),
    [
        ("runs=3", {}),
        ("average=db", {}),
        ("sweep.values=[0.0,20]", {}),
        ("runs=7", {"PPBSS": 6, "SV": 6}),
        ("sweep.values=[0,10,20]", {"PPBSS": 4, "SV": 4}),
        ("methods=[meps,ppbss,sv]", {"MEPS": 8}),
        ("method.ppbss.degree=1", {"PPBSS": 8}),
        ("solver=cvxpy", {"SV": 8}),
        ("seed=1", {"PPBSS": 8, "SV": 8}),
        ("scene.unit_norm=false", {"PPBSS": 8, "SV": 8}),
        ("scenario.applies_to=soi", {"PPBSS": 8, "SV": 8}),
        ("scenario.errors.signal_direction.max_deg=1", {"PPBSS": 8, "SV": 8}),
    ],
)
def test_only_what_is_new_is_computed(computed, override, new):
    assert computed(override) == new
    computed(override, "cache=false", "out=fresh")
    assert contents("a") == contents("fresh")


def test_a_new_package_version_recomputes(computed, monkeypatch):
    version = versions.version
    monkeypatch.setattr(versions, "version", lambda p: "99" if p == "clarabel" else version(p))
    assert computed() == {"PPBSS": 8, "SV": 8}


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b".", b"1.", 1),
        lambda data: b"[]",
        lambda data: b"\xff" + data,
    ],
)
def test_damaged_entries_are_recomputed(computed, damage):
    before = contents("a")
    for path in Path(".ppbss-cache").rglob("*.json"):
        path.write_bytes(damage(path.read_bytes()))
    assert computed() == {"PPBSS": 8, "SV": 8}
    assert contents("a") == before
    assert computed() == {}


def test_an_unwritable_cache_costs_one_warning(ppbss):
    Path("file").touch()
    status, _, errors = ppbss(*SWEEP, "cache_dir=file")
    assert (status, errors.count("cannot write to the cache")) == (0, 1)


def test_editing_our_code_recomputes_the_methods_that_use_it(tmp_path):
    for package in ("ppbss", "baselines", "experiments", "conf"):
        shutil.copytree(ROOT / package, tmp_path / package)

    def run():
        environment = ENVIRONMENT | {"PYTHONPATH": str(tmp_path)}
        command = [*COMMAND, *SWEEP]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True).stderr

    run()
    # SV reaches this file only through two others; PPBSS and the optimum never do.
    with (tmp_path / "baselines/solvers/roots.py").open("a") as file:
        file.write("HALVINGS = 11\n")
    assert b"16 of 24 results are in the cache" in run()

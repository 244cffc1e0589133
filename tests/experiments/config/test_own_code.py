"""A user's own methods and scenarios."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import ENVIRONMENT, QUICK

METHOD = """
from __future__ import annotations
from dataclasses import dataclass
import numpy as np

@dataclass
class Mine:
    fussy: bool = False

    def weights(self, x, array, look):
        assert x.ndim == 2
        if self.fussy and x[0, 0].real > 0:
            raise RuntimeError("not this one")
        w = np.linalg.solve(x @ x.conj().T, array.steering(look))
        x *= 0
        return w
"""
MINE = "+method.mine._target_=mine.py:Mine"


def curve(folder, method):
    table = pd.read_csv(f"{folder}/curves.csv")
    return table[table["method"] == method]


@pytest.mark.parametrize(("target", "jobs"), [("mine.py:Mine", 2), ("mine.Mine", 1)])
def test_a_one_trial_method_joins_a_sweep_and_the_cache(ppbss, no_pictures, target, jobs):
    Path("mine.py").write_text(METHOD, encoding="utf-8-sig", newline="\r\n")
    words = "sweep", *QUICK, f"+method.mine._target_={target}", "methods=[mine,smi]", "out=a"
    words += ("cache=all",)
    assert ppbss(*words, f"jobs={jobs}")[0] == 0
    assert_allclose(curve("a", "mine")["sinr_db"], curve("a", "smi")["sinr_db"], atol=1e-5)
    assert (
        "24 of 24 results are in the cache; cache=all reuses those of your Mine" in ppbss(*words)[2]
    )

    Path("mine.py").write_text(METHOD.replace("return w", "return array.steering(look)"))
    ppbss(*words, "methods=[das]")
    assert_allclose(curve("a", "mine")["sinr_db"], curve("a", "das")["sinr_db"], atol=1e-5)


def test_what_its_file_reads_as_it_loads_is_read_again(ppbss, no_pictures):
    code = METHOD.replace("return w", "return array.steering(OFF)")
    Path("mine.py").write_text(code + "import runpy\nOFF = runpy.run_path('off.py')['OFF']\n")
    curves = []
    for degrees in (0, 5):
        Path("off.py").write_text(f"OFF = {degrees}")
        assert ppbss("sweep", *QUICK, MINE, "methods=[das]", "out=a")[0] == 0
        curves.append(curve("a", "mine")["sinr_db"].tolist())
    assert curves[0] == pytest.approx(curve("a", "das")["sinr_db"].tolist(), abs=1e-5)
    assert curves[1] != pytest.approx(curves[0], abs=0.1)


def test_trials_on_which_it_raises_are_counted(ppbss):
    Path("mine.py").write_text(METHOD)
    words = "sweep", *QUICK, "runs=20", "methods=[smi]", MINE, "+method.mine.fussy=true", "out=a"
    for _ in ("computed", "cached"):
        status, _, errors = ppbss(*words, "cache=all")
        trials = pd.read_parquet("a/trials.parquet")
        failed = trials[trials["sinr_db"].isna()]
        assert status == 0 and 0 < len(failed) < 40
        assert set(failed["error"]) == {"RuntimeError: not this one (mine.py, line 13)"}
        assert curve("a", "mine")["failed"].sum() == len(failed)
        assert curve("a", "mine")["sinr_db"].notna().all()
        assert f"mine failed on {len(failed)} of 40 trials" in errors


@pytest.mark.parametrize(
    ("result", "cause"),
    [("w * np.nan", "NaN"), ("0 * w", "zero"), ("w[1:]", "shape"), ("None", "shape")],
)
def test_useless_weights_are_failures(ppbss, no_pictures, result, cause):
    Path("mine.py").write_text(METHOD.replace("return w", f"return {result}"))
    errors = ppbss("sweep", *QUICK, "methods=[]", MINE)[2]
    assert "failed on 8 of 8" in errors and cause in errors


@pytest.mark.parametrize(
    ("source", "extra", "cause"),
    [
        ("class Mine(", [], "SyntaxError"),
        ("import not_installed", [], "not_installed"),
        ("class Other: pass", [], "choose from Other"),
        ("class Mine: pass", [], "no `weights` method"),
        ("class Mine:\n def __init__(self, gain): pass", [], "gain"),
        (METHOD, ["+method.mine.fusy=true"], "did you mean fussy"),
    ],
)
def test_a_broken_file_gets_one_line(ppbss, source, extra, cause):
    Path("mine.py").write_text(source)
    status, _, errors = ppbss("sweep", *QUICK, MINE, *extra)
    assert (status, errors.count("\n")) == (2, 1) and cause in errors


def test_it_joins_a_figure(ppbss):
    Path("mine.py").write_text(METHOD)
    ppbss("figures", "figure=findings", "runs=2", "solver=dual", "jobs=1", MINE, "out=a")
    assert len(curve("a/findings", "mine")) == 3 * 13


def test_own_scenario_and_method_from_a_config_folder(ppbss):
    for group in ("scenario", "method"):
        Path("my conf", group).mkdir(parents=True)
    Path("mine.py").write_text(
        METHOD + "\nclass Fade:\n def apply(self, sources, rng): sources.gains = sources.gains / 10"
    )
    Path("my conf/scenario/fade.yaml").write_text("errors: {fade: {_target_: 'mine.py:Fade'}}")
    Path("my conf/method/mine.yaml").write_text("# @package method.mine\n_target_: mine.py:Mine")
    words = "--config-dir", "my conf", "scenario=fade", "scene.interferers=[]", "out=a"
    assert ppbss("sweep", *QUICK, *words)[0] == 0
    assert_allclose(curve("a", "optimal")["sinr_db"], [-20, 0], atol=1e-6)
    assert set(curve("a", "mine")["scenario"]) == {"fade"}


@pytest.mark.parametrize(
    ("theirs", "imports", "status"),
    [
        ("baselines.py", "from baselines import helper", 2),
        ("baselines.py", "import numpy, baselines", 0),
        ("experiments/__init__.py", "from experiments import helper", 2),
        ("experiments/tools.py", "from experiments.tools import helper", 2),
    ],
)
def test_a_module_that_ours_hides_is_named(ppbss, no_pictures, theirs, imports, status):
    Path(theirs).parent.mkdir(exist_ok=True)
    Path(theirs).write_text("helper = 1")
    Path("mine.py").write_text(f"{METHOD}\n{imports}")
    found, _, errors = ppbss("sweep", *QUICK, MINE, "methods=[]")
    assert found == status and errors.count("` hides ") == 1
    assert f"hides {Path(Path(theirs).parts[0]).resolve()}" in errors


def test_a_target_that_ours_hides_is_named(ppbss, no_pictures):
    Path("baselines.py").write_text(METHOD)
    errors = ppbss("sweep", *QUICK, "+method.mine._target_=baselines.Mine")[2]
    assert errors.count("\n") == 1 and "write baselines.py:Mine" in errors
    status, _, errors = ppbss("sweep", *QUICK, "methods=[]", "+method.m._target_=baselines.py:Mine")
    assert status == 0 and "` hides " not in errors


@pytest.mark.parametrize(
    "words", [["-c", "from experiments import sweep"], ["-m", "experiments", "sweep"]]
)
def test_a_module_that_hides_ours_is_named(tmp_path, words):
    (tmp_path / "baselines.py").touch()
    done = subprocess.run(
        [sys.executable, *words], cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True
    )
    assert done.returncode and "baselines.py hides ppbss's own" in done.stderr.splitlines()[-1]

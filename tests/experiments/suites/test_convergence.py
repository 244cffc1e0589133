"""A report's figures along a record, and its table of the snapshots that each method needs."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat, savemat
from support import COMPOSER

from experiments.results.folders import Result
from experiments.suites.report.convergence import convergence

SMALL = ["runs=2", "jobs=1", "methods=[das]", "scenarios=[none]", "out=r"]
SMALL += [f"--vary={axis}=20" for axis in ("snr", "snapshots", "pointing", "inr", "separation")]


@pytest.fixture(autouse=True)
def _no_pictures(monkeypatch):
    monkeypatch.setattr("experiments.suites.report.writing._draw", lambda *_: [])


def test_a_method_must_come_within_3_db_and_stay_there():
    x = [1, 5, 10, 11, 14, 20]
    losses = {
        "optimal": [0] * 6,
        "slow": [9, 4, 2, 8, 3, 1],
        "relapses": [1, 4, 1, 1, 1, 3.1],
        "fails": [np.nan, 1, 1, 1, 1, 1],
    }
    rows = [
        (t, name, -v, np.isnan(v)) for name in losses for t, v in zip(x, losses[name], strict=True)
    ]
    config = {
        "sweep": {"key": "time", "values": x},
        "methods": [*losses][1:],
        "scenario": {"name": "s", "errors": {"e": {"_target_": "experiments.mismatch.Onset"}}},
    }
    table = pd.DataFrame(rows[::-1], columns=["x", "method", "sinr_db", "failed"])
    found = convergence([Result(config, table, None)]).fillna(-1)
    assert found["after"].tolist() == [0, 0, 0, 10, 10, 10]
    assert found["snapshots"].tolist() == [10, 10, 5, 4, -1, 1]
    assert found["failed"].tolist() == [0, 0, 1, 0, 0, 0]


def test_sweeps_time_adds_the_figures_and_the_table(ppbss):
    words = ["sweeps=[time]", "--vary=time=5,50,51,100", "methods=[rls,lms]", "scene.snr_db=0"]
    status, _, errors = ppbss("report", *words, "runs=3", "jobs=1", "out=r")
    assert status == 0 and "warning" not in errors
    assert {path.name for path in Path("r/results").iterdir()} == {"onset_time", "moving_time"}
    table = pd.read_csv("r/table_convergence.csv").set_index(["scenario", "after", "method"])
    assert table["snapshots"]["onset", 0, "rls"] == 50
    text = Path("r/section.tex").read_text()
    assert "one record of $100$ snapshots" in text and "line marks the onset" in text
    assert "LMS is given the waveform" in text and "last positions" not in text


@pytest.mark.parametrize(("output", "has_records"), [("a", False), ("0 * x + a[:, None]", True)])
def test_a_users_history_gets_them_by_default(ppbss, output, has_records):
    Path("mine.py").write_text(f"def bf(x, a): return {output}")
    status, _, errors = ppbss("report", "--method=mine.py:bf", *SMALL)
    assert status == 0 and errors.count("bf: w = bf(") == 1
    names = ("onset_time.csv", "none_time.csv", "table_convergence.tex")
    assert [Path("r", name).exists() for name in names] == [has_records] * 3


def test_a_job_folders_history_gets_them_in_a_second_round(ppbss):
    for _ in range(2):
        assert ppbss("report", "--method=job/", *SMALL)[0] == 3
        for file in Path("job").glob("trials_*"):
            t = loadmat(file)
            savemat(str(file).replace("trials_", "weights_"), {"W": 0 * t["X"] + t["a"][..., None]})
    assert ppbss("report", "--method=job/", *SMALL)[0] == 0
    assert Path("r/table_convergence.csv").exists()


@pytest.mark.parametrize(("at", "onset"), [(0.5, 200), (0.25, 100), (333, 333)])
def test_the_default_times_are_dense_after_the_onset(at, onset):
    words = ["sweep=time", "scenario=onset", f"scenario.errors.onset.at={at}"]
    times = [*COMPOSER.compose(words).sweep["values"]]
    assert {1, 2, 3, onset, onset + 1, onset + 2, onset + 3} < {*times} and times[-1] == 400
    assert len(times) <= 32 and times == sorted({*times})
    assert COMPOSER.compose([*words, "sweep.values=[9,400]"]).sweep["values"] == [9, 400]


def test_the_text_fits_a_window_and_errors_that_are_not_random(ppbss):
    words = ["scenario=moving", "sweeps=[time]", "--vary=time=5,50", "scene.window=20"]
    assert ppbss("report", *words, "methods=[smi]", "runs=2", "jobs=1", "out=r")[0] == 0
    text = Path("r/section.tex").read_text()
    assert "from the last $20$ of the snapshots" in text and "Random errors" not in text
    assert "add the following scenario.\n\\emph{An interferer that switches on}" in text


def test_an_error_of_a_scenario_that_is_not_chosen_names_it(ppbss):
    status, _, errors = ppbss("report", "sweeps=[time]", "scenario.errors.onset.at=0.25")
    assert status == 2 and "choose the scenario onset" in errors

"""Where the commands run rls, frost and lms, and whose those names are."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from receivers import LINE, heard
from support import COMPOSER

from baselines import RLS, Frost
from experiments.config.catalogue import method_names
from experiments.config.composer import Composer
from experiments.suites.leaderboard import plan, scenes

X = heard()[:, :400]
RECORDING = ["x.npy", "--look=10", "--out=out"]


@pytest.fixture(autouse=True)
def _files(ppbss, monkeypatch):
    for command in ("beamform", "compare"):
        monkeypatch.setattr(f"experiments.commands.{command}.command.draw", lambda *args: None)
    np.save("x.npy", X)
    Path("own.py").write_text("def beam(a):\n    return a\n")


def saved_weights():
    table = pd.read_csv("out/weights.csv")
    weights = (table.real + 1j * table.imag).to_numpy()
    return weights / weights[0]


@pytest.mark.parametrize(("name", "method"), [("rls", RLS()), ("frost", Frost())])
def test_rls_and_frost_run_on_a_recording(ppbss, name, method):
    assert ppbss("beamform", *RECORDING, "--method", name)[0] == 0
    expected = method.weights(X, LINE, 10)
    assert_allclose(saved_weights(), expected / expected[0], rtol=1e-5)


@pytest.mark.parametrize(
    "words",
    [
        ["beamform", *RECORDING, "--method=lms"],
        ["compare", *RECORDING, "--methods=smi,lms"],
        ["leaderboard", "methods=[smi,lms]", "scenarios=[look]", "out=out"],
        ["scenes", "--methods=lms", "--runs=2"],
    ],
    ids=lambda words: words[0],
)
def test_lms_is_refused_where_there_is_no_reference(ppbss, words):
    status, _, errors = ppbss(*words)
    assert status == 2 and errors.count("\n") == 1 and not Path("out").exists()
    assert "lms needs reference" in errors and "has no told inputs" in errors


def test_all_leaves_out_only_lms(ppbss):
    np.save("x.npy", X[:, :100])
    assert ppbss("compare", *RECORDING, "--methods=all")[0] == 0
    assert {*method_names()} - {*pd.read_csv("out/ranking.csv")["method"]} == {"lms"}


def on_the_boards(composer, *overrides):
    overrides = ("sweep.values=[10]", *overrides)
    first = plan.plan(composer, ["scenarios=[look]", "waveforms=[qpsk]", *overrides])
    second = scenes.plan(composer, ["scenes=[small]", *overrides])
    return [next(iter(board.values())).points[0].methods for board in (first, second)]


def test_both_boards_leave_out_only_lms():
    for methods in on_the_boards(COMPOSER):
        assert {*method_names()} - {*methods} == {"lms"}


@pytest.mark.parametrize("name", ["rls", "frost", "lms"])
def test_a_users_method_of_the_same_name_stays_theirs(ppbss, name):
    assert ppbss("beamform", *RECORDING, f"--method={name}=own.py:beam")[0] == 0
    assert_allclose(saved_weights(), LINE.steering(10) / LINE.steering(10)[0], rtol=1e-5)
    Path("conf/method").mkdir(parents=True)
    Path(f"conf/method/{name}.yaml").write_text(f"_target_: {Path('own.py').resolve()}:beam")
    by_override = on_the_boards(COMPOSER, f"+method.{name}._target_=own.py:beam")
    for methods in by_override + on_the_boards(Composer(Path("conf"))):
        assert methods[name].name == "beam" and not methods[name].options

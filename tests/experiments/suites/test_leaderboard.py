"""The leaderboard: who is told what, its statistics, and a user's method on it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import COMPOSER

from experiments.config.catalogue import method_names
from experiments.config.composer import Composer
from experiments.config.planning import plan_execution
from experiments.suites.leaderboard import report, scores
from experiments.suites.leaderboard.plan import plan

FRESH = plan_execution(COMPOSER.compose(["cache=false", "jobs=1"]))
ONE = ["scenario=look", "waveforms=[qpsk]"]
SMALL = ["leaderboard", *ONE, "scenes=[]", "methods=[das,ppbss]", "runs=10", "jobs=1", "out=board"]
MINE = """
class Mine:
    def __init__(self, **options):
        self.options = options

    def weights(self, x, array, look):
        if abs(x[0, 0]) > self.options.get("limit", 1e9):
            raise ValueError("too loud")
        return array.steering(look)
"""


def methods_of(board):
    return next(iter(board.values())).points[0].methods


def test_every_method_runs_with_the_dual_solver_and_the_same_options_whatever_the_sources():
    ours = methods_of(plan(COMPOSER, ONE))
    other = ["scene.interferers=[-20]", "scene.inr_db=[5]", "sweep.values=[3]"]
    assert ours == methods_of(plan(COMPOSER, ["scenario=moving", "waveforms=[fm]", *other]))
    assert sorted(ours) == [name for name in method_names() if name != "lms"]
    assert {method.options.get("solver") for method in ours.values()} == {"dual", None}


def test_a_users_file_learns_nothing_through_interpolation(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "method").mkdir()
    (tmp_path / "method" / "mine.yaml").write_text(
        f"""# @package method.mine
_target_: {tmp_path / "mine.py"}:Mine
count: ${{count:${{scene.interferers}}}}
nested: {{first: ["${{scene.interferers[0]}}"]}}
borrowed: ${{method.urglq.directions}}
sibling: ${{.count}}
text: at ${{scene.snr_db}} dB in ${{scenario.name}}
careful: ${{oc.select:scene.interferers,null}}
whole: ${{scene}}
size: ${{scene.sensors}}
"""
    )
    with pytest.warns(UserWarning, match="method.mine.* refers to the sources") as caught:
        options = methods_of(plan(Composer(tmp_path), ONE))["mine"].options
    assert len(caught) == 5
    known = {"array": "line", "sensors": 12, "spacing": 0.5, "snapshots": 100, "look": 0}
    known |= {"positions": None, "sector_deg": 4}
    assert options == {"careful": None, "whole": known, "size": 12}


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("method.ppbss.n_interferers=2", "tells no method"),
        ("method.urglq.directions=[30,50]", "tells no method"),
        ("+method.again={_target_:baselines.EST,n_interferers:2}", "tells no method"),
        ("method.est.rank=${scene.sensor}", "scene.sensor"),
        ("scene.waveform=fm", "write waveforms="),
        ("sweep=snapshots", "write sweep.values="),
        ("scenarios=[look]", "not both"),
        ("waveforms=[]", "must list names"),
        ("runs=1", "at least 2"),
    ],
)
def test_refusals(override, message):
    with pytest.raises(ValueError, match=message):
        plan(COMPOSER, [*ONE, override])


def test_a_users_method_joins_and_only_it_is_computed(ppbss, monkeypatch):
    monkeypatch.setattr("experiments.suites.leaderboard.boards.save", lambda *_: None)
    assert ppbss(*SMALL)[0] == 0
    before = pd.read_csv("board/ranking.csv", index_col="method")
    Path("mine.py").write_text(MINE)
    with Path("board/leaderboard.md").open("a") as page:
        page.write("My own note.")
    calls = []
    monkeypatch.setattr("ppbss.beamformer.Beamformer.weights", lambda *_: calls.append(1))
    status, out, _ = ppbss(*SMALL, "+method._mine._target_=mine.py:Mine")
    after = pd.read_csv("board/ranking.csv", index_col="method")
    assert status == 0 and "_mine" in out and not calls
    assert "My own note." in Path("board/leaderboard.md").read_text("utf-8")
    assert after.loc[before.index].equals(before) and after.loc["_mine", "ms_per_trial"] >= 0
    assert after["mean_rank"].to_dict() == {"ppbss": 1, "das": 2, "_mine": 2}


def test_a_method_that_fails_on_the_hard_trials_is_shown_and_gains_nothing(ppbss):
    Path("mine.py").write_text(MINE)
    status, _, err = ppbss(*SMALL, "+method.mine._target_=mine.py:Mine", "+method.mine.limit=12")
    ranks, cells = pd.read_csv("board/ranking.csv"), pd.read_csv("board/leaderboard.csv")
    assert status == 0 and "too loud" in err and Path("board/leaderboard.png").is_file()
    losses = cells.pivot(index="snr_db", columns="method", values="loss_db")
    failed = cells[cells["method"] == "mine"].set_index("snr_db")["failed"]
    # It is delay-and-sum wherever it does not fail.
    assert ((losses["mine"] > losses["das"]) == (failed > 0)).all()
    assert ranks["method"][2] == "mine" and 0 < ranks["failed"][2] == cells["failed"].sum() < 30


@pytest.mark.parametrize("average", ["linear", "db"])
def test_cells_with_the_same_trials_do_not_narrow_the_interval(average):
    # Delay-and-sum loses the same on a trial at every SNR and with every waveform.
    overrides = ["scenario=random_sv", "methods=[das]", f"average={average}"]
    cells, ranks = scores.compute(plan(COMPOSER, overrides), FRESH)
    assert len(cells) == 6
    for kind in ("mean", "worst"):
        found = ranks[[f"{kind}_loss_db", f"{kind}_ci_low_db", f"{kind}_ci_high_db"]]
        assert_allclose(
            found.iloc[0], cells.loc[0, "loss_db":"ci_high_db"].astype(float), atol=0.02
        )


def test_ours_are_listed_where_they_lose():
    losses = {"auto": [1, 0.2], "selfcal": [0.1, 5], "ppbss": [3, np.nan], "sv": [2, 4.8]}
    rows = [(m, "look", "qpsk", 10 * n, x) for m in losses for n, x in enumerate(losses[m])]
    cells = pd.DataFrame(rows, columns=["method", *scores.CELL, "loss_db"])
    lines = report.blocks(cells, pd.DataFrame())["losses"].splitlines()
    assert [line for line in lines if "SNR" in line] == [
        "| `look` | SNR 0: 0.9 dB to `selfcal` |",
        "| `look` | SNR 0: 1.0 dB to `sv`<br>SNR 10: every trial failed |",
    ]
    assert "**`selfcal` is beaten by more than 0.5 dB in 0 of 2 cells.**" in lines

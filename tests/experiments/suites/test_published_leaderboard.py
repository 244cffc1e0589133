"""The published leaderboard: a sample computed again, and the page that shows it."""

from itertools import product

import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose
from support import COMPOSER, ROOT

from experiments.config.catalogue import blind_method_names
from experiments.config.compatibility import FIRST_SCENARIOS
from experiments.config.planning import plan_execution
from experiments.study.tuning import as_text
from experiments.suites.leaderboard import headlines, report, scenes, scores
from experiments.suites.leaderboard.plan import WAVEFORMS, plan
from experiments.suites.leaderboard.scene_tuning import SAVED, SceneTuning
from experiments.views.markdown import with_blocks

FOLDER = ROOT / "figures" / "leaderboard"
FRESH = plan_execution(COMPOSER.compose(["cache=false", "jobs=1"]))
SCENARIOS = sorted(FIRST_SCENARIOS)
SNRS_DB = (-10, 10, 30)
INDEX = ["method", *scores.CELL]


@pytest.fixture(scope="module")
def cells():
    return pd.read_csv(FOLDER / "leaderboard.csv")


def test_it_has_every_method_in_every_cell(cells):
    everything = product(blind_method_names(), SCENARIOS, WAVEFORMS, SNRS_DB)
    assert sorted(cells.set_index(INDEX).index) == sorted(everything)
    assert (cells["loss_db"] >= 0).all() and (FOLDER / "leaderboard.png").is_file()


@pytest.mark.parametrize(("turn", "scenario"), [*enumerate(SCENARIOS)], ids=SCENARIOS)
def test_a_sample_has_not_moved(cells, turn, scenario):
    """One cell of each scenario. Each method comes up at each SNR, and with both waveforms."""
    overrides = [
        f"scenario={scenario}",
        f"methods=[{','.join(blind_method_names()[turn % 4 :: 4])}]",
        f"waveforms=[{WAVEFORMS[turn // 4 % 2]}]",
        f"sweep.values=[{SNRS_DB[turn % 3]}]",
    ]
    measured = scores.compute(plan(COMPOSER, overrides), FRESH)[0].set_index(INDEX)
    assert_allclose(measured, cells.set_index(INDEX).loc[measured.index], rtol=0, atol=0.05)


def test_the_second_board_is_whole_and_in_the_docs_and_a_sample_has_not_moved():
    cells, index = pd.read_csv(FOLDER / "scenes.csv"), ["method", *scenes.CELL]
    everything = product(blind_method_names(), scenes.SCENES, scenes.SCENARIOS, SNRS_DB)
    assert sorted(cells.set_index(index).index) == sorted(everything)
    page = (ROOT / "docs" / "leaderboard.md").read_text(encoding="utf-8")
    assert page == with_blocks(page, "leaderboard", report.scene_blocks(cells))
    overrides = ["scenes=[sparse]", "methods=[ppbss,spss,taper]", "sweep.values=[10]"]
    board = scenes.plan(COMPOSER, overrides)
    tuning = SceneTuning(COMPOSER, overrides, board)
    assert tuning.search(FRESH) is None
    measured = scenes.compute(board, tuning.chosen, FRESH).set_index(index)
    levels = ["loss_db", scenes.UNTUNED, scenes.SHARE, "failed"]
    assert_allclose(measured[levels], cells.set_index(index).loc[measured.index, levels], atol=0.05)


def test_the_saved_settings_are_those_that_the_published_search_chose():
    saved = yaml.safe_load((ROOT / "conf" / SAVED).read_bytes())
    chosen = pd.read_csv(FOLDER / "tuning.csv").query("chosen == 1")
    texts = {(s, m): as_text(own) for s, methods in saved.items() for m, own in methods.items()}
    assert texts == chosen.set_index(["scene", "method"])["setting"].to_dict()
    overrides = ["scenes=[ring]", "methods=[loaded]", "tune=true"]
    tuning = SceneTuning(COMPOSER, overrides, scenes.plan(COMPOSER, overrides))
    assert tuning.search(FRESH) is not None
    assert tuning.chosen == {"ring": {"loaded": saved["ring"]["loaded"]}}


@pytest.mark.parametrize(
    ("override", "searched"),
    [
        ("seed=3", []),
        ("scene.sensors=6", ["est", "meps"]),
        ("method.est.rank=2", ["est"]),
        ("method.meps.signal_points=8", ["meps"]),
        ("tune.method.meps.grid_points=[201,401]", ["meps"]),
    ],
)
def test_a_saved_setting_is_used_only_for_what_it_was_chosen_for(override, searched):
    overrides = ["scenes=[small]", "methods=[est,meps]", "sweep.values=[0]", override]
    tuning = SceneTuning(COMPOSER, overrides, scenes.plan(COMPOSER, overrides))
    assert [*tuning.candidates["small"]] == searched
    assert {*tuning.chosen["small"]} == {"est", "meps"} - {*searched}


def test_the_interferers_are_off_the_grid_and_the_signal_stays_in_its_sector():
    board = scenes.plan(COMPOSER, ["scenes=[long]", "methods=[das]", "sweep.values=[0]"])
    for (_, scenario), sweep in board.items():
        trials = sweep.points[0].world.trials(range(20))
        shifts = abs(trials.directions - trials.drifts - [0, 5, -25]).max(axis=0)
        assert shifts[0] <= 1.5 and (shifts[1:] > 0.3).all() and (shifts[1:] <= 0.5).all(), scenario


def test_the_ranking_and_the_docs_follow_from_the_cells(cells):
    ranks = pd.read_csv(FOLDER / "ranking.csv")
    losses = cells.groupby("method")["loss_db"].agg(["mean", "max"]).loc[ranks["method"]]
    assert_allclose(ranks[["mean_loss_db", "worst_loss_db"]], losses, atol=1e-5)
    page = (ROOT / "docs" / "leaderboard.md").read_text(encoding="utf-8")
    assert page == with_blocks(page, "leaderboard", report.blocks(cells, ranks))
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    said = headlines.blocks(cells, pd.read_csv(FOLDER / "scenes.csv"))
    assert readme == with_blocks(readme, "leaderboard", said)

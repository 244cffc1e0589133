"""The published leaderboard: a sample computed again, and the page that shows it."""

from itertools import product

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import COMPOSER, ROOT

from experiments.config.catalogue import FIRST_SCENARIOS
from experiments.config.planning import plan_execution
from experiments.suites.leaderboard import report, scenes, scores
from experiments.suites.leaderboard.plan import WAVEFORMS, plan
from experiments.views.markdown import with_blocks

FOLDER = ROOT / "figures" / "leaderboard"
FRESH = plan_execution(COMPOSER.compose(["cache=false", "jobs=1"]))
SCENARIOS = sorted(FIRST_SCENARIOS)
SNRS_DB = (-10, 10, 30)
PUBLISHED = sorted(pd.read_csv(FOLDER / "ranking.csv")["method"])
INDEX = ["method", *scores.CELL]


@pytest.fixture(scope="module")
def cells():
    return pd.read_csv(FOLDER / "leaderboard.csv")


def test_it_has_every_method_in_every_cell(cells):
    everything = product(PUBLISHED, SCENARIOS, WAVEFORMS, SNRS_DB)
    assert sorted(cells.set_index(INDEX).index) == sorted(everything)
    assert (cells["loss_db"] >= 0).all() and (FOLDER / "leaderboard.png").is_file()


@pytest.mark.parametrize(("turn", "scenario"), [*enumerate(SCENARIOS)], ids=SCENARIOS)
def test_a_sample_has_not_moved(cells, turn, scenario):
    """One cell of each scenario. Each method comes up at each SNR, and with both waveforms."""
    overrides = [
        f"scenario={scenario}",
        f"methods=[{','.join(PUBLISHED[turn % 4 :: 4])}]",
        f"waveforms=[{WAVEFORMS[turn // 4 % 2]}]",
        f"sweep.values=[{SNRS_DB[turn % 3]}]",
    ]
    measured = scores.compute(plan(COMPOSER, overrides), FRESH)[0].set_index(INDEX)
    assert_allclose(measured, cells.set_index(INDEX).loc[measured.index], rtol=0, atol=0.05)


def test_the_second_board_is_whole_and_in_the_docs_and_a_sample_has_not_moved():
    cells, index = pd.read_csv(FOLDER / "scenes.csv"), ["method", *scenes.CELL]
    everything = product(PUBLISHED, scenes.SCENES, scenes.SCENARIOS, SNRS_DB)
    assert sorted(cells.set_index(index).index) == sorted(everything)
    page = (ROOT / "docs" / "leaderboard.md").read_text(encoding="utf-8")
    assert page == with_blocks(page, "leaderboard", report.scene_blocks(cells))
    overrides = ["scenes=[sparse]", "methods=[ppbss,spss,taper]", "sweep.values=[10]"]
    measured = scenes.compute(scenes.plan(COMPOSER, overrides), FRESH).set_index(index)
    levels = ["loss_db", scenes.SHARE, "failed"]
    assert_allclose(measured[levels], cells.set_index(index).loc[measured.index, levels], atol=0.05)


def test_the_ranking_and_the_docs_follow_from_the_cells(cells):
    ranks = pd.read_csv(FOLDER / "ranking.csv")
    losses = cells.groupby("method")["loss_db"].agg(["mean", "max"]).loc[ranks["method"]]
    assert_allclose(ranks[["mean_loss_db", "worst_loss_db"]], losses, atol=1e-5)
    page = (ROOT / "docs" / "leaderboard.md").read_text(encoding="utf-8")
    assert page == with_blocks(page, "leaderboard", report.blocks(cells, ranks))

"""The published figures and verdicts, computed again. None comes from an earlier run's cache."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from support import COMPOSER, ROOT, SEVEN, sinr_db

from baselines import sub
from experiments.config.planning import plan_execution
from experiments.results import folders
from experiments.results.statistics import Estimate
from experiments.suites.paper.claims import report
from experiments.suites.paper.claims.judge import decide, judge, plan_readings
from experiments.suites.paper.claims.measures import Measured
from experiments.suites.paper.figures import compute, plan_figures
from experiments.views.markdown import with_blocks

FIGURES = ROOT / "figures"
FRESH = plan_execution(COMPOSER.compose(["cache=false", "jobs=1"]))
TOLERANCE_DB = 0.05
VERDICTS = FIGURES / "claims.csv"


@pytest.fixture(scope="module")
def once(tmp_path_factory):
    """Figures and claims have many results in common. A new cache has each computed once."""
    return replace(FRESH, cache=True, cache_dir=str(tmp_path_factory.mktemp("cache")))


def assert_as_published(result):
    published = folders.load(FIGURES / result.name).table
    table = result.table.reset_index(drop=True)
    assert list(table) == list(published)
    for name in table:
        where = f"{result.name}: {name}"
        if name.endswith("_db"):
            assert_allclose(table[name], published[name], rtol=0, atol=TOLERANCE_DB, err_msg=where)
        elif table[name].dtype.kind == "f":
            assert_allclose(table[name], published[name], rtol=1e-3, err_msg=where)
        else:
            assert table[name].tolist() == published[name].tolist(), where


@pytest.mark.parametrize("figure", COMPOSER.options("figure"))
def test_no_published_point_has_moved(figure, once):
    plans = plan_figures(COMPOSER, [figure], ["solver=dual"])
    for result in compute(plans, once):
        assert_as_published(result)
        assert (FIGURES / result.name / f"{result.name}.png").is_file()


def test_every_published_folder_is_checked():
    plans = plan_figures(COMPOSER, COMPOSER.options("figure"), [])
    assert {plan.name for plan in plans} == {folder.name for folder in folders.find(FIGURES)}


def test_a_fault_in_one_method_trips_the_check(monkeypatch):
    shrinkage = sub.shrinkage
    monkeypatch.setattr(sub, "shrinkage", lambda *data: np.array([[2], [1]]) * shrinkage(*data))
    overrides = ["solver=dual", "scenario=look", "sweep=snr"]
    (result,) = compute(plan_figures(COMPOSER, ["sinr"], overrides), FRESH)
    with pytest.raises(AssertionError, match="look_snr: sinr_db"):
        assert_as_published(result)


def test_a_sample_of_published_trials_through_cvxpy():
    rng = np.random.default_rng(0)
    for plan in plan_figures(COMPOSER, ["sinr"], ["solver=cvxpy"]):
        sweep = plan.panels[""]
        published = pd.read_parquet(FIGURES / plan.name / "trials.parquet")
        published = published.set_index(["x", "trial", "method"])["sinr_db"].to_dict()
        for at in sweep.points:
            index = rng.integers(sweep.runs)
            trials = at.world.trials(range(index, index + 1))
            measured = [sinr_db(at, name, trials)[0] for name in SEVEN]
            expected = [published[at.x, index, name] for name in SEVEN]
            assert_allclose(measured, expected, rtol=0, atol=TOLERANCE_DB, err_msg=plan.name)


def test_no_published_trial_beats_the_optimum():
    paths = list(FIGURES.glob("*_sn*/trials.parquet"))
    assert len(paths) == 8
    for path in paths:
        table = pd.read_parquet(path).pivot(
            index=["x", "trial"], columns="method", values="sinr_db"
        )
        assert table[SEVEN].le(table["optimal"], axis=0).all(axis=None)


def test_no_verdict_or_measured_value_has_changed(once):
    measured, published = (
        judge(plan_readings(COMPOSER, ["solver=dual"]), once),
        pd.read_csv(VERDICTS),
    )
    assert len(measured) == 22 * 5
    words = ["claim", "reading", "verdict", "measured", "failed", "figure", "statement"]
    assert_frame_equal(measured[words], published[words])
    numbers, in_db = ["value", "ci_low", "ci_high"], measured["unit"] == "dB"
    assert_allclose(measured[numbers][in_db], published[numbers][in_db], rtol=0, atol=0.005)
    assert_allclose(measured[numbers][~in_db], published[numbers][~in_db], rtol=1e-4)


def test_the_docs_show_the_published_verdicts():
    verdicts = pd.read_csv(VERDICTS, keep_default_na=False)
    page = (ROOT / "docs/reproduction.md").read_text(encoding="utf-8")
    assert page == with_blocks(page, "claims", report.blocks(verdicts))


def test_the_readme_counts_the_published_verdicts():
    verdicts = pd.read_csv(VERDICTS)
    assert report.counts(verdicts) in (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("check", "estimates", "verdict", "deciding"),
    [
        ({"within": [1, 6]}, [(2, 0, 4), (5.5, 5, 7)], "reproduced", 1),
        ({"within": [1, 6]}, [(0.9, 0, 4), (5, 4, 6)], "not_reproduced", 0),
        ({"within": [27, 33]}, [(8, 7, 9)], "impossible", 0),
        ({"within": [-np.inf, 3]}, [(1, 0, 2), (np.nan,) * 3], "not_reproduced", 1),
        ({"clearly_above": 0}, [(1, 0.5, 2), (2, 0.1, 4)], "reproduced", 1),
        ({"clearly_above": 0}, [(1, 0.5, 2), (2, -0.1, 4)], "not_reproduced", 1),
    ],
)
def test_rules_of_judgement(check, estimates, verdict, deciding):
    values = [Measured(Estimate(*e), "dB", str(n), ceiling=10) for n, e in enumerate(estimates)]
    found, value = decide(check, values)
    assert (found, value.what) == (verdict, str(deciding))

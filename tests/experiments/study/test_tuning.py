"""Tuning: what is tried, on which trials, what is saved, and the warnings of unfair comparisons."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat, savemat
from support import COMPOSER, point

from baselines import DiagonalLoading
from experiments import load, simulate, sweep
from experiments.config.catalogue import about, method_names
from experiments.config.composer import Composer
from experiments.study import fairness, tuning
from experiments.study.candidates import NEVER_TUNED, plan_candidates, sector_radius, settings
from experiments.study.grid import Study
from experiments.suites.report.plan import OWN_KEYS, plan_report

SMALL = ["runs=4", "jobs=1", "solver=dual", "sweep.values=[0,20]"]
MINE = """import numpy as np
def mine(R, a, gamma):
    return np.linalg.solve(R + gamma * np.eye(len(a)), a)
"""


@pytest.fixture(autouse=True)
def few_trials(monkeypatch):
    monkeypatch.setattr(tuning, "TRIALS", 32)


def candidates(*overrides, composer=COMPOSER):
    study = Study.read(composer, ["tune=true", *overrides])
    return plan_candidates(study, study.sweep(["sweep.values=[20]"]))


def test_each_built_in_has_at_most_24_candidates_with_its_default_among_them():
    everyone = f"methods=[{','.join(method_names())}]"
    found, methods = candidates(everyone), point(everyone).methods
    assert [*found] == [name for name in method_names() if "candidates" in about("method", name)]
    for name, options in found.items():
        tried = settings(options)
        assert len(tried) <= 24 and not options.keys() & {*NEVER_TUNED}
        assert {key: methods[name].options[key] for key in options} in tried
        for setting in tried:
            methods[name].configured(name, methods[name].options | setting, "weights")


def test_the_radius_of_the_papers_sector():
    assert sector_radius(point().world.scene) == pytest.approx(0.72, abs=0.01)


def test_an_option_that_is_set_or_swept_is_left_alone(tmp_path):
    assert [*candidates("methods=[est]", "method.est.rank=3")["est"]] == ["mismatch"]
    swept = ["sweep.key=method.est.mismatch", "sweep.values=[0.1]"]
    assert [*candidates("methods=[est]", *swept)["est"]] == ["rank"]
    (tmp_path / "method").mkdir()
    (tmp_path / "method/est.yaml").write_text("# @package method.est\nrank: 3")
    assert [*candidates("methods=[est]", composer=Composer(tmp_path))["est"]] == ["mismatch"]


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_no_tuning_trial_is_ever_scored(seed, monkeypatch):
    # The check before a run has trials of its own.
    monkeypatch.setattr("experiments.engine.runner.check_methods", lambda *args, **keywords: None)
    seen = []

    class Spy:
        def __init__(self, gamma="a"):
            self.gamma = gamma

        def weights(self, x, array, look):
            seen.append(x.tobytes())
            return array.steering(look)

    keywords = {"methods": [Spy()], "sweep": {"values": [20]}, "seed": seed, "jobs": 1, "runs": 40}
    sweep(**keywords)
    scored = {*seen}
    sweep(**keywords, tune={"method.spy.gamma": ["a", "b"]})
    assert scored == {x.tobytes() for x in simulate(seed=seed, runs=40).x}
    assert len({*seen} - scored) == tuning.TRIALS


def test_a_negative_seed_is_refused():
    with pytest.raises(ValueError, match="seed"):
        simulate(seed=-1)


def test_the_choice_is_saved_and_needs_no_second_search(ppbss, no_pictures):
    words = ["scene=classic", "methods=[est,das]", *SMALL]
    assert ppbss("sweep", *words, "tune=true", "out=tuned")[0] == 0
    assert ppbss("sweep", *words, "out=plain")[0] == 0
    status, _, errors = ppbss("sweep", "--from", "tuned", "jobs=1", "out=again")
    tuned, plain, again = map(load, ("tuned", "plain", "again"))
    assert status == 0 and "tuning" not in errors and again.curves.equals(tuned.curves)
    assert len(tuned.tuning) == 21 and again.tuning is None
    chosen = tuned.tuning[tuned.tuning["chosen"] == 1].iloc[0]
    options = {key: tuned.config["method"]["est"][key] for key in ("mismatch", "rank")}
    assert chosen["setting"] == tuning.as_text(options)
    assert chosen["loss_db"] < tuned.tuning["loss_db"].min() + 0.01
    gain = (tuned.curves["sinr_db"] - plain.curves["sinr_db"]).groupby(plain.curves["method"])
    assert gain.min()["est"] > 2 and gain.max()["das"] == 0


def test_a_users_method_is_tuned_with_its_rivals_in_a_report(ppbss, monkeypatch):
    monkeypatch.setattr("experiments.suites.report.writing._draw", lambda *args: [])
    Path("mine.py").write_text(MINE)
    words = "scene=classic methods=[loaded] scenarios=[look] sweeps=[] runs=3 jobs=1 out=r"
    own = "--method mine=mine.py:mine --tune method.mine.gamma=0.1,1,10"
    status, _, errors = ppbss("report", *words.split(), *own.split())
    assert status == 0 and "gamma is 10, at the end of its list" in errors
    assert "tune=true" not in errors and "gamma: 10\n" in Path("r/settings.yaml").read_text()
    assert {*pd.read_csv("r/tuning.csv")["method"]} == {"loaded", "mine"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("sweep --tune method.est.sector_deg=2,4", "cannot be tuned"),
        ("sweep --tune method.est.n_interferers=1,2", "cannot be tuned"),
        ("sweep --tune method.est.rnak=1,2", "rank"),
        ("sweep --tune method.est.rank=1,-2", "rank must"),
        ("sweep --tune method.das.x=1", "das"),
        ("sweep --tune scene.sensors=4,8", "a method's option"),
        ("sweep --tune method.est=1", "its option"),
        ("sweep --tune method.est.rank=1,2 tune=false", "leave out tune=false"),
        ("sweep tune=2", "tune must"),
        ("figures tune=true", "not tuned"),
    ],
)
def test_mistakes_are_refused_before_any_work(ppbss, monkeypatch, words, message):
    monkeypatch.setattr("experiments.engine.runner.run", None)
    status, _, errors = ppbss(*words.split())
    assert status == 2 and message in errors


def test_a_users_own_key_named_tune_stays_theirs(ppbss, no_pictures):
    Path("config.yaml").write_text("tune: 3\nmethod: {loaded: {loading_db: '${tune}'}}")
    assert ppbss("sweep", "-cp", ".", "methods=[loaded]", *SMALL, "out=r")[0] == 0
    assert load("r").config["method"]["loaded"]["loading_db"] == 3


@pytest.mark.parametrize(
    ("overrides", "count"),
    [
        ("scene=classic", 1),
        ("scene.sensors=20", 1),
        ("scene=classic tune=true", 0),
        ("scene=classic methods=[das]", 0),
        ("scene.snr_db=0", 0),
    ],
)
def test_a_report_in_another_scene_warns_once_of_untuned_rivals(overrides, count):
    study = Study.read(COMPOSER, ["sweeps=[]", *overrides.split()], OWN_KEYS)
    with warnings.catch_warnings(record=True, action="always") as caught:
        plan_report(study, {})
    assert sum("tune=true" in str(warning.message) for warning in caught) == count


@pytest.mark.parametrize("scenario", ["look", "[look,pointing]", "none"])
def test_the_share_outside_the_sector_is_that_of_the_trials(scenario):
    world = point("scene=long", "scene.snapshots=1", f"scenario={scenario}").world
    outside = np.abs(world.trials(range(1000)).directions[:, 0]) > 1.5
    assert fairness.share_outside_sector(world) == pytest.approx(outside.mean(), abs=0.04)


def test_a_run_whose_errors_pass_the_sector_says_so(ppbss, no_pictures):
    assert "in 62% of the trials" in ppbss("sweep", "scene=long", "methods=[das]", *SMALL)[2]
    assert "warning" not in ppbss("sweep", "sweep=pointing", "methods=[das]", *SMALL)[2]


def test_a_built_in_under_another_name_is_tuned_but_an_object_is_not():
    methods = {"loaded": "loaded", "DL": "loaded", "Mine": DiagonalLoading()}
    result = sweep(methods=methods, tune=True, sweep={"values": [20]}, runs=4, jobs=1)
    assert set(result.tuning["method"]) == {"loaded", "DL"}
    curves = result.curves.set_index("method")["sinr_db"]
    assert curves["DL"] == curves["loaded"] != curves["Mine"]
    assert candidates("methods=[das]", "+method.E._target_=baselines.EST", "+method.E.rank=2") == {
        "E": {"mismatch": about("method", "est")["candidates"]["mismatch"]}
    }


def test_tuning_a_saved_run_searches_again(ppbss, no_pictures):
    words = ["methods=[loaded]", "tune=true", *SMALL]
    scene = ["scene=long", "scenario=pointing"]
    assert ppbss("sweep", *words, "out=a")[0] == ppbss("sweep", *words, *scene, "out=b")[0] == 0
    assert ppbss("sweep", "--from=a", "tune=true", "jobs=1", *scene, "out=c")[0] == 0
    assert load("a").config["method"] != load("b").config["method"] == load("c").config["method"]


def test_a_job_folders_history_is_tuned_where_it_would_be_square(ppbss, no_pictures):
    words = ["sweep", "--method=P=job/", "methods=[das]", "sweep=time", "sweep.values=[12,20]"]
    words += ["--tune=method.P.step=1,2", "runs=2", "jobs=1", "out=a"]
    for _ in range(2):
        assert ppbss(*words)[0] == 3
        for file in Path("job").glob("trials_*"):
            t = loadmat(file)
            assert t["K"] != 12
            savemat(str(file).replace("trials_", "weights_"), {"W": 0 * t["X"] + t["a"][..., None]})
    assert ppbss(*words)[0] == 0 and not load("a").tuning["failed"].any()


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (["methods=[lms]", "scene.signal_free=true"], "lms trains on the wanted waveform"),
        (["methods=[das]", "scenario=onset", "scenario.errors.onset.at=100"], "never switches on"),
    ],
)
def test_a_scene_that_makes_no_sense_gets_one_warning(ppbss, no_pictures, words, warning):
    assert ppbss("sweep", *words, *SMALL)[2].count(warning) == 1
    assert "warning" not in ppbss("sweep", *words[:-1], *SMALL)[2]

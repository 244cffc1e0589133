"""`simulate`, `sweep` and `load` against the command."""

import os
import signal
from dataclasses import dataclass
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.version import getbase
from numpy.testing import assert_allclose, assert_array_equal
from omegaconf import OmegaConf
from omegaconf.basecontainer import BaseContainer
from pandas.testing import assert_frame_equal
from support import DATA, QUICK, contents

from baselines import SMI, DiagonalLoading
from experiments import load, simulate, sweep
from experiments.mismatch import PositionError

SMALL = {"solver": "dual", "jobs": 1, "runs": 4, "sweep": {"values": [0, 20]}}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@dataclass
class Loading:
    db: float = 10.0

    def weights(self, x, array, look):
        return DiagonalLoading(loading_db=self.db).weights(x, array, look)


class Fade:
    def apply(self, sources, rng):
        sources.gains /= 10


def curve(result, method):
    return result.curves.query("method == @method")["sinr_db"].to_numpy()


def test_a_sweep_saves_the_commands_files_and_nothing_unasked(ppbss):
    result = sweep(scenario="geometry", methods=["ppbss", "sv"], scene={"inr_db": 25}, **SMALL)
    assert result.plot()._repr_png_().startswith(b"\x89PNG")
    assert [*Path().iterdir()] == []
    words = "scenario=geometry", "methods=[ppbss,sv]", "scene.inr_db=25", "cache=false"
    output = ppbss("sweep", *QUICK, *words, "out=command")[1]
    assert contents(result.save("python")) == contents("command")
    assert repr(result) in output
    assert f"<td>{curve(result, 'sv')[1]:.2f}</td>" in result._repr_html_()
    assert_frame_equal(load("command").curves, result.curves, check_dtype=False)
    assert_array_equal(load("command").trials["sinr_db"], result.trials["sinr_db"])


def test_simulate_gives_the_trials_that_a_sweep_scores():
    shared = {"scenario": ["look", "geometry"], "seed": np.int64(3), "runs": 4}
    trials = simulate(scene={"snr_db": 5, "interferers": np.array([-20.0, 40])}, **shared)
    scored = sweep(
        methods="smi", scene={"interferers": (-20, 40)}, sweep={"values": [5]}, jobs=1, **shared
    ).trials
    by_hand = trials.sinr_db(SMI().weights(trials.x, trials.array, trials.look))
    assert trials.x.shape == (4, 12, 50)
    assert_allclose(scored["sinr_db"], [*trials.optimal_db(), *by_hand], atol=1e-6)


@pytest.mark.parametrize(
    ("keywords", "word"),
    [
        ({"rnus": 3}, "rnus=3"),
        ({"runs": 0}, "runs=0"),
        ({"scenario": "lok"}, "scenario=lok"),
        ({"scene": {"snr": 3}}, "scene.snr=3"),
        ({"scene": {"look": 91}}, "scene.look=91"),
        ({"methods": ["ppbs"]}, "methods=[ppbs]"),
        ({"sweep": {"values": []}}, "sweep.values=[]"),
        ({"method": {"ppbss": {"window": 1}}}, "+method.ppbss.window=1"),
    ],
)
def test_a_mistake_gets_the_commands_message(ppbss, keywords, word):
    with pytest.raises(ValueError) as error:
        sweep(**keywords)
    assert ppbss("sweep", word)[2] == f"ppbss: error: {error.value}\n"


@pytest.mark.parametrize(
    ("function", "keywords", "cause"),
    [
        (sweep, {"methods": [Loading]}, r"Loading\(\)"),
        (sweep, {"methods": [Loading(1), Loading(2)]}, "two called loading"),
        (sweep, {"methods": ["smi", SMI()]}, "two called smi"),
        (sweep, {"methods": [Fade()]}, "no `weights`"),
        (sweep, {"methods": {"optimal": Loading()}}, "taken"),
        (sweep, {"methods": {"a": "smy"}}, "did you mean smi"),
        (simulate, {"scenario": Loading()}, "no `apply`"),
        (simulate, {"scene": {"sensors": SMI()}}, "class SMI"),
        (simulate, {"runs": 10**7}, "memory limit"),
        (simulate, {"sweep": {"values": [0]}}, "is for sweep"),
    ],
)
def test_misused_objects_are_refused(function, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        function(**keywords)


def test_objects_are_named_by_their_class_or_by_a_dict():
    listed = sweep(methods=["loaded", Loading(), DiagonalLoading()], **SMALL)
    named = sweep(methods={"ε = 0.5 ${x}": Loading(), "again": "loaded"}, **SMALL)
    assert listed.config["methods"] == ["loaded", "loading", "diagonalloading"]
    assert named.config["methods"] == ["ε = 0.5 ${x}", "again"]
    for result in (listed, named):
        for name in result.config["methods"]:
            assert_array_equal(curve(result, name), curve(listed, "loaded"))


def test_an_objects_option_can_be_swept():
    def along(key, method):
        settings = SMALL | {"sweep": {"key": key, "values": range(0, 30, 20)}}
        return sweep(methods=[method], **settings).curves["sinr_db"]

    assert along("method.loading.db", Loading()).equals(along("method.loaded.loading_db", "loaded"))

    changed = Loading()
    changed.state = 1
    with pytest.raises(ValueError, match="cannot set db"):
        along("method.loading.db", changed)


@pytest.mark.parametrize(
    ("scenario", "errors"),
    [
        (Fade(), ["fade"]),
        (["moving", Fade()], ["drift", "fade"]),
        (["moving", {"applies_to": "soi", "errors": {"f": Fade()}}], ["drift", "f"]),
        ({"name": "wavefront", "errors": {"f": Fade()}}, ["f"]),
        ({"name": "mine", "errors": [Fade()]}, ["fade"]),
        ({"name": "moving", "applies_to": "soi"}, ["drift"]),
        ({"errors": {"f": Fade()}}, ["signal_direction", "interferer_directions", "f"]),
    ],
)
def test_ways_to_give_a_scenario(scenario, errors):
    result = sweep(scenario=scenario, methods=["das"], scene={"interferers": []}, **SMALL)
    assert list(result.config["scenario"]["errors"]) == errors
    assert_allclose(
        curve(result, "optimal"), [0, 20] if errors == ["drift"] else [-20, 0], atol=1e-5
    )


def test_our_error_as_an_object_is_the_one_in_the_file():
    scenario = {"name": "mine", "errors": {"positions": PositionError(max_shift=0.05)}}
    mine = simulate(scenario=scenario, scene={"snapshots": 50}, runs=2)
    assert_array_equal(mine.x, simulate(scenario="geometry", runs=2).x)


def test_a_saved_object_is_never_replaced_by_a_guess(ppbss, no_pictures):
    class Local(Loading):
        pass

    sweep(methods=[Local(), DiagonalLoading(loading_db=3)], out="a", **SMALL)
    status, _, errors = ppbss("sweep", "--from", "a")
    assert status == 2 and "method.local was an object" in errors
    assert ppbss("sweep", "--from", "a", "~method.local", "jobs=1", "cache=false", "out=b")[0] == 0
    assert_array_equal(curve(load("b"), "diagonalloading"), curve(load("a"), "diagonalloading"))


def test_a_host_programs_state_is_left_alone(tmp_path, monkeypatch):
    (tmp_path / "theirs.yaml").write_text("size: ${count:}")
    monkeypatch.setattr(BaseContainer, "_resolvers", dict(BaseContainer._resolvers))
    OmegaConf.register_new_resolver("count", lambda: 7)
    store = ConfigStore.instance()
    monkeypatch.setitem(store.repo, "config.yaml", None)
    store.store("config", {"their_key": 1})

    def state():
        handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
        return handlers, dict(os.environ), dict(dict.items(mpl.rcParams)), getbase(), {*store.repo}

    with initialize_config_dir(str(tmp_path), version_base="1.2"):
        before = state()
        result = sweep(methods=["ppbss"], **SMALL)
        result.plot()
        assert state() == before and compose("theirs").size == 7
    assert result.config["method"]["ppbss"]["n_interferers"] == 2


@pytest.mark.parametrize("folder", sorted((DATA / "format_1").iterdir()), ids=lambda p: p.name)
def test_results_of_format_1_load(folder):
    result = load(folder)
    (table,) = folder.glob("*.csv")
    assert_frame_equal(result.curves, pd.read_csv(table))
    assert (result.trials is None) != Path(folder, "trials.parquet").exists()
    assert "<table" in result._repr_html_() and result.config["figure"]["name"] in repr(result)


def test_a_label_stays_a_label_when_a_later_scenario_takes_its_name():
    with pytest.warns(UserWarning, match="only labels"):
        labelled = simulate(scenario={"name": "repeater"}, runs=1)
    assert np.array_equal(labelled.x, simulate(scenario="look", runs=1).x)

"""Hydra's syntax, a user's config folder, and what a saved config says."""

import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from omegaconf import OmegaConf
from support import ENVIRONMENT, QUICK, SEVEN

from experiments import load
from experiments.config import loading
from experiments.config.catalogue import is_built_in_method, is_built_in_scenario
from experiments.config.composer import Composer
from experiments.config.planning import plan_sweep

THEIRS = """
class Theirs:
    def __init__(self, rank=3): pass
    def weights(self, x, array, look): return array.steering(look)
    def apply(self, sources, rng): pass
"""


@pytest.fixture(autouse=True)
def their_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("theirs.py").write_text(THEIRS)


def planned(*overrides, files=None):
    folder = Path("Ann's conf")
    for name, text in (files or {}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    composer = Composer(folder if files else None)
    return plan_sweep(composer.compose(["sweep.values=[0]", *overrides])).config


@pytest.mark.parametrize(
    ("words", "key", "value"),
    [
        ("--cfg seed=1", "seed", 1),
        ("--cfg job seed=1", "seed", 1),
        ("seed=2 --cfg=job seed=1", "seed", 1),
        ("sweep.values=range(0,30,10) --cfg", "sweep.values", [0, 10, 20]),
        ("sweep.values=range(0,0.3,0.1) --cfg", "sweep.values", [0, 0.1, 0.2]),
        ("~scenario --cfg", "scenario.errors", {}),
        ("~scenario=look --cfg", "scenario.name", "none"),
        ("scenario=[moving,geometry] ~scenario=geometry --cfg", "scenario.name", "moving"),
        ("scenario.name=007 --cfg", "scenario.name", "007"),
        ("scenario.name=α(1) --cfg", "scenario.name", "α(1)"),
        ("out=a\\ --cfg", "out", "a\\"),
        ("out=${python_version:major} --cfg", "out", "3"),
    ],
)
def test_hydras_syntax(ppbss, words, key, value):
    found = yaml.safe_load(ppbss("sweep", *words.split())[1])
    for part in key.split("."):
        found = found[part]
    assert found == value


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("~scenario=gain_phase", "this run's is look"),
        ("~sweep", "cannot be deleted"),
        ("~method.ppbss.degree=5", "its value is 2"),
        ("-m scenario=glob(z*)", "nothing to run"),
        ("scenario.name=", "some text"),
        ("sweep.key=seed sweep.values=[9007199254740992,9007199254740993]", "digit"),
    ],
)
def test_what_cannot_be_meant_is_refused(ppbss, words, cause):
    status, _, errors = ppbss("sweep", *words.split())
    assert (status, errors.count("\n")) == (2, 1) and cause in errors


def test_glob_takes_in_a_users_scenarios():
    Path("conf/scenario").mkdir(parents=True)
    Path("conf/scenario/gusts.yml").write_text("errors: {}")
    runs = Composer(Path("conf")).expand(["scenario=glob(g*)"])
    assert runs == [["scenario=gain_phase"], ["scenario=geometry"], ["scenario=gusts"]]


def test_functions_and_dicts_are_read_without_asserts():
    code = (
        "from experiments.config.composer import Composer;"
        "print(*Composer().expand(['seed=range(2)', 'scene={look:5}'])[1])"
    )
    output = subprocess.check_output([sys.executable, "-O", "-c", code], env=ENVIRONMENT, text=True)
    assert output.split() == ["seed=1", "scene={look:5}"]


def test_a_setting_that_follows_the_sweep_is_saved_as_its_reference(ppbss, no_pictures):
    for out, inr in (("linked", "${scene.snr_db}"), ("fixed", 20)):
        ppbss("sweep", *QUICK, "methods=[das]", f"scene.inr_db={inr}", f"out={out}")
    linked, fixed = load("linked"), load("fixed")
    assert linked.config["scene"]["inr_db"] == "${scene.snr_db}"
    assert fixed.config["scene"]["inr_db"] == 20 and "links" not in fixed.config
    same = linked.curves["sinr_db"] == fixed.curves["sinr_db"]
    assert same.tolist() == [False, False, True, True]


@pytest.mark.parametrize(
    ("suffix", "encoding"), [("yaml", "utf-8"), ("yml", "utf-8-sig"), ("yaml", "utf-16")]
)
def test_a_users_file_wins_however_it_is_saved(suffix, encoding):
    files = {
        "scenario/look": "# Mine\r\n---\r\n# @package _global_\r\nscene: {sensors: 8}",
        "method/ppbss": "# @package method.ppbss\n_target_: theirs.py:Theirs",
        "method/sv": "# @package method.sv\nsector_deg: 3",
        "method/bare": "_target_: theirs.py:Theirs",
        "method/._bare": "\0",
    }
    config = planned(files={f"{k}.{suffix}": text.encode(encoding) for k, text in files.items()})
    assert (config["scene"]["sensors"], config["scenario"]["errors"]) == (8, {})
    assert config["methods"] == [*SEVEN, "bare"]
    assert config["method"]["ppbss"] == {"_target_": "theirs.py:Theirs"}
    assert config["method"]["sv"]["sector_deg"] == 3


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["scenario/a.yaml", "scenario/a.yml"], "a.yml is not read"),
        (["methods/a.yaml"], "name that folder method"),
        (["config.yaml"], "--config-path"),
        (["a.yaml"], "no YAML files in method/"),
    ],
)
def test_a_file_that_is_not_read_is_named(names, cause):
    with pytest.warns(UserWarning, match=cause):
        assert planned(files=dict.fromkeys(names, "runs: 1"))["runs"] == 100


@pytest.mark.parametrize(
    ("overrides", "files"),
    [
        (["+method.eigenspace._target_=theirs.py:Theirs", "+method.eigenspace.rank=2"], None),
        (["+method.eigenspace.rank=2", "++method.eigenspace._target_=theirs.py:Theirs"], None),
        (["+method.eigenspace={_target_:'theirs.py:Theirs',rank:2}"], None),
        (
            ["method.eigenspace.rank=2"],
            {"method/eigenspace.yaml": "{_target_: theirs.py:Theirs, rank: 1}"},
        ),
        (
            [],
            {"method/a.yaml": "# @package method.eigenspace\n_target_: theirs.py:Theirs\nrank: 2"},
        ),
    ],
)
def test_a_users_method_keeps_a_name_that_we_took_later(overrides, files):
    config = planned(*overrides, files=files)
    assert config["methods"] == [*SEVEN, "eigenspace"]
    assert config["method"]["eigenspace"] == {"_target_": "theirs.py:Theirs", "rank": 2}
    assert not is_built_in_method("eigenspace", config["method"]["eigenspace"])


def test_a_users_ppbss_refined_stays_theirs_even_if_it_is_our_ppbss():
    config = planned("+method.ppbss_refined={_target_:ppbss.PPBSS,window_deg:2}")
    assert config["methods"] == [*SEVEN, "ppbss_refined"]
    assert config["method"]["ppbss_refined"] == {"_target_": "ppbss.PPBSS", "window_deg": 2}


def test_a_scene_in_a_scenario_without_the_header_is_named():
    with pytest.warns(UserWarning, match="@package _global_"):
        planned("scenario=a", files={"scenario/a.yaml": "scene: {sensors: 8}"})


def test_a_first_methods_class_is_swapped_with_its_options_kept(ppbss, no_pictures):
    Path("sub.py").write_text("from baselines import SUB\nclass Sub(SUB): pass")
    swap = "+method.sub._target_=sub.py:Sub"
    assert planned(swap)["method"]["sub"]["share"] == 0.7
    assert (
        "your sub replaces the built-in one, but is not"
        in ppbss("sweep", *QUICK, swap, "methods=[das]")[2]
    )


def test_a_users_scenario_keeps_a_name_that_we_took_later():
    files = {"scenario/wavefront.yaml": "errors: {walk: {_target_: 'theirs.py:Theirs'}}"}
    theirs = planned("scenario=wavefront", files=files)["scenario"]
    assert list(theirs["errors"]) == ["walk"] and not is_built_in_scenario("wavefront", theirs)
    assert is_built_in_scenario("wavefront", planned("scenario=wavefront")["scenario"])


@pytest.mark.parametrize(
    "chosen",
    [{}, {"scenario": ["coupling", "geometry"], "scene": ["sparse"], "sweep": ["inr"]}],
)
def test_the_built_in_files_compose_as_hydra_composes_them(chosen):
    lines = [f"{group}=[{','.join(names)}]" for group, names in chosen.items()]
    expected = OmegaConf.to_container(loading.compose([], "config", lines))
    del expected["hydra"]
    assert loading.compose_built_in(chosen) == expected


def test_a_label_that_is_a_scenarios_name_gets_a_warning():
    with pytest.warns(UserWarning, match="write scenario=gain_phase"):
        Composer().compose(["scenario.name=gain_phase"])

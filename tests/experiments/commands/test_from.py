"""Running a saved sweep again."""

import shutil
from pathlib import Path

import pytest
import yaml
from numpy.testing import assert_allclose
from support import DATA, QUICK, contents

from experiments import load

pytestmark = pytest.mark.usefixtures("no_pictures")
MINE = "class Eigenspace:\n def weights(self, x, array, look): return array.steering(look)"


@pytest.mark.parametrize(
    ("first", "further"),
    [
        ("scenario=[look,geometry] ~scenario.errors.signal_direction average=db", ""),
        ("scene.inr_db=[${scene.snr_db},30] scenario.name='\\${x}'", "sweep.values=[5]"),
        ("sweep=snapshots sweep.values=[20] scene.inr_db=${scene.snr_db}", "scene.snr_db=5"),
        ("", "solver=cvxpy scene.interferers=[-30]"),
        ("method.urglq.solver=dual", "solver=cvxpy"),
        ("sweep.key=scene.interferers.0 sweep.values=[20,40]", ""),
        ("sweep.key=scene.interferers.0 sweep.values=[20] method.urglq.directions=[30,50]", ""),
        ("scenario=moving scenario.applies_to=soi", "scenario=geometry"),
        ("+method.eigenspace._target_=mine.py:Eigenspace", "runs=5"),
        ("methods=[eigenspace]", "+method.eigenspace._target_=mine.py:Eigenspace"),
        ("", "methods=[das,ppbss] method.ppbss.degree=1"),
    ],
)
def test_it_is_the_first_command_with_the_further_overrides(ppbss, first, further):
    Path("mine.py").write_text(MINE)
    command = "sweep", *QUICK, "runs=2", "methods=[ppbss,urglq]", *first.split()
    assert ppbss(*command, "out=first")[0] == 0
    status, _, errors = ppbss("sweep", "--from", "first", "jobs=1", *further.split(), "out=again")
    assert status == 0 and "warning" not in errors, errors
    ppbss(*command, *further.split(), "out=direct")
    assert load("again").config == load("direct").config
    assert contents("again")["curves.csv"] == contents("direct")["curves.csv"]


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("look_snr", "--from old"),
        ("look_snr", "--config-path old --config-name config.yaml"),
        ("combined", "-cp old"),
        ("combined", "--config-dir old -cn config"),
    ],
)
def test_a_sweep_of_format_1_runs_again(ppbss, name, flags):
    shutil.copytree(DATA / "format_1" / name, "old")
    status, _, errors = ppbss("sweep", *flags.split(), "jobs=1", "out=new")
    assert status == 0 and "does not read" not in errors
    assert load("new").config["methods"] == load("old").config["methods"]
    assert_allclose(load("new").trials["sinr_db"], load("old").trials["sinr_db"], atol=1e-3)


def test_keys_of_a_users_own_are_kept(ppbss):
    Path("conf/scenario").mkdir(parents=True)
    Path("conf/scenario/hot.yaml").write_text(
        "# @package _global_\nheat: 9\nscenario: {note: a}\nscene: {inr_db: '${heat}'}"
    )
    ppbss("sweep", *QUICK, "methods=[das]", "--config-dir", "conf", "scenario=hot", "out=a")
    assert yaml.safe_load(ppbss("sweep", "--from=a", "heat=3", "--cfg")[1])["scene"]["inr_db"] == 3


def test_other_versions_are_named(ppbss):
    path = shutil.copytree(DATA / "format_1/look_snr", Path("old")) / "config.yaml"
    config = yaml.safe_load(path.read_bytes())
    path.write_text(yaml.safe_dump(config | {"versions": {"numpy": "1.0"}}))
    status, _, errors = ppbss("sweep", "--from", "old", "--cfg")
    assert (status, errors.count("\n")) == (0, 1) and "numpy 1.0 (now 2." in errors


def test_a_primary_config_of_ones_own(ppbss):
    Path("conf/scenario").mkdir(parents=True)
    Path("conf/scenario/calm.yaml").write_text("errors: {}")
    Path("conf/plain.yaml").write_text("{scenario: calm, runs: 7, method: {sv: {sector_deg: 3}}}")
    Path("conf/listed.yaml").write_text("defaults: [{scenario: moving}, _self_]\nruns: 7")
    Path("conf/bare.yaml").write_text("defaults: [{scenario: none}, _self_]\nn: 7\nruns: ${n}")
    Path("conf/typo.yaml").write_text("rnus: 7")
    assert "did you mean runs" in ppbss("sweep", "-cp", "conf", "-cn", "typo")[2]
    Path("conf/long.yaml").write_text("{scenario: geometry, scene: {snapshots: 80}}")
    assert "snapshots: 80" in ppbss("sweep", "-cp", "conf", "-cn", "long", "--cfg")[1]
    for name, errors in (("plain", []), ("listed", ["drift"]), ("bare", [])):
        config = yaml.safe_load(ppbss("sweep", "-cp", "conf", "-cn", name, "--cfg")[1])
        assert (config["runs"], list(config["scenario"]["errors"])) == (7, errors)
        assert config["method"]["sv"]["solver"] == "cvxpy"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--from", "nowhere"], "no folder"),
        (["--from", "."], "no results"),
        (["--from", DATA / "format_1"], "name one in it"),
        (["--from", DATA / "format_1/findings"], "figure=findings"),
        (["--config-path", ".", "--config-name", "mine"], "no mine.yaml"),
    ],
)
def test_what_is_no_saved_sweep_gets_one_line(ppbss, flags, cause):
    status, _, errors = ppbss("sweep", *flags)
    assert (status, errors.count("\n")) == (2, 1) and cause in errors


@pytest.mark.parametrize(
    ("text", "name", "errors"),
    [
        ("scenario: {name: gain_phase}", "gain_phase", {"signal_direction", "gain_phase"}),
        ("scenario: {name: moving, errors: {drift: {degrees: 2}}}", "moving", {"drift"}),
        ("scenario: {name: moving, errors: {}}", "moving", set()),
        ("scenario: {name: mine}", "mine", {"signal_direction", "interferer_directions"}),
        ("scenario:\nscene:\nsweep:", "look", {"signal_direction", "interferer_directions"}),
    ],
)
def test_a_scenario_in_a_users_config_runs_what_it_names(ppbss, text, name, errors):
    Path("config.yaml").write_text(text)
    scenario = yaml.safe_load(ppbss("sweep", "-cp", ".", "--cfg")[1])["scenario"]
    assert (scenario["name"], set(scenario["errors"])) == (name, errors)

"""The commands, as a user types them."""

import shutil
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from support import DATA, QUICK, SEVEN, contents

from baselines.solvers import conic
from experiments.engine import runner
from experiments.results import folders

COLUMNS = [
    "scenario",
    "sweep",
    "x",
    "method",
    "sinr_db",
    "ci_low_db",
    "ci_high_db",
    "runs",
    "failed",
]


def trials_of(folder):
    table = pd.read_parquet(Path(folder, "trials.parquet")).astype({"method": str})
    return table.set_index(["x", "method", "trial"])["sinr_db"].sort_index()


def test_a_sweep_writes_its_files(ppbss):
    assert ppbss("sweep", *QUICK, "scenario=geometry")[0] == 0
    (folder,) = Path("outputs").iterdir()
    pictures = {"geometry_snr.png", "geometry_snr.pdf"}
    assert set(contents(folder)) == {"config.yaml", "curves.csv", "trials.parquet", *pictures}
    curves = pd.read_csv(folder / "curves.csv")
    assert list(curves) == COLUMNS
    assert curves["method"].tolist() == 2 * ["optimal", *SEVEN]
    linear = (10 ** (trials_of(folder) / 10)).groupby(["x", "method"]).mean()
    assert_allclose(
        curves.set_index(["x", "method"])["sinr_db"].sort_index(), 10 * np.log10(linear)
    )
    config = yaml.safe_load((folder / "config.yaml").read_bytes())
    assert (config["format_version"], config["versions"]["numpy"]) == (1, np.__version__)
    assert (config["scene"]["snapshots"], config["method"]["sv"]["solver"]) == (50, "dual")


def test_average_in_decibels(ppbss, no_pictures):
    ppbss("sweep", *QUICK, "average=db", "out=a")
    curves = pd.read_csv("a/curves.csv").set_index(["x", "method"]).sort_index()
    assert_allclose(curves["sinr_db"], trials_of("a").groupby(["x", "method"]).mean())


def test_a_trial_depends_on_the_seed_its_settings_and_its_index_alone(ppbss, no_pictures):
    common = "sweep", "solver=dual", "cache=false"
    ppbss(*common, "jobs=2", "runs=45", "sweep.values=[0,10,20]", "out=all")
    some = "jobs=1", "runs=23", "sweep.values=[20,0]", "methods=[sv,ppbss]"
    ppbss(*common, *some, "out=some")
    ppbss(*common, *some, "seed=1", "out=other")
    assert trials_of("all").loc[trials_of("some").index].equals(trials_of("some"))
    assert (trials_of("other") != trials_of("some")).all()
    assert not Path(".ppbss-cache").exists()


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("scene.inr_db", 5),
        ("scene.sensors", 8),
        ("method.ppbss.window_deg", 0.5),
        ("scenario.errors.signal_direction.max_deg", 1),
    ],
)
def test_any_number_can_be_swept(ppbss, no_pictures, key, value):
    common = "sweep", *QUICK, "methods=[ppbss]"
    ppbss(*common, f"sweep.key={key}", f"sweep.values=[{value},10]", "out=swept")
    ppbss(*common, f"{key}={value}", "sweep.values=[20]", "out=set")
    assert trials_of("swept").loc[value].equals(trials_of("set").loc[20])
    assert not trials_of("swept").loc[10].equals(trials_of("set").loc[20])


def test_overriding_the_swept_setting_gets_a_warning(ppbss, no_pictures):
    assert "scene.snr_db is swept" in ppbss("sweep", *QUICK, "scene.snr_db=5")[2]


def test_an_interrupt_that_a_library_disguises_is_still_an_interrupt(ppbss, monkeypatch):
    def disguise(*_):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise AttributeError from None

    monkeypatch.setattr(runner, "run", disguise)
    assert ppbss("sweep", *QUICK) == (130, "", "ppbss: interrupted\n")


def test_an_error_can_be_deleted_from_a_scenario(ppbss):
    config = yaml.safe_load(ppbss("sweep", "~scenario.errors.signal_direction", "--cfg")[1])
    assert list(config["scenario"]["errors"]) == ["interferer_directions"]


def test_multirun(ppbss, no_pictures):
    ppbss("sweep", "-m", "scenario=none,[look,geometry]", "seed=range(2)", *QUICK, "out=m")
    configs = [folders.load(folder).config for folder in folders.find(Path("m"))]
    found = [(config["scenario"]["name"], config["seed"]) for config in configs]
    assert found == [("none", 0), ("none", 1), ("look+geometry", 0), ("look+geometry", 1)]


def test_figures_with_overrides_leave_the_published_folder_alone(ppbss):
    assert ppbss("figures", "solver=dual", "jobs=1", "runs=1", "scenario=moving")[0] == 0
    drawn = {path.name for path in Path("outputs").rglob("*.png")}
    assert drawn == {"moving_snr.png", "moving_snapshots.png"}
    assert not Path("figures").exists()


def test_a_failed_solve_is_counted_and_reported(ppbss, monkeypatch):
    monkeypatch.setattr(conic, "ATTEMPTS", [{"max_iter": 1}])
    status, _, errors = ppbss("sweep", *QUICK, "solver=cvxpy", "methods=[sv,das]", "out=a")
    assert status == 0 and "sv failed on 8 of 8 trials" in errors
    assert pd.read_csv("a/curves.csv")["failed"].tolist() == [0, 4, 0] * 2


@pytest.mark.parametrize(
    ("words", "parts"),
    [
        ("sweep rnus=3", ["rnus", "did you mean runs", "seed"]),
        ("sweep +rnus=3", ["rnus", "runs"]),
        ("sweep scene.snr=3", ["scene.snr", "scene.snr_db", "scene.sensors"]),
        ("sweep methods=[ppbs]", ["ppbs", "ppbss_literal", "worst_case"]),
        ("sweep methods=[]", ["empty", "meps"]),
        ("sweep method=sv", ["methods="]),
        ("sweep methods=sv,est", ["[a,b]"]),
        ("sweep methods=[sv", ["cannot read"]),
        ("sweep runs", ["key=value"]),
        ("sweep runs=0", ["runs", "at least 1"]),
        ("sweep runs=2.5", ["runs", "whole"]),
        ("sweep seed=-1", ["seed"]),
        ("sweep jobs=0", ["jobs", "-1"]),
        ("sweep cache=maybe", ["cache", "True, False"]),
        ("sweep average=mean", ["linear, db"]),
        ("sweep solver=mosek", ["cvxpy, dual"]),
        ("sweep scenario=lok", ["lok", "gain_phase"]),
        ("sweep scenario=[look,lok]", ["lok", "gain_phase"]),
        ("sweep scenario.applies_to=some", ["all, soi"]),
        ("sweep sweep=noise", ["snapshots, snr"]),
        ("sweep sweep.key=scene.inr", ["scene.inr_db"]),
        ("sweep sweep.key=jobs", ["sweep.key"]),
        ("sweep sweep.key=method.loaded.loading_db", ["not among the methods"]),
        ("sweep sweep.values=[]", ["empty"]),
        ("sweep sweep.values=[a]", ["number"]),
        ("sweep sweep=snapshots sweep.values=[10,0]", ["scene.snapshots"]),
        ("sweep scene.look=91", ["scene.look", "-90 to 90"]),
        ("sweep scene.interferers=[30,-100]", ["scene.interferers", "-90 to 90"]),
        ("sweep scene.interferers=30", ["list"]),
        ("sweep scene.inr_db=[1,2,3]", ["3 values for 2"]),
        ("sweep scene.sensors=1", ["at least 2"]),
        ("sweep method.ppbss.coarse=last", ["average, first"]),
        ("sweep +method.ppbss.window=1", ["window_deg"]),
        ("sweep +method.mine.gain=1", ["_target_"]),
        ("sweep +method.mine._target_=nowhere.py:Mine", ["no file nowhere.py"]),
        ("sweep runs=${nothing}", ["nothing"]),
        ("sweep scene.snapshots=100000000", ["memory limit of 2 GB", "scene.snapshots"]),
        ("sweep scene.sensors=1000 memory_gb=0.5", ["memory limit", "scene.sensors"]),
        ("sweep scene.sensors=1000000000000", ["memory limit", "scene.sensors"]),
        ("sweep runs=1000000000", ["memory limit", "runs"]),
        ("sweep -m runs=1,0", ["at least 1"]),
        ("sweep --bogus", ["--bogus"]),
        ("figures runs=0", ["at least 1"]),
        ("figures figure=[doa] methods=[nope]", ["nope"]),
        ("figures figure=dao", ["dao", "doa"]),
        ("claims runs=1", ["at least 2"]),
        ("claims scenario=look", ["fix their own"]),
        ("plot nowhere", ["no folder"]),
        ("plot .", ["no results"]),
        ("bench sped", ["speed"]),
        ("figure", ["figures", "beamform"]),
    ],
)
def test_a_mistake_gets_one_line_before_any_work(ppbss, monkeypatch, words, parts):
    monkeypatch.delattr(runner, "run")
    status, output, errors = ppbss(*words.split())
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert all(part in errors for part in parts), errors
    assert not list(Path().iterdir())


def test_someone_elses_files_are_not_replaced(ppbss):
    Path("config.yaml").write_text("mine: 1")
    assert "not a result" in ppbss("sweep", *QUICK, "out=.")[2]
    assert "is a file" in ppbss("sweep", *QUICK, "out=config.yaml/below")[2]
    assert contents(".") == {"config.yaml": b"mine: 1"}


def test_plot_draws_the_same_pictures_again(ppbss):
    ppbss("sweep", *QUICK, "out=é (1)")
    before = contents("é (1)")
    Path("é (1)/look_snr.png").unlink()
    assert ppbss("plot", ".")[0] == 0
    assert contents("é (1)") == before


def test_results_of_format_1_open(ppbss):
    shutil.copytree(DATA / "format_1", "old")
    assert ppbss("plot", "old")[0] == 0
    assert len(list(Path("old").rglob("*.png"))) == len(list(Path("old").iterdir())) == 8
    table = folders.load(Path("old/look_snr")).table
    assert_frame_equal(table, pd.read_csv("old/look_snr/curves.csv"))
    assert len(trials_of("old/look_snr")) == table["runs"].sum()


@pytest.mark.parametrize(
    ("encoding", "separator", "decimal"), [("utf-8-sig", ";", ","), ("utf-16", "\t", ".")]
)
def test_curves_saved_by_a_spreadsheet_read_the_same(tmp_path, encoding, separator, decimal):
    folder = shutil.copytree(DATA / "format_1/look_snr", tmp_path / "a")
    clean = folders.load(folder).table
    text = clean.to_csv(sep=separator, decimal=decimal, index=False, lineterminator="\r\n")
    (folder / "curves.csv").write_bytes(f"My curves\r\n\r\n{text};;\r\n".encode(encoding))
    assert_frame_equal(folders.load(folder).table, clean)


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("config.yaml", "format_version: 1", "format_version: 9", "upgrade"),
        ("config.yaml", "\nscene:", "\nstage:", "scene"),
        ("config.yaml", "\n  sensors:", "\n\tsensors:", "not valid YAML"),
        ("curves.csv", "sinr_db", "level", "sinr_db"),
        ("curves.csv", "snr,0,", "snr,zero,", "zero"),
        ("curves.csv", "look,snr,20,meps", "Total,,20,", "row 16 has no sweep"),
    ],
)
def test_damaged_results_get_one_line(ppbss, name, old, new, cause):
    path = Path(shutil.copytree(DATA / "format_1/look_snr", "a"), name)
    path.write_text(path.read_text().replace(old, new))
    status, _, errors = ppbss("plot", "a")
    assert (status, errors.count("\n")) == (2, 1) and cause in errors

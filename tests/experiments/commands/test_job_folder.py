"""Trials go out in a folder, and their weights come back."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from receivers import heard
from scipy.io import loadmat, savemat

from experiments import load

octave = pytest.mark.needs("octave-cli")
SWEEP = ["sweep", "methods=[smi]", "sweep.values=[0,20]", "runs=4", "jobs=1", "out=a"]
JOB = "--method=P=my job [1]/"
FOLDER = Path("my job [1]")


def serve():
    """Sample-matrix MVDR, from the documented files alone."""
    for file in FOLDER.glob("trials_*.mat"):
        trials = loadmat(file)
        weights = np.linalg.solve(np.moveaxis(np.atleast_3d(trials["R"]), -1, 0), trials["a"])
        savemat(FOLDER / file.name.replace("trials", "weights"), {"W": weights[..., 0].T})


def run_job(code):
    words = ["octave-cli", "--quiet", "--eval", f"addpath('{Path.cwd()}'); {code}"]
    return subprocess.run(words, cwd=FOLDER, capture_output=True, text=True, check=True).stdout


def test_any_language_can_serve_and_the_trials_hold_no_truth(ppbss, no_pictures):
    status, _, errors = ppbss(*SWEEP, JOB)
    assert (status, errors.count("\n")) == (3, 1) and not Path("a").exists()
    names = {name for name in loadmat(next(FOLDER.glob("trials_*"))) if name[0] != "_"}
    assert names == {"X", "R", "a", "look", "positions", "sector_deg", "L", "K", "seed"}
    serve()
    assert ppbss(*SWEEP, JOB, "memory_gb=0.5")[0] == 0
    table = load("a").curves.pivot(index="x", columns="method", values="sinr_db")
    assert table["P"].tolist() == pytest.approx(table["smi"].tolist(), abs=1e-4)
    for change in ("seed=1", "scene.look=1", "+method.P.told=[interferers]", "+method.P.g=1"):
        assert ppbss(*SWEEP, JOB, change)[0] == 3


@pytest.mark.parametrize(
    ("damage", "status", "cause"),
    [
        (Path.unlink, 3, "lacks"),
        (lambda file: file.write_bytes(file.read_bytes()[:-40]), 2, "cut short"),
        (lambda file: file.write_bytes(b""), 2, "cut short"),
        (lambda file: savemat(file, {"W": loadmat(file)["W"].T}), 2, "by 12, not 12 by"),
        (lambda file: savemat(file, {"W": loadmat(file)["W"][:, 1:]}), 2, "not 12 by"),
        (lambda file: savemat(file, {"w": 1}), 2, "no variable W"),
        (lambda file: savemat(file, {"W": loadmat(file)["W"], "id": "0"}), 2, "renamed"),
    ],
)
def test_each_bad_file_is_named_and_nothing_is_scored(ppbss, damage, status, cause):
    ppbss(*SWEEP, JOB)
    serve()
    good, *bad = FOLDER.glob("weights_*")
    for file in bad:
        damage(file)
    found, _, errors = ppbss(*SWEEP, JOB)
    assert found == status and cause in errors and not Path("a").exists()
    assert all(file.name in errors for file in bad) and good.name not in errors


@octave
def test_the_round_trip_gives_the_direct_routes_report(ppbss, monkeypatch):
    Path("bf.m").write_text(
        "function w = bf(X, R, a, interferers)\nif real(X(1)) > 15, error('too loud'); end\n"
        "[V, D] = eig(R);\nE = V(:, end - numel(interferers):end);\n"
        "w = (R + 100 * rand() * eye(size(R))) \\ (E * E' * a);"
    )
    report = ["report", "methods=[smi]", "scenarios=[look]", "sweeps=[snr]", "--vary=snr=0,20"]
    report += ["runs=12", "jobs=1"]
    job = [*report, JOB, "+method.P.told=[interferers]", "out=job"]
    assert ppbss(*job)[0] == 3
    assert "too loud" in run_job("run_job(@(t) bf(t.X, t.R, t.a, t.interferers))")
    assert ppbss(*job)[0] == ppbss(*report, "--method=P=bf.m", "out=direct")[0] == 0
    first, second = (load(f"{name}/results/look_snr").trials for name in ("job", "direct"))
    assert 0 < first["error"].notna().sum() < 12
    np.testing.assert_allclose(first["sinr_db"], second["sinr_db"], atol=0.001)
    times = pd.read_csv("job/table_time.csv").set_index("method")
    assert times["milliseconds"]["P"] > 0


@octave
def test_run_job_starts_afresh_unless_it_resumes(ppbss, no_pictures):
    ppbss(*SWEEP, JOB)
    run_job("run_job(@(t) t.a)")
    cut = next(FOLDER.glob("weights_*"))
    cut.write_bytes(cut.read_bytes()[:200])
    resumed, afresh = run_job(
        "run_job(@(t) t.a, 'resume'); disp('@'); run_job(@(t) repmat((t.R \\ t.a).', t.K + 1, 1))"
    ).split("@")
    assert (resumed.count("File"), afresh.count("File")) == (1, len([*FOLDER.glob("trials_*")]))
    assert ppbss(*SWEEP, JOB)[0] == 0
    table = load("a").curves.pivot(index="x", columns="method", values="sinr_db")
    assert table["P"].tolist() == pytest.approx(table["smi"].tolist(), abs=1e-4)


def test_a_job_folder_cleans_a_recording_in_one_round(ppbss, monkeypatch):
    monkeypatch.setattr("experiments.commands.beamform.command.draw", lambda *args: None)
    np.save("x.npy", heard()[:, :400])
    words = ["beamform", "x.npy", "--look=10", "--block=200"]
    assert ppbss(*words, JOB, "--out=job")[0] == 3 and not Path("job").exists()
    serve()
    assert ppbss(*words, JOB, "--out=job")[0] == ppbss(*words, "--method=smi", "--out=smi")[0] == 0
    first, second = (np.load(f"{name}/output.npy")[:200] for name in ("job", "smi"))
    np.testing.assert_allclose(first / first[0], second / second[0], rtol=1e-5)


@pytest.mark.parametrize(
    "words",
    [
        [*SWEEP, "-m", "scenario=look,none"],
        ["leaderboard", *SWEEP[1:], "scenarios=[look]", "waveforms=[qpsk]", "scenes=[small]"],
    ],
    ids=lambda words: words[0],
)
def test_one_round_serves_every_sweep_of_a_command(ppbss, no_pictures, words):
    assert ppbss(*words, JOB)[0] == 3
    serve()
    assert ppbss(*words, JOB)[0] == 0


@octave
@pytest.mark.parametrize(
    ("handle", "state", "said"),
    [
        ("@(t) kept(t)", "persistent P", "cleared before each trial"),
        ("@kept", "persistent P", "cleared before each trial"),
        ("@(t) kept(t)", "P = []", "Ran"),
    ],
)
def test_run_job_clears_a_functions_state(ppbss, no_pictures, handle, state, said):
    code = f"function s = kept(t)\n{state};\nif isempty(P), P = inv(t.R); end\ns.w = P * t.a;"
    Path("kept.m").write_text(code)
    assert ppbss(*SWEEP, JOB)[0] == 3
    assert said in run_job(f"run_job({handle})").splitlines()[0 if "pers" in state else -1]
    assert ppbss(*SWEEP, JOB)[0] == 0
    curves = load("a").curves.set_index("method")["sinr_db"]
    assert curves["P"].tolist() == pytest.approx(curves["smi"].tolist(), abs=1e-3)


@octave
def test_run_job_warns_of_state_that_it_cannot_clear(ppbss):
    Path("kept.m").write_text("function w = kept(t)\nglobal n;\nn(end + 1) = 1;\nw = t.a + sum(n);")
    assert ppbss(*SWEEP, JOB)[0] == 3
    assert "depend on their order" in run_job("disp(evalc('run_job(@kept)'))")

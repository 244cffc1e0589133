"""Scores along one record, against closed forms and against scoring by hand."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import loadmat, savemat
from support import ARRAY, covariance_of

from baselines import SMI
from experiments import load, simulate, sweep

TIMES = [30, 14, 60, 31]


def along(methods, values=TIMES, runs=3, **settings):
    result = sweep(
        methods=methods, sweep={"name": "time", "values": values}, runs=runs, jobs=1, **settings
    )
    return result.trials.set_index(["method", "x"]).sort_index(kind="stable")["sinr_db"]


def sinr_db(w, interferers):
    """For the paper's scene with no errors."""
    rest = covariance_of(interferers, [1000] * len(interferers))
    return 10 * np.log10(100 * abs(w.conj() @ ARRAY.steering(0)) ** 2 / (w.conj() @ rest @ w).real)


@pytest.mark.parametrize("window", [None, 20])
@pytest.mark.parametrize(
    ("scenario", "interferers"),
    [
        ("onset", lambda x: [30, 50] if x > 30 else [30]),
        ("moving", lambda x: np.array([30, 50]) + 6 * (x - 1) / 59),
    ],
)
def test_each_time_is_scored_against_the_truth_then(scenario, interferers, window):
    found = along(["smi"], scenario=scenario, scene={"window": window})
    record = simulate(scenario=scenario, scene={"snapshots": 60}, runs=3).x
    for x in TIMES:
        weights = SMI().weights(record[..., max(x - (window or x), 0) : x], ARRAY)
        assert_allclose(found["smi", x], [sinr_db(w, interferers(x)) for w in weights], atol=1e-4)
        best = np.linalg.solve(covariance_of(interferers(x), 1000), ARRAY.steering(0))
        assert_allclose(found["optimal", x], sinr_db(best, interferers(x)), atol=1e-4)


@pytest.mark.parametrize(("at", "silent"), [(0.5, 50), (0.29, 29), (70, 70), (0, 0), (200, 100)])
def test_the_last_interferer_is_silent_until_its_onset(at, silent):
    scenario = {"name": "onset", "errors": {"onset": {"at": at}}}
    late, plain = simulate(scenario=scenario, runs=1), simulate(scenario="none", runs=1)
    differs = (late.x != plain.x)[0].any(axis=0)
    assert differs.tolist() == [True] * silent + [False] * (100 - silent)
    assert np.allclose(late.ipnc, plain.ipnc) == (silent < 100)


def test_another_sweep_scores_the_end_of_the_record_through_its_window():
    settings = {"scenario": "onset", "scene": {"window": 20, "snapshots": 60}}
    end = sweep(methods=["smi"], sweep={"values": [20]}, runs=3, jobs=1, **settings).trials
    del settings["scene"]["snapshots"]
    assert_allclose(end["sinr_db"][3:], along(["smi"], **settings)["smi", 60])


def test_signal_free_smi_follows_reed_mallett_and_brennan():
    times, runs = [*range(12, 41)], 300
    found = along(["smi"], times, runs, scenario="none", scene={"signal_free": True})
    for x in times:
        ratio = 10 ** ((found["smi", x].to_numpy() - found["optimal", x].to_numpy()) / 10)
        mean = (x + 2 - 12) / (x + 1)  # of a beta distribution
        assert abs(ratio.mean() - mean) < 4 * np.sqrt(mean * (1 - mean) / (x + 2) / runs)


def recursive(x, a):
    sums = np.cumsum(np.einsum("ik,jk->kij", x, x.conj()), axis=0)
    return np.linalg.solve(sums + np.eye(len(a)), a).T


def plain(x, a):
    return np.linalg.solve(x @ x.conj().T + np.eye(len(a)), a)


class Both:
    def weights(self, x, array, look):
        return plain(x, array.steering(look))

    def history(self, x, array, look):
        return recursive(x, array.steering(look))


@pytest.mark.parametrize("window", [None, 20])
def test_a_history_takes_one_call_for_each_trial_and_has_no_window(window):
    lengths = []

    def counted(x, a):
        lengths.append(x.shape[1])
        return recursive(x, a).T

    expected = along([plain], scenario="onset")["plain"]
    found = along([counted, Both()], scenario="onset", scene={"window": window})
    assert_allclose([found["counted"], found["both"]], [expected] * 2, atol=1e-4)
    before = len(lengths)
    along([counted], scenario="onset", scene={"window": window}, runs=8)
    assert len(lengths) - 2 * before == 5 and lengths[-8:] == [60] * 8


def test_a_column_that_is_zero_fails_at_its_own_time_alone(capsys):
    def late(x, a):
        return recursive(x, a) * (np.arange(x.shape[1]) >= 20)

    found = along([late])["late"]
    assert found.isna().groupby("x").sum().to_dict() == {14: 3, 30: 0, 31: 0, 60: 0}
    assert "failed on 3 of 12 trials" in capsys.readouterr().err


def test_a_history_that_looks_ahead_gets_a_warning():
    def peeking(x, a):
        return np.tile(plain(x, a), (x.shape[1], 1))

    with pytest.warns(UserWarning, match="depend on later snapshots"):
        along([peeking])


@pytest.mark.parametrize("waveform", ["gaussian", "qpsk"])
def test_the_reference_is_the_wanted_waveform_at_unit_power(tmp_path, waveform):
    scene = {"snr_db": 100, "waveform": waveform, "snapshots": 2000}
    trials = simulate(scenario="none", scene=scene, runs=2)
    assert_allclose(ARRAY.steering(0).conj() @ trials.x / 1e5, trials.reference, atol=0.01)
    assert np.mean(abs(trials.reference) ** 2) == pytest.approx(1, abs=0.05)
    assert_allclose(loadmat(trials.save(tmp_path / "t.mat"))["reference"].T, trials.reference)


@pytest.mark.needs("octave-cli")
def test_every_route_gets_the_reference_and_may_return_a_history(ppbss, no_pictures):
    Path("bf.m").write_text("function w = bf(X, reference)\nw = cumsum(X .* conj(reference), 2);")
    Path("bf.py").write_text("def bf(x, reference): return x @ reference.conj()")
    words = [
        "sweep",
        "sweep=time",
        "sweep.values=[5,40]",
        "runs=3",
        "jobs=1",
        "methods=[]",
        "out=a",
    ]
    words += [
        "--method=m=bf.m",
        "--method=p=bf.py:bf",
        "--method=j=job/",
        "+method.j.told=reference",
    ]
    assert ppbss(*words)[0] == 3
    for file in Path("job").glob("trials_*"):
        t = loadmat(file)
        history = np.cumsum(t["X"] * t["reference"].conj(), axis=1)
        savemat(str(file).replace("trials_", "weights_"), {"W": history})
    assert ppbss(*words)[0] == 0
    table = load("a").curves.pivot(index="x", columns="method", values="sinr_db")
    assert_allclose([table["m"], table["j"]], [table["p"]] * 2, atol=1e-4)
    assert "It returns a history" in ppbss("check", "bf.m")[1]


def test_a_record_comes_from_the_cache_runs_again_and_marks_its_onset(ppbss, no_pictures):
    words = ["sweep", "sweep=time", "scenario=onset", "sweep.values=[20,50]", "methods=[smi]"]
    words += ["runs=3", "jobs=1", "metrics=[null_db]"]
    assert ppbss(*words, "out=a")[0] == 0
    assert "6 of 6 results are in the cache" in ppbss(*words, "out=b")[2]
    assert ppbss("sweep", "--from=a", "out=c", "jobs=1", "cache=false")[0] == 0
    assert load("a").trials.equals(load("b").trials) and load("a").curves.equals(load("c").curves)
    lines = load("a").plot().axes[0].lines
    assert [25, 25] in [[*line.get_xdata()] for line in lines]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["sweep.values=[0,10]"], "counts snapshots from 1"),
        (["sweep.values=[2.5]"], "no value 2.5"),
        (["sweep.values=[10,2000000]"], "with its history"),
        (["scene.window=0"], "scene.window"),
        (["scenario=onset", "scene.interferers=[]"], "is empty"),
        (["scenario=onset", "scenario.errors.onset.at=1.5"], "whole number"),
    ],
)
def test_what_cannot_be_scored_is_refused_at_once(ppbss, words, cause):
    status, _, errors = ppbss("sweep", "sweep=time", *words)
    assert (status, errors.count("\n"), cause in errors) == (2, 1, True), errors


def test_the_recursive_methods_follow_an_independent_simulation_of_an_onset():
    """Mean losses in dB. Those of lms are from 12,000 runs, as its mean is a noisy one."""
    times = [20, 100, 500, 501, 505, 520, 600, 1000]
    expected = {
        "rls": ([2.0, 0.7, 0.4, 4.6, 1.7, 0.7, 0.4, 0.4], 0.5),
        "frost": ([3.1, 1.5, 1.3, 16.1, 14.4, 8.3, 0.7, 0.8], 0.5),
        # Three standard deviations of a mean over 400 runs.
        "lms": (
            [38.8, 27.6, 16.2, 24.5, 23.1, 19.6, 16.7, 15.9],
            3 * np.array([3.8, 1.4, 0.54, 0.38, 0.41, 0.43, 0.31, 0.34]),
        ),
    }
    found = along(
        [*expected], times, 400, scenario="onset", scene={"name": "classic", "snr_db": -10}
    )
    means = 10 * np.log10((10 ** (found / 10)).groupby(["method", "x"], observed=True).mean())
    for name, (losses, tolerance) in expected.items():
        assert (abs(means["optimal"] - means[name] - losses) < tolerance).all(), name

"""The metrics against closed forms, from the engine to a figure, and `scene.sir_db`."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import point

from experiments import load, simulate, sweep
from experiments.results import folders
from experiments.simulation.metrics import optimal_weights
from experiments.views import captions, curves
from experiments.views.options import PlotOptions

SMALL = ["methods=[das,smi]", "runs=4", "jobs=1", "sweep.values=[0,20]"]


def test_delay_and_sum_has_the_arrays_gain_and_the_dirichlet_kernels_sidelobe():
    result = sweep(scenario="none", methods=["das"], metrics=["wng_db", "null_db"], runs=2, jobs=1)
    das = result.trials.query("method == 'das'")
    u = np.sin(np.radians([30, 50])) / 2
    assert_allclose(das["wng_db"], 10 * np.log10(12), atol=1e-5)
    assert_allclose(das["null_db"], 20 * np.log10(np.abs(np.sinc(12 * u) / np.sinc(u)).max()))


@pytest.mark.parametrize("scenario", ["gain_phase", "incoherent_scattering"])
def test_the_optimums_metrics_are_those_of_weights_that_earn_it(scenario):
    trials = simulate(scenario=scenario, runs=3)
    assert_allclose(trials.sinr_db(optimal_weights(trials)), trials.optimal_db())


def test_a_metric_is_cached_saved_and_shown(ppbss, no_pictures):
    assert ppbss("sweep", *SMALL, "out=plain")[0] == 0
    assert ppbss("sweep", *SMALL, "--show", "wng_db", "out=first")[0] == 0
    assert "24 of 24" in ppbss("sweep", "--from", "first", "jobs=1", "out=again")[2]
    plain, first, again = map(load, ("plain", "first", "again"))
    assert again.trials.equals(first.trials) and plain.curves.equals(first.curves)
    (axes,) = first.plot(show="wng_db").axes
    gains = first.trials.query("method == 'smi' and x == 20")["wng_db"]
    assert axes.get_ylabel() == "White noise gain (dB)"
    assert_allclose(axes.lines[-1].get_ydata()[1], 10 * np.log10(np.mean(10 ** (gains / 10))))
    with pytest.raises(ValueError, match=r"metrics=\[wng_db\]"):
        plain.plot(show="wng_db")
    assert "null_db" in ppbss("sweep", "metrics=[nul_db]")[2]
    assert "needs an interferer" in ppbss("sweep", "metrics=null_db", "scene.interferers=[]")[2]


def test_a_failed_trial_has_no_null():
    def sometimes(x, a):
        return a if x[0, 0].real > 0 else a * np.nan

    keywords = {"scenario": "none", "sweep": {"values": [0]}, "average": "db", "jobs": 1}
    result = sweep(methods=["das", sometimes], metrics="null_db", runs=20, **keywords)
    _, das, own = (line.get_ydata()[0] for line in result.plot(show="null_db").axes[0].lines)
    failed = result.curves["failed"].sum()
    assert 0 < failed < 20 and own == pytest.approx(das * (1 - failed / 20))


def test_a_report_shows_a_metric(ppbss, monkeypatch):
    monkeypatch.setattr("experiments.suites.report.writing._draw", lambda *args: [])
    words = "methods=[das] scenarios=[look] sweeps=[inr] runs=2 jobs=1 out=r --show null_db"
    assert ppbss("report", *words.split())[0] == 0
    assert "null_db" in Path("r/look_inr.csv").read_text()
    assert "Gain toward the interferers versus" in Path("r/section.tex").read_text()


def test_sir_db_holds_the_interferers_against_the_signal_along_a_sweep(ppbss):
    for snr_db in (-10, 25):
        powers = point("scene.sir_db=-12", snr_db=snr_db).world.scene.powers
        assert_allclose(10 * np.log10(powers), [snr_db, snr_db + 12, snr_db + 12])
    result = sweep(scene={"sir_db": -12}, methods=["das"], runs=1, jobs=1)
    assert captions.scene(result.config) == "L = 12, K = 100, SIR -12 dB"
    assert "sweep it and not" in ppbss("sweep", "scene.sir_db=0", "sweep=inr")[2]


def test_an_exact_null_does_not_set_the_axis(ppbss, no_pictures):
    words = ["scenario=none", "scene.interferers=[30]", "metrics=[null_db]", "out=a"]
    assert ppbss("sweep", *words, *SMALL)[0] == 0
    result = folders.load(Path("a"))
    assert result.trials["null_db"].min() < -250
    low, high = curves.sinr_panels(result, PlotOptions(show="null_db"))[0].ylim
    levels = result.trials.query("method == 'smi'")["null_db"]
    assert -100 < low < levels.mean() < high

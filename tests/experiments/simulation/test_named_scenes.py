"""Named scenes, given positions, and the later scenarios and sweeps, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import COMPOSER, covariance_of, with_covariance

from baselines import SMI, DelayAndSum, Smoothing, Subspace, Taper, WorstCase
from experiments import simulate
from experiments.config.composer import Composer
from experiments.config.links import saved_settings
from experiments.config.planning import plan_execution, plan_sweep
from experiments.simulation.errors import Pulses
from experiments.suites.leaderboard import report, scenes
from ppbss import PPBSS, LinearArray


def planned(*overrides, composer=COMPOSER):
    return plan_sweep(composer.compose(["methods=[meps]", "sweep.values=[3]", *overrides]))


@pytest.mark.parametrize("positions", [[0, 2, 0.5, 3.3], [[0, 0], [0.4, 0], [0.1, 0.5]]])
def test_das_and_the_optimum_under_a_pointing_error(positions):
    scene = {"positions": positions, "look": 10, "interferers": [40], "sector_deg": 6}
    trials = simulate(scene=scene, scenario="pointing", runs=2)
    p, angles = np.array(positions), np.radians([10, 13, 40])[:, None]
    phases = (
        -p * np.sin(angles) if p.ndim == 1 else np.hstack([np.cos(angles), np.sin(angles)]) @ p.T
    )
    look, wanted, other = np.exp(2j * np.pi * phases) / np.sqrt(len(p))
    das = 100 * abs(np.vdot(look, wanted)) ** 2 / (1 + 1000 * abs(np.vdot(look, other)) ** 2)
    best = 100 * (1 - 1000 / 1001 * abs(np.vdot(wanted, other)) ** 2)
    weights = DelayAndSum().weights(trials.x, trials.array, trials.look)
    assert_allclose(trials.sinr_db(weights), 10 * np.log10(das))
    assert_allclose(trials.optimal_db(), 10 * np.log10(best))


def test_signal_free_training_has_the_loss_of_reed_mallett_and_brennan():
    trials = simulate(scene={"name": "classic", "signal_free": True}, scenario="none", runs=1000)
    sinr_db = trials.sinr_db(SMI().weights(trials.x, trials.array, trials.look))
    assert np.mean(10 ** ((sinr_db - trials.optimal_db()) / 10)) == pytest.approx(22 / 31, abs=0.01)


@pytest.mark.parametrize(("scenario", "correlation"), [("correlated", 0.9), ("repeater", 1)])
def test_a_repeater_has_its_correlation_and_its_own_power(scenario, correlation):
    scene = {"interferers": [30], "snr_db": 60, "inr_db": 70, "snapshots": 20_000}
    trials = simulate(scene=scene, scenario=scenario, runs=1)
    sent = np.linalg.lstsq(trials.steering[0].T, trials.x[0])[0]
    assert abs(np.corrcoef(sent)[0, 1]) == pytest.approx(correlation, abs=0.01)
    assert_allclose(np.mean(abs(sent) ** 2, axis=1), [1e6, 1e7], rtol=0.03)


def test_pulsed_interferers_keep_their_mean_power():
    scene = {"snr_db": 60, "inr_db": 70, "snapshots": 200, "interferer_waveform": "qpsk"}
    trials = simulate(scene=scene, scenario=Pulses(duty=0.03), runs=1)
    powers = abs(np.linalg.lstsq(trials.steering[0].T, trials.x[0])[0][1:]) ** 2
    assert (powers > 100).sum(axis=1).tolist() == [6, 6]
    assert_allclose(powers.mean(axis=1), 1e7, rtol=0.01)
    assert ((powers[0] > 100) != (powers[1] > 100)).any()


def test_a_repeater_and_its_signal_are_one_source():
    scene = {"interferers": [30], "snr_db": 60, "inr_db": 70, "waveform": "bpsk"}
    trials = simulate(scene=scene, scenario="repeater", runs=1)
    wanted, copy = np.linalg.lstsq(trials.steering[0].T, trials.x[0])[0]
    assert_allclose(abs(wanted), 1000, rtol=0.01)
    assert_allclose(copy / wanted, 10**0.5 * np.exp(1j * np.angle(copy @ wanted.conj())), rtol=0.01)


def test_impulses_reach_the_snapshots_and_not_the_score():
    scene = {"interferers": [], "snr_db": -100, "snapshots": 20_000}
    trials = simulate(scene=scene, scenario="impulsive", runs=1)
    power = np.mean(abs(trials.x[0]) ** 2, axis=0)
    assert (power > 30).mean() == pytest.approx(0.05, abs=0.005)
    assert power[power > 30].mean() == pytest.approx(1000, rel=0.05)
    assert_allclose(trials.optimal_db(), -100)


@pytest.mark.parametrize("scenario", ["none", "pointing"])
def test_the_sweeps_of_angles_count_from_the_look_direction(scenario):
    for sweep, expected in (
        ("pointing", [43, 47]),
        ("separation", [40 + 2 * (scenario != "none"), 43]),
    ):
        world = planned("scene=near", f"scenario={scenario}", f"sweep={sweep}").points[0].world
        assert_allclose(world.trials(range(1)).directions[0], [*expected, -15])


def test_a_saved_sweep_takes_another_scene_and_its_sector():
    saved = planned("scene=sparse", "scene.inr_db=7").config
    point = planned("scene=long", composer=Composer(None, saved_settings(saved))).points[0]
    assert (point.world.scene.sensors, point.world.scene.inr_db) == (32, (7, 7))
    assert point.methods["meps"].options["sector_deg"] == 1.5


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("scene=sparse sweep=sensors", "positions fix the array"),
        ("scene=sparse scene.sensors=8", "positions fix the array"),
        ("scene.positions=[0,[1,2]]", "scene.positions must list"),
        ("scene.positions=[[0,0],[1,0],[0,1]] scenario=coupling", "errors.coupling: mutual"),
        ("scenario=correlated scenario.errors.correlated.correlation=2", "correlation must"),
        ("scene.interferers=[] scenario=repeater", "errors.repeater"),
    ],
)
def test_refusals(overrides, message):
    with pytest.raises(ValueError, match=message):
        planned(*overrides.split())


@pytest.mark.parametrize("name", ["taper", "spss"])
def test_a_users_class_gets_none_of_the_newer_options(name):
    sweep = planned(f"+method.{name}._target_=baselines.SMI", f"methods=[{name}]")
    assert sweep.points[0].methods[name].options == {}


def test_a_papers_radius_is_given_in_our_units():
    with pytest.raises(ValueError, match=r"0\.949 for L = 10"):
        WorstCase(radius=3)


def test_the_taper_spreads_each_source_evenly():
    array, sines = LinearArray([0, 0.5, 0.9, 1.3, 1.7]), 0.5 + np.linspace(-0.05, 0.05, 2001)
    spread = covariance_of(np.degrees(np.arcsin(sines)), 100 / sines.size, array)
    weights = Taper().weights(with_covariance(covariance_of([30], 100, array)), array)
    assert_allclose(weights, SMI().weights(with_covariance(spread), array), atol=1e-3)


def test_smoothing_keeps_a_signal_that_is_repeated():
    array = LinearArray.uniform(12)
    wanted, other = array.steering([5, 40])
    both = 30 * wanted + 100j * other
    weights = Smoothing().weights(
        with_covariance(np.outer(both, both.conj()) + np.eye(12)), array, 5
    )
    assert_allclose(abs(weights.conj() @ np.transpose([wanted, other])), [1, 0], atol=0.02)
    # Without smoothing the copy gets a gain of 0.3, which cancels the signal.
    assert abs(np.vdot(weights, both)) > 0.9 * 30
    assert np.count_nonzero(weights) == 8


def test_subspace_is_near_optimal_in_the_papers_scene():
    trials = simulate(scenario="look", runs=10)
    weights = Subspace(directions=[30, 50]).weights(trials.x, trials.array)
    assert (trials.optimal_db() - trials.sinr_db(weights)).mean() < 0.1


@pytest.mark.parametrize("scene", ["ring", "sparse"])
def test_ppbss_does_not_count_the_signal_as_an_interferer(scene):
    trials = simulate(scene={"name": scene, "snr_db": 30}, scenario="pointing", runs=5)
    assert (PPBSS().steps(trials.x, trials.array, trials.look).n_interferers == 2).all()


def test_the_second_board_shows_a_method_that_cannot_run():
    overrides = ["scenes=[sparse]", "methods=[das,spss]", "sweep.values=[0]", "runs=3"]
    execution = plan_execution(COMPOSER.compose(["cache=false", "jobs=1"]))
    cells = scenes.compute(scenes.plan(COMPOSER, overrides), {}, execution)
    das, spss = (cells[cells["method"] == name] for name in ("das", "spss"))
    assert spss[["loss_db", scenes.SHARE]].isna().all(axis=None)
    assert spss["cannot_run"].str.contains("uniform line").all()
    assert (das[scenes.SHARE] == (das["loss_db"] > 10)).all()
    assert "| `spss` | cannot run |  | cannot run |" in report.scene_blocks(cells)["scenes"]

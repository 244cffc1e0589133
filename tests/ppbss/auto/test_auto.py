"""Auto: what each model measures, its losses in the simulator, and its read-out."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import ARRAY, gaussian, loss_db, point, snapshots

from experiments import simulate
from experiments.simulation.waveforms import WAVEFORMS, draw
from experiments.suites import random_scenes
from ppbss import Auto, DataWarning, SelfCalibrating
from ppbss.auto import amplitudes, whitening
from ppbss.auto.interference import MODELS

STRUCTURED = [name for name in WAVEFORMS if name != "gaussian"]


def trials_of(scenario, snr_db, waveform, others="gaussian", unit_norm=True, *more, runs=20):
    waves = f"scene.waveform={waveform}", f"scene.interferer_waveform={others}"
    settings = f"scenario={scenario}", "methods=[auto,selfcal]", f"scene.unit_norm={unit_norm}"
    at = point(*settings, *waves, *more, snr_db=snr_db)
    return at, at.world.trials(range(runs))


def loss(*case, method="auto", **options):
    at, trials = trials_of(*case, **options)
    return loss_db(at, method, trials)


def leaky(waveform, leak, runs=300, count=400):
    """Outputs at 25 dB with one white interferer in them, and the channel that holds it."""
    rng = np.random.default_rng(0)
    other = gaussian(rng, runs, count)
    y = np.array([draw(waveform, rng, count) for _ in range(runs)])
    y += 0.056 * gaussian(rng, runs, count)
    y /= np.sqrt(np.mean(abs(y) ** 2, axis=-1, keepdims=True))
    mixed = y + leak * other
    mixed /= np.sqrt(np.mean(abs(mixed) ** 2, axis=-1, keepdims=True))
    b = other - np.vecdot(mixed, other)[:, None] / count * mixed
    return mixed, (b / np.sqrt(np.mean(abs(b) ** 2, axis=-1, keepdims=True)))[:, None]


@pytest.mark.parametrize(
    ("waveform", "model"),
    [
        ("fm", amplitudes.modulus),
        ("qpsk", partial(amplitudes.constellation, side=2)),
        ("qam16", partial(amplitudes.constellation, side=4)),
        ("tone", partial(whitening.spectrum, order=1)),
        ("bandlimited", partial(whitening.spectrum, order=12)),
        ("bursts", whitening.bursts),
    ],
)
def test_each_model_measures_a_planted_leak_with_the_precision_that_it_claims(waveform, model):
    leak = 0.01j
    measured = model(*leaky(waveform, leak))
    assert measured.trials.size == 300
    precision = measured.precision[:, 0, 0].real
    steps = measured.information[:, 0] / precision
    assert steps.mean() == pytest.approx(-np.conj(leak), abs=1e-3)
    # A first difference colours the noise that is left, which makes this 1.5 for the tone.
    assert 0.7 < np.mean(abs(steps + np.conj(leak)) ** 2 * precision) < 1.7


def test_gaussian_noise_seldom_shows_any_structure():
    y, b = leaky("gaussian", 0, runs=500, count=100)
    assert all(model(y, b).trials.size <= 10 for _, model in MODELS)


@pytest.mark.parametrize("waveform", STRUCTURED)
@pytest.mark.parametrize(
    ("snr_db", "unit_norm", "limit"),
    [(0, False, 1), (15, True, 1), (20, True, 0.5), (40, False, 0.5)],
)
def test_any_structure_lifts_the_limit_of_own_errors(waveform, snr_db, unit_norm, limit):
    assert loss("random_sv", snr_db, waveform, "gaussian", unit_norm) < limit


@pytest.mark.parametrize("waveform", ["qpsk", "qam16", "fm"])
@pytest.mark.parametrize("snr_db", [25, 40])
def test_interferers_may_have_the_same_modulus(waveform, snr_db):
    assert loss("random_sv", snr_db, waveform, waveform) < 0.5


@pytest.mark.parametrize(
    "case",
    [
        ("look", -20, "tone", "qpsk"),
        ("look", 5, "shaped_qpsk", "shaped_qpsk"),
        ("gain_phase", 20, "bandlimited", "bandlimited"),
        ("geometry", 40, "gaussian", "qpsk"),
        ("random_sv", 25, "bandlimited", "bandlimited"),
        ("random_sv", 40, "shaped_qpsk", "shaped_qpsk"),
        ("moving", 5, "shaped_qpsk", "shaped_qpsk"),
        ("moving", 20, "bursts", "bursts"),
        ("incoherent_scattering", 40, "qpsk", "gaussian"),
        ("look", 20, "qam16", "fm", True, "scene.snapshots=25"),
    ],
    ids=str,
)
def test_structure_that_says_nothing_does_no_harm(case):
    assert loss(*case, runs=30) < loss(*case, runs=30, method="selfcal") + 0.3


def test_smooth_interferers_seldom_bend_a_smooth_signal_into_shape():
    scene = {"snr_db": 15, "waveform": "shaped_qpsk", "interferer_waveform": "fm"}
    trials = simulate(scenario="moving", runs=80, scene=scene | {"unit_norm": False})
    before, after = (
        trials.sinr_db(method.weights(trials.x, trials.array, trials.look))
        for method in (SelfCalibrating(), Auto())
    )
    assert np.mean(after < before - 3) < 0.03


@pytest.mark.parametrize("snr_db", [10, 40])
@pytest.mark.parametrize(
    "scenario", ["coherent_scattering", "wavefront", "coupling", "multipath", "uneven_noise"]
)
def test_the_standard_scenarios_with_qpsk(scenario, snr_db):
    assert loss(scenario, snr_db, "qpsk") < 1


@pytest.mark.parametrize("snr_db", [0, 10, 20, 40])
def test_a_ring_of_eight(snr_db):
    ring = "scene.array=ring", "scene.sensors=8"
    assert loss("gain_phase", snr_db, "gaussian", "gaussian", True, *ring, runs=100) < 0.5


def test_random_scenes_with_qpsk():
    rng = np.random.default_rng(0)
    scenes = [random_scenes.draw_scene(rng, waveform="qpsk") for _ in range(40)]
    table = random_scenes.summarise(random_scenes.losses(scenes, 0, {"auto": Auto()}))
    assert table["mean_db"][True, "any", "auto"] < 0.5
    assert table["p99_db"][True, "any", "auto"] < 2


@pytest.mark.parametrize(
    ("waveform", "word"),
    [
        ("gaussian", "array"),
        ("fm", "array+modulus"),
        ("qam16", "array+constellation"),
        ("bandlimited", "array+spectrum"),
        ("bursts", "array+bursts"),
    ],
)
def test_the_read_out_names_the_evidence_and_no_trial_depends_on_its_batch(waveform, word):
    x = trials_of("random_sv", 30, waveform, runs=10)[1].x
    found = Auto().explain(x.reshape(2, 5, 12, -1), ARRAY)
    assert found.evidence.shape == (2, 5) and np.mean(found.evidence == word) >= 0.7
    # The largest of these errors are too large for the array's model to be trusted.
    untrusted = word.removeprefix("array").removeprefix("+") or "none"
    assert np.isin(found.evidence, [word, untrusted]).mean() >= 0.9
    assert_array_equal(found.weights.reshape(10, 12), [Auto().weights(one, ARRAY) for one in x])
    if waveform == "gaussian":
        assert_array_equal(found.weights.reshape(10, 12), SelfCalibrating().weights(x, ARRAY))


def test_structure_is_used_whatever_the_scale_and_with_a_dead_sensor():
    trials = trials_of("random_sv", 30, "qpsk", runs=2)[1]
    for scale in (1e-100, 1e100):
        assert_allclose(
            Auto().weights(scale * trials.x, ARRAY), Auto().weights(trials.x, ARRAY), atol=1e-6
        )
    x = trials.x.copy()
    x[1, 3] = 0
    with pytest.warns(DataWarning, match="sensor 3 is dead"):
        found = Auto().explain(x, ARRAY)
    assert np.char.endswith(found.evidence, "constellation").all() and found.weights[1, 3] == 0
    assert (trials.optimal_db() - trials.sinr_db(found.weights) < 1.5).all()


@pytest.mark.parametrize("waveform", ["qpsk", "tone", "bursts"])
def test_a_long_recording_is_sampled_in_stretches(waveform):
    case = "random_sv", 45, waveform, "gaussian", False, "scene.snapshots=20000"
    assert loss(*case, runs=3) < 0.5 < 3 < loss(*case, runs=3, method="selfcal")


def test_a_burst_that_every_stretch_misses():
    x = np.zeros((12, 50_000), dtype=complex)
    x[:, 1000:1100] = snapshots()
    assert_array_equal(Auto().weights(x, ARRAY), SelfCalibrating().weights(x, ARRAY))

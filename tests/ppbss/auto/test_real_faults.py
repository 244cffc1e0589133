"""Our two methods on data that the array's model does not suit."""

import numpy as np
import pytest
from faults import any_faults, coloured_noise, faulty
from support import gaussian

from baselines import DelayAndSum, WorstCase
from ppbss import Auto, LinearArray, SelfCalibrating

DAS = DelayAndSum()
ours = pytest.mark.parametrize("method", [SelfCalibrating(), Auto()], ids=["selfcal", "auto"])
FAULTS = {
    "coloured noise": {"colour_db": 35, "spacing": 0.175, "gain_error": 0.3},
    "large gain and phase errors": {"gain_error": 0.3, "sensors": 5},
    "an emitter in two dimensions": {"echo_db": -11, "sensors": 4, "gain_error": 0.15},
    "near field": {"apertures_away": 1, "sensors": 12, "spacing": 0.2, "colour_db": 20},
}


def median(method, **scene):
    return np.median([faulty(seed, **scene).score(method) for seed in range(3)])


@ours
@pytest.mark.parametrize("seed", range(3))
def test_a_lone_source_in_coloured_noise_passes_as_through_delay_and_sum(method, seed):
    rng = np.random.default_rng(seed)
    array, vector = LinearArray.uniform(8, 0.175), 1 + 0.3 * gaussian(rng, 8)
    x = np.outer(vector, gaussian(rng, 2000)) + coloured_noise(rng, np.linspace(-20, -55, 8), 2000)
    w = method.weights(x, array)
    gain_db = 20 * np.log10(abs(np.vdot(w, vector) / np.vdot(array.steering(0), vector)))
    assert abs(gain_db) < 1
    assert np.linalg.norm(w) == pytest.approx(1, abs=0.05)
    assert not SelfCalibrating().calibration(x, array).trusted


@pytest.mark.parametrize(
    ("method", "waveform"),
    # On a Gaussian signal auto's weights are selfcal's.
    [(SelfCalibrating(), "gaussian"), (Auto(), "shaped_qpsk")],
    ids=["selfcal", "auto"],
)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_lone_source_is_kept_and_an_interferer_is_removed(method, fault, waveform):
    scene = FAULTS[fault] | {"waveform": waveform}
    assert median(method, **scene) > median(DAS, **scene) - 3
    scene |= {"interferers": [50], "excess_db": 20}
    assert median(method, **scene) > median(DAS, **scene) + 5


def test_shortfall_on_scenes_with_every_fault():
    scenes = [any_faults(seed) for seed in range(34)]
    auto, selfcal, worst_case, das = (
        np.array([scene.ceiling - scene.score(method) for scene in scenes])
        for method in (Auto(), SelfCalibrating(), WorstCase(solver="dual"), DAS)
    )
    assert auto.mean() < 2
    assert auto.mean() < selfcal.mean() < worst_case.mean()
    assert np.mean(auto > das + 3) < 0.03 and np.mean(selfcal > das + 3) < 0.03


def test_two_tones_of_equal_power_on_a_dense_array_are_separated():
    scene = FAULTS["coloured noise"] | {"waveform": "tone", "interferers": [40], "excess_db": 0}
    scene |= {"own_error": 0.25}
    assert median(Auto(), **scene) == 25 > median(SelfCalibrating(), **scene)


def test_an_echo_is_not_taken_for_a_leak():
    """A mix with its own echo flattens a signal's modulus, though nothing has leaked."""
    unchanged = []
    for seed in range(10):
        x, array, *_ = faulty(seed, 4, echo_db=-11, gain_error=0.15, waveform="shaped_qpsk")
        unchanged.append(np.allclose(Auto().weights(x, array), SelfCalibrating().weights(x, array)))
    assert np.mean(unchanged) >= 0.8


def test_strong_sources_still_calibrate_the_array_in_coloured_noise():
    scene = {"interferers": [35, -50], "snr_db": 30, "excess_db": -5, "gain_error": 0.1}
    for seed in range(3):
        data = faulty(seed, **scene, colour_db=10, count=3000)
        found = SelfCalibrating().calibration(data.x, data.array)
        assert found.trusted
        np.testing.assert_allclose(np.sort(found.directions), [-50, 0, 35], atol=4)
        assert data.score(SelfCalibrating()) == 25

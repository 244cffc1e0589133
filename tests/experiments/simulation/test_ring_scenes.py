"""Every scenario on a ring, where no sensor is an end and no azimuth a seam."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import COMPOSER, loss_db, point

from experiments.simulation.scene import Scene, simulate
from experiments.suites.paper import diagnostics
from ppbss import PlanarArray

RING = ["scene.array=ring", "scene.sensors=8", "scene.look=179", "scene.interferers=[-90,300]"]
ARRAY = PlanarArray.ring(8, 0.25 / np.sin(np.pi / 8))
NOMINAL = ARRAY.steering([179, -90, 300])


def draw(scenario, *overrides, runs=300):
    at = point(*RING, f"scenario={scenario}", "scene.snapshots=2", *overrides)
    return at.world.trials(range(runs))


def seen_by_a_later_error(scenario):
    """Each trial's sources, after the scenario's errors."""

    class Spy(list):
        def apply(self, sources, rng):
            self.append(sources)

    world, spy = point(*RING, f"scenario={scenario}", "scene.snapshots=1").world, Spy()
    errors = {name: error.build() for name, error in world.errors.items()}
    simulate(world.scene, errors | {"z": spy}, 0, range(200))
    return spy


def test_neighbours_are_the_spacing_apart():
    xy = Scene.from_config({"array": "ring", "sensors": 5, "spacing": 0.33}).array.xy
    assert_allclose(np.linalg.norm(xy - np.roll(xy, 1, axis=0), axis=-1), 0.33)


@pytest.mark.parametrize("scenario", ["none", "look", "moving"])
def test_the_vectors_are_the_arrays(scenario):
    trials = draw(scenario, runs=5)
    assert trials.array == ARRAY and trials.look == 179
    assert_allclose(trials.steering, ARRAY.steering(trials.directions))


@pytest.mark.parametrize("scenario", COMPOSER.options("scenario"))
def test_soi_leaves_the_interferers_on_the_nominal_ring(scenario):
    trials = draw(scenario, "scenario.applies_to=soi", runs=2)
    assert_allclose(trials.steering[:, 1:], ARRAY.steering([-90, 300] + trials.drifts[:, 1:]))


def test_sensors_move_along_both_axes():
    moved = [(truth.forward[0], -truth.positions[0]) for truth in seen_by_a_later_error("geometry")]
    shifts = (np.array(moved) - ARRAY.xy.T).transpose(1, 0, 2).reshape(2, -1)
    assert all(stats.kstest(axis, "uniform", (-0.05, 0.1)).pvalue > 1e-3 for axis in shifts)
    assert abs(np.corrcoef(shifts)[0, 1]) < 0.1


def test_a_wavefront_steps_as_far_from_the_last_sensor_to_the_first():
    ratios = draw("wavefront").steering / NOMINAL
    steps = np.angle(ratios / np.roll(ratios, 1, axis=-1))
    assert_allclose(steps.std(axis=(0, 1)), 0.2, rtol=0.08)


def test_coupling_goes_all_round():
    (matrix,) = seen_by_a_later_error("coupling")[0].couplings
    assert_allclose(np.abs(matrix[0]), [1, 0.3, 0.1, 0, 0, 0, 0.1, 0.3])
    assert_allclose(matrix, np.roll(matrix, 1, axis=(0, 1)))


def test_echoes_come_from_all_round():
    degrees = [ray.degrees for truth in seen_by_a_later_error("multipath") for ray in truth.rays]
    assert stats.kstest(degrees, "uniform", (-180, 360)).pvalue > 1e-3


def test_sample_matrix_mvdr_loses_what_reed_mallett_and_brennan_give():
    at = point(*RING, "scenario=none", "methods=[smi]", snr_db=-40)
    expected = 10 * np.log10((100 + 1) / (100 + 2 - 8))
    assert_allclose(loss_db(at, "smi", at.world.trials(range(200))), expected, atol=0.03)


def test_direction_errors_count_the_short_way_round():
    at = point(*RING, "scene.look=0", "scene.interferers=[180]", snr_db=-20)
    assert diagnostics.collect(at, 20, diagnostics.direction_errors)[:, 0].max() < 1


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"array": "circle"}, "scene.array must be one of line, ring"),
        ({"layout": "ring"}, "unknown key"),
        ({"array": "ring", "sensors": 2}, "at least 3"),
        ({"array": "ring", "look": 400}, "azimuths"),
        ({"interferers": [120]}, "broadside"),
    ],
)
def test_bad_scenes_are_refused(settings, message):
    with pytest.raises(ValueError, match=message):
        Scene.from_config(settings)

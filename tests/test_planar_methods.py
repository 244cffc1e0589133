"""The paper's method and the baselines, on planar arrays."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import ARRAY, EVERY_METHOD, covariance_of, gaussian, snapshots, turned, weights_of

from baselines import EST, URGLQ
from ppbss import PPBSS, DataWarning, LinearArray, PlanarArray

RING = PlanarArray.ring(8, 0.65)
SQUARE = PlanarArray([(x / 2, y / 2) for x in range(4) for y in range(4)])
# selfcal and auto are tested on rings beside their code.
METHODS = {
    name: method
    for name, method in EVERY_METHOD.items()
    if name not in ("spss", "smoothing", "selfcal", "auto")
} | {
    "ppbss-told": PPBSS(n_interferers=2),
    "est-told": EST(n_interferers=2, solver="dual"),
}
every_method = pytest.mark.parametrize("name", METHODS)


def loss_db(weights, array, angles, powers_db):
    rest = covariance_of(angles[1:], 10 ** (np.array(powers_db[1:]) / 10), array)
    wanted = array.steering(angles[0])
    sinr = abs(np.vdot(weights, wanted)) ** 2 / np.vdot(weights, rest @ weights).real
    return 10 * np.log10(np.vdot(wanted, np.linalg.solve(rest, wanted)).real / sinr)


# Whole steps of every method's grid. They put the look, then each interferer, on the seam.
@pytest.mark.parametrize("degrees", [180, 108, -54, 306])
@every_method
def test_turning_array_and_scene_together_changes_nothing(name, degrees):
    x = snapshots(array=RING, angles=(2, 72, -126))
    expected = weights_of(METHODS[name], x, RING, 0)
    weights = weights_of(METHODS[name], x, turned(RING, degrees), degrees)
    assert_allclose(weights, expected, atol=1e-3 * np.abs(expected).max())


@pytest.mark.parametrize(("degrees", "decimals"), [(0, 9), (37.03, 9), (130, 2)])
@every_method
def test_sensors_on_a_line_do_as_well_as_a_line_array(name, degrees, decimals):
    """Each source has a mirror image, which is neither an interferer nor a second one."""
    angles, powers_db = np.array([12, 40, -30]), (35, 30, 25)
    line = PlanarArray(turned(ARRAY, degrees).xy.round(decimals))
    x = snapshots(array=line, angles=angles + degrees, powers_db=powers_db)
    loss = loss_db(
        weights_of(METHODS[name], x, line, 10 + degrees), line, angles + degrees, powers_db
    )
    x = snapshots(angles=angles, powers_db=powers_db)
    assert loss < loss_db(weights_of(METHODS[name], x, ARRAY, 10), ARRAY, angles, powers_db) + 1


@pytest.mark.parametrize("array", [PlanarArray.ring(5, 0.28), RING, SQUARE], ids=["5", "8", "4x4"])
# These two make no deep nulls on any array.
@pytest.mark.parametrize("name", sorted(set(METHODS) - {"das", "ppbss_literal"}))
def test_an_interferer_on_the_seam_ends_below_the_noise(name, array):
    rng, angles = np.random.default_rng(0), (40, 180)
    waves = np.array([[3], [30]]) * np.exp(2j * np.pi * rng.random((2, 1000)))
    x = array.steering(angles).T @ waves + gaussian(rng, array.n_sensors, 1000)
    weights = weights_of(METHODS[name], x, array, 40, reference=waves[0])
    # Frost's weights jitter with the signal: it leaves about step / 2 of the output's power, 0.5.
    leak = 1.5 if name == "frost" else 1
    assert 30 * abs(np.vdot(weights, array.steering(180))) < leak * np.linalg.norm(weights)
    assert loss_db(weights, array, angles, (9.5, 29.5)) < 5


@every_method
def test_batches_and_dead_sensors(name):
    x = np.stack([snapshots(seed, RING, angles=(0, 90, 180)) for seed in range(3)])
    x[2, 3] = 0
    with pytest.warns(DataWarning, match="sensor 3 is dead"):
        weights = weights_of(METHODS[name], x, RING, 0)
    assert_array_equal(weights[1], weights_of(METHODS[name], x[1], RING, 0))
    live = np.arange(8) != 3
    rest = weights_of(METHODS[name], x[2, live], PlanarArray(RING.xy[live]), 0)
    assert_allclose(weights[2], np.insert(rest * (1 if name == "lms" else np.sqrt(8 / 7)), 3, 0))


def test_a_track_runs_through_the_seam():
    rng, path = np.random.default_rng(0), np.linspace(177, 183, 200)
    x = 300 * RING.steering(path).T * np.exp(2j * np.pi * rng.random(200)) + gaussian(rng, 8, 200)
    steps = PPBSS().steps(x, RING, 45)
    assert steps.n_interferers == 1
    assert_allclose(steps.tracks[0] % 360, path, atol=0.1)
    assert_allclose(steps.sectors[0] % 360, [177, 183], atol=0.5)


@pytest.mark.parametrize("array", [RING, LinearArray([0, 0.5, 1.5])], ids=["ring", "uneven"])
@pytest.mark.parametrize("name", ["spss", "smoothing"])
def test_two_methods_say_that_they_need_a_uniform_line(name, array):
    with pytest.raises(ValueError, match="needs a uniform line"):
        EVERY_METHOD[name].weights(snapshots(array=array), array, 0)


def test_urglq_takes_azimuths_on_a_ring_but_not_on_a_line():
    angles, method = (0, 200), URGLQ(directions=[200], solver="dual")
    x = snapshots(array=RING, angles=angles, powers_db=(10, 30))
    assert loss_db(method.weights(x, RING, 0), RING, angles, (10, 30)) < 2
    with pytest.raises(ValueError, match=r"directions.*broadside"):
        method.weights(snapshots(), ARRAY, 0)

"""The refined PPBSS: each change against a plain form or a bound, and its loss in each scene."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import ARRAY, angle_between, gaussian, point, snapshots

from experiments.mismatch import DirectionError
from experiments.simulation.scene import Scene, simulate
from ppbss import PPBSS, LinearArray, PlanarArray, RefinedPPBSS
from ppbss.bounds import direction_bound
from ppbss.observation import measure
from ppbss.sampling.coarse import wanted_direction
from ppbss.sampling.sectors import mean_sector_matrix
from ppbss.sampling.tracking import fit_weighted_tracks

RING = PlanarArray.ring(8, 0.65)
SPARSE = LinearArray([0, 0.5, 2, 5, 6, 8.5])
FLAGS = ("project", "exact_sectors", "weighted_fit", "interpolate")
every_array = pytest.mark.parametrize(
    "array", [ARRAY, RING, SPARSE], ids=["line", "ring", "sparse"]
)


def losses(method, trials):
    weights = method.weights(trials.x, trials.array, trials.look)
    return trials.optimal_db() - trials.sinr_db(weights)


@every_array
@pytest.mark.parametrize("told", [None, 2])
def test_with_every_change_off_it_is_the_papers_method(array, told):
    x = np.stack([snapshots(seed, array, angles=(2, 31, -48)) for seed in range(3)])
    plain = RefinedPPBSS(n_interferers=told, coarse="average", **dict.fromkeys(FLAGS, False))
    assert_allclose(plain.weights(x, array), PPBSS(n_interferers=told).weights(x, array))


@pytest.mark.parametrize("change", [{"coarse": "average"}, *({flag: False} for flag in FLAGS)])
def test_each_option_changes_the_weights(change):
    x = snapshots(angles=(2, 31.04, 48.33))
    weights = [method.weights(x, ARRAY) for method in (RefinedPPBSS(), RefinedPPBSS(**change))]
    assert angle_between(*weights) > 1e-6


def test_the_papers_method_refuses_the_capon_peaks():
    with pytest.raises(ValueError, match="coarse must be one of average, first, not"):
        PPBSS(coarse="capon")


@every_array
def test_a_snapshots_direction_is_its_least_squares_fit_beside_the_other_sources(array):
    x = snapshots(0, array, 40, angles=(1.5, 31.04, -48.33), powers_db=(50, 40, 35))
    steps = RefinedPPBSS().steps(x, array)
    (wanted,) = wanted_direction(measure(x[None])[0], array, 0, 4)
    assert steps.n_interferers == 2 and abs(wanted - 1.5) < 0.05
    for index, centre in enumerate(steps.coarse_directions):
        angles = centre + np.linspace(-4.5, 4.5, 4501)
        others = np.broadcast_to([wanted, steps.coarse_directions[1 - index]], (angles.size, 2))
        vectors = array.steering(np.column_stack([angles, others])).mT
        misfit = np.linalg.norm(x - vectors @ (np.linalg.pinv(vectors) @ x), axis=1)
        assert_allclose(steps.snapshot_directions[index], angles[misfit.argmin(axis=0)], atol=0.01)


def test_the_weighted_fit_is_numpys_within_the_range_of_the_estimates():
    rng, times = np.random.default_rng(0), np.arange(50)
    estimates, weights = rng.normal(30, 1, 50), rng.exponential(size=50)
    expected = np.polyval(np.polyfit(times, estimates, 2, w=np.sqrt(weights)), times)
    assert_allclose(fit_weighted_tracks(estimates, weights, 2), expected)
    track = fit_weighted_tracks(estimates, np.isin(times, [24, 25, 26]) * 1.0, 2)
    assert_allclose(track[24:27], estimates[24:27], atol=0.05)
    assert estimates.min() <= track.min() and track.max() <= estimates.max()
    assert np.isfinite(fit_weighted_tracks(estimates, 0 * weights, 2)).all()


@every_array
def test_a_sector_is_sampled_from_edge_to_edge_and_all_sectors_weigh_the_same(array):
    edges = np.array([[[29.53, 30.04], [-40.01, -40.01]], [[np.nan] * 2] * 2])
    wide, narrow = array.steering(np.linspace(29.53, 30.04, 4)), array.steering(-40.01)
    expected = wide.T @ wide.conj() / 4 + np.outer(narrow, narrow.conj())
    assert_allclose(mean_sector_matrix(array, edges, 0.2), [expected, 0 * expected], atol=1e-12)


@every_array
def test_trials_with_different_numbers_of_interferers_share_a_batch(array):
    layouts = [(0, 31, -48), (0,), (0, -48), (0, 31, -48, 64)]
    x = np.stack([snapshots(1, array, 100, own, (10, 30, 30, 30)[: len(own)]) for own in layouts])
    steps = RefinedPPBSS().steps(x.reshape(2, 2, *x.shape[1:]), array)
    assert steps.n_interferers.tolist() == [[2, 0], [1, 3]]
    assert np.isnan(steps.tracks[1, 0, 1:]).all() and np.isnan(steps.sectors[0, 1]).all()
    alone = [RefinedPPBSS().weights(trial, array) for trial in x]
    assert_array_equal(steps.weights.reshape(4, -1), alone)


@pytest.mark.parametrize("told", [0, 1, 2, 5, 20])
def test_a_told_number_is_an_upper_limit(told):
    steps = RefinedPPBSS(n_interferers=told).steps(snapshots(powers_db=(10, 40, 30)), ARRAY)
    assert_allclose(steps.coarse_directions, [30, 50][:told], atol=0.1)


def test_two_interferers_within_half_a_beam_get_a_null_each():
    scene = Scene(interferers=(30, 34), snr_db=10, unit_norm=False)
    trials = simulate(scene, {}, 0, range(20))
    steps = RefinedPPBSS().steps(trials.x, ARRAY)
    assert_allclose(np.sort(steps.sectors.mean(axis=-1)), [[30, 34]] * 20, atol=0.1)


def test_no_track_enters_the_wanted_sector_or_crosses_it():
    array = LinearArray.uniform(32)
    x = snapshots(0, array, 400, angles=(0, 3), powers_db=(40, 8))
    steps = RefinedPPBSS(sector_deg=0.5, window_deg=10).steps(x, array)
    assert steps.n_interferers == 1 and steps.snapshot_directions.min() > 1.5


def test_a_track_runs_through_the_seam_of_a_ring():
    rng, path = np.random.default_rng(0), np.linspace(178, 182, 200)
    x = 300 * RING.steering(path).T * gaussian(rng, 200) + gaussian(rng, 8, 200)
    assert_allclose(RefinedPPBSS(n_interferers=1).steps(x, RING, 45).tracks % 360, [path], atol=0.1)


def test_silent_snapshots_do_not_move_a_track():
    x = snapshots(angles=(0, 30.04), powers_db=(10, 40))
    x[:, np.arange(100) % 3 > 0] = 0
    assert_allclose(RefinedPPBSS().steps(x, ARRAY).sectors, [[30.04, 30.04]], atol=0.05)


@pytest.mark.parametrize("inr_db", [20, 40])
@pytest.mark.parametrize(("degree", "most_db"), [(0, 1.5), (2, 6)])
def test_the_direction_error_follows_the_cramer_rao_bound(inr_db, degree, most_db):
    off_grid = {"off": DirectionError(of="interferers", max_deg=4)}
    trials = simulate(Scene(inr_db=inr_db, snr_db=10), off_grid, 0, range(200))
    centres = RefinedPPBSS(degree=degree).steps(trials.x, ARRAY).sectors.mean(axis=-1)
    error = np.mean((np.sort(centres) - trials.directions[:, 1:]) ** 2)
    bound = direction_bound(ARRAY, trials.directions, trials.powers, 100)[:, 1:].mean()
    assert -1 < 10 * np.log10(error / bound) < most_db


@pytest.mark.parametrize("name", ["paper", "classic", "small", "long", "near", "ring", "sparse"])
def test_the_loss_in_each_scene_with_interferers_off_the_grid(name):
    scene = point(f"scene={name}").world.scene
    errors = {
        "signal": DirectionError(of="signal", max_deg=scene.sector_deg / 2),
        "interferers": DirectionError(of="interferers", max_deg=0.5),
    }
    method = RefinedPPBSS(sector_deg=scene.sector_deg)
    cells = [simulate(replace(scene, snr_db=snr), errors, 0, range(20)) for snr in (-10, 10, 30)]
    assert np.mean([losses(method, trials) for trials in cells]) < (1.6 if name == "near" else 1)


def random_line(rng, sensors, n_interferers):
    """Interferers within ±75°, at least 12° from the look and half a beamwidth from each other."""
    look = rng.uniform(-30, 30)
    while True:
        angles = np.sort(rng.uniform(-75, 75, n_interferers))
        gap = np.diff(np.sin(np.radians(angles))).min()
        if np.abs(angles - look).min() > 12 and gap > 1 / sensors:
            break
    powers = {"snr_db": rng.uniform(-5, 20), "inr_db": rng.uniform(20, 35, n_interferers).tolist()}
    sources = {"look": look, "interferers": angles.tolist(), "unit_norm": False, **powers}
    return Scene(sensors=sensors, snapshots=10 * sensors, **sources)


@pytest.mark.parametrize(
    ("sensors", "counts", "most_db"), [(range(8, 17), [2], 0.5), ([12, 16], range(3, 7), 1.6)]
)
def test_the_loss_on_random_lines(sensors, counts, most_db):
    rng, errors = np.random.default_rng(0), {"look": DirectionError(of="signal", max_deg=2)}
    scenes = [random_line(rng, int(rng.choice(sensors)), rng.choice(counts)) for _ in range(150)]
    trials = (simulate(scene, errors, 0, [index]) for index, scene in enumerate(scenes))
    assert np.mean([losses(RefinedPPBSS(), own) for own in trials]) < most_db


@pytest.mark.parametrize("hard", ["blinking interferer", "impulsive noise"])
def test_the_weighted_fit_passes_over_snapshots_that_say_little(hard):
    rng = np.random.default_rng(0)
    waves, noise = 100 * gaussian(rng, 30, 1, 200), gaussian(rng, 30, 12, 200)
    rare = rng.random((30, 1, 200)) < 0.1
    if hard == "blinking interferer":
        waves *= rare
    else:
        noise *= 1 + 30 * rare
    x = ARRAY.steering([30.04]).T @ waves + noise
    weighted, plain = (
        np.abs(RefinedPPBSS(n_interferers=1, weighted_fit=flag).steps(x, ARRAY).sectors - 30.04)
        for flag in (True, False)
    )
    assert weighted.mean() < 0.05 and plain.mean() > 4 * weighted.mean()


@pytest.mark.parametrize("told", [2, None])
def test_it_follows_moving_interferers(told):
    trials = point("scenario=moving").world.trials(range(100))
    assert losses(RefinedPPBSS(n_interferers=told), trials).mean() < 0.7

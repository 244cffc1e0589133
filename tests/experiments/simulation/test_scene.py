"""The simulator and the statistics, against their definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from support import ARRAY, gaussian, point

from experiments import simulate
from experiments.results.statistics import difference_db, mean_db
from experiments.suites.paper.diagnostics import cross_term, pearson, sample

NOMINAL = ARRAY.steering([0, 30, 50])


def draw(*overrides, runs=1000, snr_db=20):
    return point("scene.snapshots=2", *overrides, snr_db=snr_db).world.trials(range(runs))


def is_uniform(values, low, high):
    return stats.kstest(values.ravel(), "uniform", (low, high - low)).pvalue > 1e-3


def test_snapshots_have_the_true_covariance():
    trials = draw(
        "scenario=random_sv", "scene.snapshots=200000", "scene.inr_db=[3,6]", runs=1, snr_db=0
    )
    vectors, x = trials.steering[0], trials.x[0]
    expected = (vectors.T * 10 ** np.array([0, 0.3, 0.6])) @ vectors.conj() + np.eye(12)
    assert_allclose(x @ x.conj().T / 200000, expected, atol=0.02)
    assert_allclose(x @ x.T / 200000, 0, atol=0.02)


@pytest.mark.parametrize(("unit_norm", "gain_db"), [("true", 0), ("false", 10 * np.log10(12))])
def test_optimum_without_interferers_is_the_snr(unit_norm, gain_db):
    trials = draw("scene.interferers=[]", f"scene.unit_norm={unit_norm}", runs=3)
    assert_allclose(trials.optimal_db(), 20 + gain_db)


def test_true_mvdr_weights_score_the_optimum():
    trials = draw("scenario=gain_phase", runs=5)
    weights = np.linalg.solve(trials.ipnc, trials.steering[:, 0, :, None])[..., 0]
    assert_allclose(trials.sinr_db(weights), trials.optimal_db())


@pytest.mark.parametrize("scenario", ["look", "[look,gain_phase,geometry]"])
def test_direction_errors_are_drawn_once(scenario):
    errors = draw(f"scenario={scenario}").directions - [0, 30, 50]
    assert all(is_uniform(source, -4, 4) for source in errors.T)
    assert abs(np.corrcoef(errors.T)[0, 1]) < 0.1


def test_random_vector_errors():
    errors = draw("scenario=random_sv").steering - NOMINAL
    assert is_uniform(np.linalg.norm(errors, axis=-1), 0, np.sqrt(0.3))
    assert is_uniform(np.angle(errors), -np.pi, np.pi)


def test_gain_and_phase_errors_are_shared_by_the_sources():
    trials = draw("scenario=gain_phase")
    gains = trials.steering / ARRAY.steering(trials.directions)
    assert_allclose(gains[:, 0], gains[:, 2])
    assert_allclose([np.abs(gains).std(), np.angle(gains).std()], [0.05, 0.025 * np.pi], rtol=0.03)
    assert (trials.directions[:, 1:] == [30, 50]).all()
    assert is_uniform(trials.directions[:, 0], -4, 4)


def test_position_errors():
    phases = np.angle(draw("scenario=geometry").steering / NOMINAL)
    assert is_uniform(phases[:, 1] / np.pi, -0.05, 0.05)
    assert_allclose(phases[:, 2], phases[:, 1] * 2 * np.sin(np.radians(50)))


def test_soi_spares_the_interferers_and_keeps_the_signals_errors():
    everything = "scenario=[look,random_sv,gain_phase,geometry]"
    spared = draw(everything, "scenario.applies_to=soi", runs=3).steering
    assert_allclose(spared[:, 1:], np.tile(NOMINAL[1:], (3, 1, 1)))
    assert_array_equal(spared[:, 0], draw(everything, runs=3).steering[:, 0])


def test_moving_interferer_is_scored_where_it_ends():
    settings = "scenario=moving", "scene.interferers=[30]", "scene.inr_db=100", "scene.snapshots=7"
    trials = draw(*settings, runs=1, snr_db=-20)
    x = trials.x[0]
    assert_allclose(np.degrees(np.arcsin(np.angle(x[0] / x[1]) / np.pi)), range(30, 37), atol=0.01)
    assert_allclose(trials.steering[0, 1], ARRAY.steering(36))


def test_means_on_either_scale():
    values = np.array([0, 10, 20, np.nan])
    assert_allclose(mean_db(values).value, 10 * np.log10(37))
    interval = stats.t.interval(0.95, 2, 10, stats.sem(values[:3]))
    assert_allclose(mean_db(values, "db"), [10, *interval])


def test_intervals_cover_the_truth_95_times_in_100():
    rng = np.random.default_rng(0)
    shared = rng.gamma(3, size=(2000, 100))
    first, second = 10 * np.log10([shared, shared * rng.uniform(0.2, 0.8, shared.shape)])
    means = np.array([mean_db(row) for row in first]) - 10 * np.log10(3)
    gaps = np.array([*map(difference_db, first, second)]) - 10 * np.log10(2)
    for _, low, high in (means.T, gaps.T):
        assert 0.93 < ((low < 0) & (high > 0)).mean() < 0.97


def test_pearson_is_numpys_on_stacked_parts():
    first, second = gaussian(np.random.default_rng(0), 2, 5, 5)
    stacked = [np.vstack([matrix.real, matrix.imag]).T for matrix in (first, second)]
    assert_allclose(pearson(first, second), np.corrcoef(*stacked)[:5, 5:])


def test_cross_term_is_what_appendix_a_leaves_out():
    data = sample(point(), range(1))
    truth, steps = data.trials.ipnc[0], data.steps
    kept = np.linalg.norm(steps.eta * np.eye(12) - (1 - steps.rho) * truth) ** 2
    kept += np.linalg.norm(steps.rho * (steps.preprocessing[0] - truth)) ** 2
    cross, error = cross_term(data)[0]
    assert_allclose(cross, error - kept)


def test_an_error_that_spawns_generators_draws_the_same_again():
    class Spawning:
        def apply(self, sources, rng):
            sources.directions += rng.spawn(1)[0].normal()

    first, second = (simulate(scenario=Spawning(), runs=2).x for _ in range(2))
    assert (first == second).all()


@pytest.mark.parametrize(
    "scenario", ["[coherent_scattering,gain_phase]", "[moving,coupling]", "random_sv"]
)
def test_keep_norm_scales_each_vector_and_the_snapshots_follow(scenario):
    alone = f"scenario={scenario}", "scene.interferers=[]"
    free, kept = (
        draw(*alone, f"scenario.keep_norm={flag}", runs=5, snr_db=100) for flag in (False, True)
    )
    norms = np.linalg.norm(free.steering, axis=-1, keepdims=True)
    assert np.abs(norms - 1).max() > 0.02
    assert_allclose(kept.steering, free.steering / norms)
    assert_allclose(kept.x, free.x / norms, atol=50)  # The signal's amplitude is 100,000.
    every = draw(f"scenario={scenario}", "scenario.keep_norm=true", runs=5).steering
    assert_allclose(np.linalg.norm(every, axis=-1), 1)


def test_keep_norm_must_be_a_flag():
    with pytest.raises(ValueError, match=r"scenario\.keep_norm must be one of True, False"):
        draw("scenario.keep_norm=1.5")


def test_a_key_named_keep_norm_that_a_users_error_reads_stays_theirs():
    own = "scenario.errors.random_vector.max_norm=${scenario.keep_norm}"
    world = point("scenario=random_sv", own, "scenario.keep_norm=0.5").world
    assert not world.keep_norm and world.errors["random_vector"].options["max_norm"] == 0.5

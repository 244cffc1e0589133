"""Sources with any covariance: the general fit against closed forms, and the weights it gives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import angle_between, gaussian, with_covariance

from experiments import simulate
from ppbss import Auto, LinearArray, PlanarArray, SelfCalibrating
from ppbss.selfcal import covariance_fit
from ppbss.selfcal.model import bearings_of, nominal_responses, nominal_slopes
from ppbss.selfcal.subspace import split

LINE, RING = LinearArray.uniform(10), PlanarArray.ring(8, 0.6)
ANGLES, POWERS = np.array([1.5, 35, -55]), np.array([5, 400, 900])


def source_covariance(first, second):
    """The signal and two jammers, which have these correlations with it."""
    mixing = np.diag(np.sqrt(1 - np.abs([1, first, second]) ** 2)).astype(complex)
    mixing[:, 0] = 1, first, second
    mixing *= np.sqrt(POWERS)[:, None]
    return mixing @ mixing.conj().T


def covariance_of(vectors, sources):
    return np.eye(vectors.shape[1]) + vectors.T @ sources @ vectors.conj()


def waves(array):
    return nominal_responses(array, bearings_of(array, ANGLES))


def nominal_fit(covariances, rank, count, start):
    space = split(*np.linalg.eigh(covariances), rank)
    start = np.tile(start, (len(covariances), 1))
    return covariance_fit.fit_nominal(space, count, LINE, start, 0 * start, 0 * start)


@pytest.mark.parametrize(("first", "second", "rank"), [(0.6j, 0, 3), (1j, 0.5, 2), (1, -1, 1)])
def test_an_exact_covariance_gives_the_source_covariance(first, second, rank):
    sources, bearings = source_covariance(first, second), bearings_of(LINE, ANGLES)
    fit = nominal_fit(covariance_of(waves(LINE), sources)[None], rank, 1000, bearings + 0.01)
    assert_allclose(fit.bearings[0], bearings, atol=1e-4)
    assert_allclose(fit.covariance[0], sources, rtol=0.01, atol=0.2)


def test_the_jacobian_matches_finite_differences():
    space = split(*np.linalg.eigh(covariance_of(waves(LINE), source_covariance(0.7j, 0))[None]), 3)
    bearings = bearings_of(LINE, ANGLES)[None]

    def project(change):
        vectors = nominal_responses(LINE, bearings + change)
        return covariance_fit._project(vectors, np.zeros((1, 3)), space, 100)

    at, vectors = project(0), nominal_responses(LINE, bearings)
    slopes = nominal_slopes(LINE, bearings)[:, :, None] * np.eye(3)[..., None]

    def linearise(projection):
        return covariance_fit._linearise(projection._replace(scale=at.scale), vectors, slopes, 1.0)

    steps = [linearise(project(e))[0] - linearise(project(-e))[0] for e in 1e-6 * np.eye(3)]
    assert_allclose(linearise(at)[1], np.stack(steps, axis=1) / 2e-6, atol=1e-3)


def test_uncorrelated_sources_have_a_significance_of_about_one():
    rng = np.random.default_rng(0)
    x = waves(LINE).T @ (np.sqrt(POWERS)[:, None] * gaussian(rng, 300, 3, 100))
    x += gaussian(rng, 300, 10, 100)
    fit = nominal_fit(x @ x.conj().mT / 100, 3, 100, bearings_of(LINE, ANGLES))
    assert_allclose(fit.significance.mean(axis=0)[np.triu_indices(3, 1)], 1, atol=0.3)


@pytest.mark.parametrize("array", [LINE, RING], ids=["line", "ring"])
@pytest.mark.parametrize(
    ("first", "second"), [(0.5, 0), (0.9j, 0), (0.999, 0), (1, 0), (0.7, 0.9j), (1j, -1)]
)
def test_any_correlation_gives_the_optimum(array, first, second):
    vectors = waves(array)
    x = with_covariance(covariance_of(vectors, source_covariance(first, second)))
    ipnc = covariance_of(vectors[1:], np.diag(POWERS[1:]))
    w = SelfCalibrating().weights(x, array)
    assert angle_between(w, np.linalg.solve(ipnc, vectors[0])) < 0.02
    assert np.vdot(w, ipnc @ w).real < 1.05 * np.vdot(w, w).real


def test_the_sensors_are_calibrated_beside_a_correlated_jammer():
    rng = np.random.default_rng(0)
    log_gains = 0.05 * rng.normal(size=10)
    root = np.linalg.cholesky(source_covariance(0.9j, 0))
    x = (np.exp(log_gains) * waves(LINE)).T @ root @ gaussian(rng, 3, 500) + gaussian(rng, 10, 500)
    found = SelfCalibrating().calibration(x, LINE)
    assert_allclose(np.log(found.gains), log_gains - log_gains.mean(), atol=0.005)
    assert_allclose(found.directions, ANGLES[::-1], atol=0.3)
    assert found.trusted and found.wanted.tolist() == [False, False, True]


def test_the_signals_own_weak_echo_is_not_nulled():
    vectors = waves(LINE)
    vectors[0] += 0.4 * nominal_responses(LINE, np.array(-0.35))
    w = SelfCalibrating().weights(with_covariance(covariance_of(vectors, np.diag(POWERS))), LINE)
    optimum = np.linalg.solve(covariance_of(vectors[1:], np.diag(POWERS[1:])), vectors[0])
    assert angle_between(w, optimum) < 0.1


def test_three_sources_on_four_sensors():
    trials = simulate(scenario="correlated", runs=5, scene={"name": "small", "snr_db": 10})
    weights = Auto().weights(trials.x, trials.array, trials.look)
    assert (trials.optimal_db() - trials.sinr_db(weights) < 0.5).all()


def test_a_trial_does_not_depend_on_its_batch():
    scenarios = "correlated", "repeater", "none"
    x = np.concatenate(
        [
            simulate(scenario=[name, "gain_phase"], runs=2, scene={"snr_db": snr_db}).x
            for name in scenarios
            for snr_db in (0, 25)
        ]
    )
    array = LinearArray.uniform(12)
    assert_array_equal(Auto().weights(x, array), [Auto().weights(trial, array) for trial in x])

"""Scattering, wavefronts, coupling, multipath and uneven noise, against their definitions."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, stats
from support import ARRAY, COMPOSER, gaussian, point

from experiments.mismatch import (
    CoherentScattering,
    Multipath,
    MutualCoupling,
    Ray,
    Sources,
    UnevenNoise,
)
from experiments.simulation.scene import Scene, simulate

NOMINAL = ARRAY.steering([0, 30, 50])
STILL = [name for name in COMPOSER.options("scenario") if name not in ("moving", "onset")]
EVERYTHING = f"scenario=[{','.join(STILL)}]"


def draw(*overrides, runs=300, snr_db=20):
    return point("scene.snapshots=2", *overrides, snr_db=snr_db).world.trials(range(runs))


def with_error(apply, indices=range(3), **scene):
    return simulate(Scene(**scene), {"mine": SimpleNamespace(apply=apply)}, 0, indices)


def rays_of(error, runs=300):
    """Drawn on sources built from the five first fields, as a user's own test would."""
    ones = np.ones((3, 12), dtype=complex)
    sources = Sources(np.zeros(3), np.zeros(3), ones.real, ones, 0 * ones)
    for seed in range(runs):
        error.apply(sources, np.random.default_rng(seed))
    return sources.rays


def follows(values, *law):
    return stats.kstest(np.ravel(values), law[0], law[1:]).pvalue > 1e-3


def direction_of(vectors):
    return np.degrees(np.arcsin(np.angle(vectors[..., 0] / vectors[..., 1]) / np.pi))


def signal_covariance(trials, row):
    paths = trials.paths[row, 0]
    return trials.powers[0] * paths.T @ paths.conj() / len(paths)


def test_coherent_rays_add_to_the_vector_and_only_relative_ones_move_with_the_source():
    def apply(sources, rng):
        sources.rays.append(Ray(source=1, degrees=2, amplitude=1j, relative=True))
        sources.rays.append(Ray(source=1, degrees=-60, amplitude=0.3))
        sources.directions[1] += 1
        sources.drifts[1] += 6

    trials = with_error(apply, snapshots=2, snr_db=-100, inr_db=120, interferers=[30])
    first, last = ([1, 1j, 0.3] @ ARRAY.steering([at, at + 2, -60]) for at in (31, 37))
    assert_allclose(trials.steering[0, 1], last)
    for snapshot, vector in zip(trials.x[0].T, (first, last), strict=True):
        assert_allclose(snapshot / snapshot[0], vector / vector[0], atol=1e-3)


def test_coherent_scattering():
    rays = rays_of(CoherentScattering(paths=4, std_deg=2))
    assert len(rays) == 4 * 300 and all(r.source == 0 and r.relative and r.coherent for r in rays)
    assert follows([ray.degrees for ray in rays], "uniform", -(12**0.5), 2 * 12**0.5)
    assert follows(np.angle([ray.amplitude for ray in rays]), "uniform", -np.pi, 2 * np.pi)
    trials = draw("scenario=coherent_scattering", runs=1000)
    assert_allclose((np.linalg.norm(trials.steering[:, 0], axis=-1) ** 2).mean(), 5, rtol=0.1)


def test_incoherent_paths_surround_the_true_direction_and_share_its_power():
    trials = draw("scenario=[incoherent_scattering,look]")
    spread = direction_of(trials.paths[:, 0]) - trials.directions[:, :1]
    assert_allclose(spread[:, 0], 0, atol=1e-9)
    assert follows(spread[:, 1:], "norm", 0, 4)
    assert_array_equal(trials.shares[0], [[0.2] * 5, [1, 0, 0, 0, 0], [1, 0, 0, 0, 0]])


def test_each_wavefront_walks_by_itself():
    ratios = draw("scenario=wavefront").steering / NOMINAL
    steps = np.angle(ratios[..., 1:] / ratios[..., :-1])
    assert_allclose(np.abs(ratios), 1)
    assert follows(steps, "norm", 0, 0.2)
    assert abs(np.corrcoef(steps[:, 0].ravel(), steps[:, 1].ravel())[0, 1]) < 0.06


def test_coupling_is_one_symmetric_toeplitz_matrix_on_every_vector():
    plain = draw("scenario=[gain_phase,random_sv]").steering
    coupled = draw("scenario=[gain_phase,random_sv,coupling]").steering
    bands = [np.eye(12, k=k) + np.eye(12, k=-k) for k in (1, 2)]
    terms = []
    for before, after in zip(plain, coupled, strict=True):
        basis = np.transpose([(before @ band).ravel() for band in bands])
        terms.append(np.linalg.lstsq(basis, (after - before).ravel())[0])
        assert_allclose(basis @ terms[-1], (after - before).ravel(), atol=1e-12)
    assert_allclose(np.abs(terms), np.tile([0.3, 0.1], (300, 1)))
    assert follows(np.angle(terms), "uniform", -np.pi, 2 * np.pi)


def test_multipath():
    rays = rays_of(point("scenario=multipath").world.errors["multipath"].build())
    assert np.bincount([ray.source for ray in rays]).tolist() == [600] * 3
    assert_allclose(np.abs([ray.amplitude for ray in rays]), 0.3)
    assert follows([ray.degrees for ray in rays], "uniform", -80, 160)
    assert all(ray.coherent and not ray.relative for ray in rays)


def test_uneven_noise_enters_the_optimum():
    trials = draw("scenario=uneven_noise", "scene.interferers=[]")
    assert follows(10 * np.log10(trials.noise), "uniform", -3, 6)
    assert_allclose(trials.optimal_db(), 20 + 10 * np.log10((1 / trials.noise).mean(axis=-1)))


@pytest.mark.parametrize("waveform", ["gaussian", "qpsk"])
def test_together_the_snapshots_have_the_covariance_that_is_scored(waveform):
    settings = "scene.snapshots=100000", "scene.inr_db=[3,6]", f"scene.waveform={waveform}"
    # These put in the snapshots what the score leaves out, by their definitions.
    settings += tuple(f"~scenario.errors.{e}" for e in ("impulsive", "repeater", "correlated"))
    trials = draw(EVERYTHING, *settings, runs=1, snr_db=10)
    x = trials.x[0]
    expected = signal_covariance(trials, 0) + trials.ipnc[0]
    ratios = linalg.eigvalsh(x @ x.conj().T / 100000, expected)
    assert_allclose(ratios, 1, atol=0.03)


def test_together_the_optimum_is_the_leading_generalised_eigenvalue():
    trials = draw(EVERYTHING, runs=1)
    signal, rest = signal_covariance(trials, 0), trials.ipnc[0]
    values, vectors = linalg.eigh(signal, rest)
    assert values[-2] > 1e-3 * values[-1]
    assert_allclose(trials.optimal_db(), 10 * np.log10(values[-1]))
    assert_allclose(trials.sinr_db(vectors[:, -1]), trials.optimal_db())
    w = gaussian(np.random.default_rng(0), 12)
    expected = (w.conj() @ signal @ w).real / (w.conj() @ rest @ w).real
    assert_allclose(trials.sinr_db(w), 10 * np.log10(expected))


def test_soi_spares_the_interferers_of_every_error_but_not_the_sensors_of_their_noise():
    spared, hit = (draw(EVERYTHING, f"scenario.applies_to={to}", runs=3) for to in ("soi", "all"))
    assert_allclose(spared.steering[:, 1:], np.tile(NOMINAL[1:], (3, 1, 1)))
    assert_array_equal(spared.paths[:, 0], hit.paths[:, 0])
    assert_array_equal(spared.noise, hit.noise)


def test_a_drift_of_almost_nothing_changes_almost_nothing():
    moving = f"scenario=[{','.join(STILL)},moving]", "scenario.errors.drift.degrees=1e-9"
    assert_allclose(draw(*moving, runs=3).x, draw(EVERYTHING, runs=3).x, atol=1e-6)


def test_a_trial_does_not_depend_on_how_many_paths_its_neighbours_have():
    def apply(sources, rng):
        for source in rng.integers(3, size=rng.integers(5)):
            sources.rays.append(Ray(source=source, degrees=3, relative=True, coherent=False))

    batch = with_error(apply, range(8))
    assert np.unique(batch.shares[:, 0, 0]).size > 1
    for index in range(8):
        alone = with_error(apply, [index])
        assert_array_equal(alone.x[0], batch.x[index])
        assert_allclose(alone.optimal_db(), batch.optimal_db()[index])
        assert_allclose(alone.sinr_db(NOMINAL[0]), batch.sinr_db(NOMINAL[0])[index])


@pytest.mark.parametrize(
    ("field", "value"),
    [("noise", 0), ("noise", np.nan), ("rays", [Ray(source=3, degrees=0)]), ("couplings", [[1]])],
)
def test_a_users_faulty_field_is_named(field, value):
    with pytest.raises(ValueError, match=rf"sources\.{field}"):
        with_error(lambda sources, rng: setattr(sources, field, value))


@pytest.mark.parametrize(
    ("error", "options", "message"),
    [
        (CoherentScattering, {"paths": 10**9, "std_deg": 2}, "paths must be .* at most 100"),
        (MutualCoupling, {"magnitudes": 0.3}, "must be a list"),
        (Multipath, {"echoes": 1.5, "amplitude": 1, "max_deg": 80}, "echoes must be a whole"),
        (UnevenNoise, {"max_db": -1}, "max_db must be"),
    ],
)
def test_bad_options_are_refused(error, options, message):
    with pytest.raises(ValueError, match=message):
        error(**options)


def test_weights_are_taken_as_a_notebook_holds_them():
    trials = draw(runs=3)
    w = trials.array.steering(trials.look)
    rows = np.tile(w, (3, 1))
    for form in (w, w[:, None], w[None], rows.tolist(), rows[..., None], 1e200 * rows, [1] * 12):
        assert_allclose(trials.sinr_db(form), trials.sinr_db(rows))
    assert np.isnan(trials.sinr_db([w, 0 * w, w + np.inf])).tolist() == [False, True, True]
    for wrong, message in [(rows.T, "transpose"), (rows[:2], r"not \(2, 12\)"), (print, "no such")]:
        with pytest.raises(ValueError, match=rf"shape \(3, 12\).*{message}"):
            trials.sinr_db(wrong)

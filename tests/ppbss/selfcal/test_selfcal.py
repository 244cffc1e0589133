"""The self-calibrating beamformer: its derivatives, what it recovers, and awkward data."""

import numpy as np
import pytest
from support import ARRAY, angle_between, covariance_of, gaussian, snapshots, with_covariance

from ppbss import DataWarning, LinearArray, PlanarArray, SelfCalibrating
from ppbss.detection import count_sources
from ppbss.selfcal import estimate
from ppbss.selfcal.model import linearised_responses, responses
from ppbss.selfcal.residuals import linearise
from ppbss.selfcal.subspace import background, merged, missed, split

UNEVEN = LinearArray([0, 0.4, 1.1, 1.5, 2.3, 2.75, 3.2, 4.1, 4.5, 5.2])
RING = PlanarArray.ring(8, 0.6)
METHOD = SelfCalibrating()


def observable(errors, array):
    """Log-gains, phases and shifts (3, L) without the parts that no line array can see."""
    if array.all_round:
        return errors - errors.mean(axis=1, keepdims=True)
    result = errors.copy()
    for row, degree in zip(result, (0, 1, 1), strict=True):
        row -= np.polyval(np.polyfit(array.positions, row, degree), array.positions)
    return result


def planted(rng, array):
    sizes = [[0.08], [0.1], [0.025], [0.025]][: 3 + array.all_round]
    return rng.normal(size=(len(sizes), array.n_sensors)) * sizes


def true_vectors(array, errors, angles):
    path = np.outer(np.sin(np.radians(angles)), array.positions + errors[2])
    return np.exp(errors[0] + 1j * errors[1] - 2j * np.pi * path)


def receive(rng, vectors, powers_db, count, noise=None):
    """Snapshots, and the loss in dB of weights for the first source."""
    size = vectors.shape[1]
    noise = np.eye(size) if noise is None else noise
    powers = 10 ** (np.array(powers_db) / 10)
    x = vectors.T @ (np.sqrt(powers)[:, None] * gaussian(rng, len(vectors), count))
    x += np.linalg.cholesky(noise) @ gaussian(rng, size, count)
    ipnc = noise + (vectors[1:].T * powers[1:]) @ vectors[1:].conj()
    best = np.vdot(vectors[0], np.linalg.solve(ipnc, vectors[0])).real

    def loss_db(w):
        return 10 * np.log10(best * np.vdot(w, ipnc @ w).real / abs(np.vdot(w, vectors[0])) ** 2)

    return x, loss_db


def subspace_of(covariance, n_sources):
    return split(*np.linalg.eigh(covariance[None]), n_sources)


def central_difference(function, size, step=1e-6):
    columns = [(function(step * e) - function(-step * e)) / (2 * step) for e in np.eye(size)]
    return np.stack(columns, axis=-1)


@pytest.mark.parametrize("coupled", [False, True])
@pytest.mark.parametrize("array", [ARRAY, UNEVEN, RING])
def test_jacobians_match_finite_differences(array, coupled):
    rng = np.random.default_rng(0)
    size = (3 + array.all_round) * array.n_sensors
    space = subspace_of(covariance_of([0, 25, -50], [10, 100, 30], array), 3)
    errors = np.append(planted(rng, array), 0.1 * coupled * rng.normal(size=6))[None]
    sines = np.array([[0.02, 0.4, -0.8]])
    own = 0.1 * gaussian(rng, 1, 3, 3)

    def moved(step):
        change = np.zeros(errors.size)
        change[: step.size - 3] = step[:-3]
        change[:size] = observable(change[:size].reshape(-1, array.n_sensors), array).ravel()
        return errors + change, sines + step[-3:]

    def shared(field):
        return lambda step: getattr(linearise(space, 50, array, *moved(step), own, coupled), field)

    def by_own(step):
        changed = own + step.view(complex).reshape(own.shape)
        return linearise(space, 50, array, errors, sines, changed, coupled).pairs

    at = linearise(space, 50, array, errors, sines, own, coupled)
    for jacobian, function in [
        (
            linearised_responses(array, errors, sines, coupled)[1].mT,
            lambda step: responses(array, *moved(step)),
        ),
        (at.outside_jacobian.mT, shared("outside")),
        (at.pair_jacobian, shared("pairs")),
        (at.own_jacobian, by_own),
    ]:
        expected = central_difference(function, jacobian.shape[-1])
        np.testing.assert_allclose(jacobian, expected, atol=1e-7 * np.abs(expected).max())


def test_residuals_have_the_variance_that_the_fit_assumes():
    rng = np.random.default_rng(0)
    trials, count, angles = 1500, 200, [0, 25]
    vectors = true_vectors(ARRAY, np.zeros((3, 12)), angles)
    x = vectors.T @ (np.array([[0.7], [10]]) * gaussian(rng, trials, 2, count))
    x += gaussian(rng, trials, 12, count)
    space = split(*np.linalg.eigh(x @ x.conj().mT / count), 2)
    sines = np.tile(np.sin(np.radians(angles)), (trials, 1))
    at = linearise(space, count, ARRAY, np.zeros((trials, 42)), sines, np.zeros((trials, 2, 2)))
    outside = np.mean(abs(at.outside) ** 2 / at.variance[..., None], axis=(0, 2))
    pairs = np.mean(abs(at.pairs[:, 0]) ** 2 / (count * at.variance.prod(axis=-1)))
    np.testing.assert_allclose([*outside, pairs], 1, rtol=0.1)


@pytest.mark.parametrize("array", [ARRAY, UNEVEN])
@pytest.mark.parametrize("seed", range(3))
def test_recovers_planted_errors_up_to_the_ambiguities(array, seed):
    rng = np.random.default_rng(seed)
    errors, angles, powers_db = planted(rng, array), [-41, 20, 58, 2], [35, 30, 25, 20]
    x, _ = receive(rng, true_vectors(array, errors, angles), powers_db, 5000)
    found = METHOD.calibration(x, array)

    estimate = np.array([np.log(found.gains), np.radians(found.phases_deg), found.shifts])
    visible = observable(errors, array)
    assert (np.std(estimate - visible, axis=1) < 0.1 * np.std(visible, axis=1)).all()
    np.testing.assert_allclose(estimate, observable(estimate, array), atol=1e-6)
    # The slopes of the phases and shifts show up in the directions instead.
    tilt, stretch = (np.polyfit(array.positions, row, 1)[0] for row in errors[1:])
    sines = np.sin(np.radians(angles)) * (1 + stretch) - tilt / (2 * np.pi)
    np.testing.assert_allclose(found.directions, np.degrees(np.arcsin(sines)), atol=0.1)
    np.testing.assert_allclose(found.powers_db, powers_db, atol=0.7)
    assert found.wanted.tolist() == [False, False, False, True]
    assert found.trusted


def test_an_exact_covariance_gives_the_optimum_and_no_errors():
    x = with_covariance(covariance_of([3, 30, 50], [100, 1000, 2000]))
    optimum = np.linalg.solve(covariance_of([30, 50], [1000, 2000]), ARRAY.steering(3))
    assert angle_between(METHOD.weights(x, ARRAY), optimum) < 1e-3
    found = METHOD.calibration(x, ARRAY)
    np.testing.assert_allclose(found.directions, [50, 30, 3], atol=0.01)
    np.testing.assert_allclose(found.gains, 1, atol=1e-3)


def test_read_out_keeps_leading_axes_and_pads():
    scenes = [((0, 30), (20, 30)), ((40,), (30,)), ((), ())]
    x = np.stack([snapshots(angles=angles, powers_db=powers) for angles, powers in scenes])
    found = METHOD.calibration(x[None], ARRAY)
    expected = [[[30, 0], [40, np.nan], [np.nan, np.nan]]]
    np.testing.assert_allclose(found.directions, expected, atol=0.5)
    assert found.wanted.tolist() == [[[False, True], [False, False], [False, False]]]
    assert found.shifts.shape == (1, 3, 12)
    assert found.trusted.shape == (1, 3)


@pytest.mark.parametrize("snr_db", [-5, 10, 30])
@pytest.mark.parametrize(
    ("array", "look", "angles"),
    [
        (UNEVEN, -15, [-12, 12, 33]),
        (LinearArray(UNEVEN.positions[::-1] - 7), 0, [2, -25, -45]),
        (LinearArray.uniform(32), 40, [37, 10, -8, 60]),
    ],
)
def test_other_arrays_and_look_directions(array, look, angles, snr_db):
    rng = np.random.default_rng(1)
    losses = []
    for _ in range(5):
        vectors = true_vectors(array, planted(rng, array), angles)
        x, loss_db = receive(rng, vectors, [snr_db] + [30] * (len(angles) - 1), 400)
        losses.append(loss_db(METHOD.weights(x, array, look)))
    assert np.mean(losses) < 0.5


def test_shifted_sensors_tell_a_source_from_its_alias():
    rng = np.random.default_rng(0)
    array, angles = LinearArray.uniform(10, spacing=0.94), [55, 15, -25, 1]
    vectors = true_vectors(array, planted(rng, array), angles)
    x, _ = receive(rng, vectors, [35, 30, 25, 20], 500)
    with pytest.warns(DataWarning, match="aliasing"):
        found = METHOD.calibration(x, array)
    np.testing.assert_allclose(found.directions, angles, atol=1.5)


def test_a_wanted_signal_found_at_its_alias_is_not_nulled():
    array = LinearArray([0, 1, 2, 4, 5, 7])
    with pytest.warns(DataWarning, match="aliasing"):
        w = METHOD.weights(snapshots(array=array, angles=[2], powers_db=[30]), array)
    assert abs(np.vdot(w, array.steering(2))) > 0.95 * np.linalg.norm(w)


def test_the_sector_decides_what_is_wanted():
    x = snapshots(angles=(9, 40), powers_db=(30, 30))
    narrow, wide = (
        abs(np.vdot(SelfCalibrating(sector_deg=half).weights(x, ARRAY), ARRAY.steering(9)))
        for half in (4, 10)
    )
    assert narrow < 0.01
    assert wide == pytest.approx(1, abs=0.01)
    with pytest.raises(ValueError, match="sector_deg"):
        SelfCalibrating(sector_deg=0)


def test_weights_depend_on_neither_batch_nor_chunks_nor_scale(monkeypatch):
    rng = np.random.default_rng(0)
    trials = []
    for trial in range(12):
        vectors = true_vectors(ARRAY, planted(rng, ARRAY), [1, 30, 50, -40][: 1 + trial % 4])
        vectors += 0.2 * (trial % 3 == 0) * gaussian(rng, *vectors.shape)
        trials.append(receive(rng, vectors, [5 * trial - 30, 30, 30, 20][: len(vectors)], 60)[0])
    x = np.stack(trials)
    together = METHOD.weights(x, ARRAY)
    np.testing.assert_allclose(METHOD.weights(3e-9 * x, ARRAY), together, atol=1e-6)
    np.testing.assert_array_equal([METHOD.weights(trial, ARRAY) for trial in x], together)
    monkeypatch.setattr(estimate, "CHUNK_ENTRIES", 1)
    np.testing.assert_array_equal(METHOD.weights(x, ARRAY), together)


@pytest.mark.parametrize("count", [12, 13, 20, 1000])
def test_noise_is_not_counted_even_with_as_many_snapshots_as_sensors(count):
    x = np.stack([snapshots(seed, count=count, powers_db=(20, 30, 30)) for seed in range(200)])
    n_sources, noise = count_sources(np.linalg.eigvalsh(x @ x.conj().mT / count), count)
    assert np.mean(n_sources == 3) > 0.97
    assert np.mean(noise) == pytest.approx(1, abs=0.05)


def test_sources_that_are_not_fitted_stay_in_the_covariance():
    covariance = covariance_of([10, 40], [100, 1000])
    values, vectors = np.linalg.eigh(covariance[None])
    weaker = vectors[0, :, -2]
    rest = background(values, vectors, 1, 10_000)[0]
    assert np.vdot(weaker, rest @ weaker).real == pytest.approx(values[0, -2], rel=0.01)

    space = split(values, vectors, 2)
    both, twice = ARRAY.steering([[10, 40]]), ARRAY.steering([[40, 40]])
    assert not merged(both, space).any()
    assert not missed(both, space).any()
    assert merged(twice, space)[0, 0, 1]
    np.testing.assert_allclose(missed(twice, space)[0] + np.eye(12), covariance_of([10], [100]))


def test_a_small_array_that_the_model_does_not_suit_still_nulls():
    """As in real recordings: very unequal gains, and an interferer that fills two dimensions."""
    rng = np.random.default_rng(0)
    array = LinearArray.uniform(4)
    errors = np.log([[1, 1.4, 1.2, 0.4], [1] * 4, [1] * 4])
    excess, trusted = [], []
    for _ in range(20):
        vectors = np.vstack([true_vectors(array, errors, [0, 25]), gaussian(rng, 2, 4)])
        x, loss_db = receive(rng, vectors, [0, 30, 20, 10], 200)
        smi = np.linalg.solve(x @ x.conj().T, array.steering(0))
        excess.append(loss_db(METHOD.weights(x, array)) - loss_db(smi))
        trusted.append(METHOD.calibration(x, array).trusted)
    assert np.mean(trusted) < 0.5
    # The signal is weak, so SMI is near its best. Guarding a strong one has this price.
    assert np.median(excess) < 2


def test_coloured_noise_does_not_make_it_null_the_wanted_signal():
    rng = np.random.default_rng(0)
    noise = 0.7 ** abs(np.subtract.outer(np.arange(12), np.arange(12)))
    losses = []
    for _ in range(5):
        vectors = true_vectors(ARRAY, planted(rng, ARRAY), [2, 30, 50])
        x, loss_db = receive(rng, vectors, [10, 30, 30], 2000, noise)
        losses.append(loss_db(METHOD.weights(x, ARRAY)))
    assert np.median(losses) < 3


@pytest.mark.parametrize("array", [ARRAY, RING])
def test_recovers_planted_coupling(array):
    rng = np.random.default_rng(0)
    first, second = 0.3 * np.exp(1j), 0.1 * np.exp(-2j)
    apart = abs(np.subtract.outer(*2 * [np.arange(array.n_sensors)]))
    apart = np.minimum(apart, 8 - apart) if array is RING else apart
    coupling = (apart == 0) + first * (apart == 1) + second * (apart == 2)
    vectors = array.steering([2, 40, -55]) @ coupling
    x, loss_db = receive(rng, vectors, [30, 40, 40], 2000)
    np.testing.assert_allclose(METHOD.calibration(x, array).coupling, [first, second, 0], atol=0.02)
    assert loss_db(METHOD.weights(x, array)) < 0.1
    assert not METHOD.calibration(snapshots(array=array), array).coupling.any()


@pytest.mark.parametrize("look", [0, 100, 179, -178])
def test_a_ring_is_calibrated_all_round(look):
    rng = np.random.default_rng(0)
    errors, angles = planted(rng, RING), look + np.array([3, 70, -150])
    vectors = np.exp(errors[0] + 1j * errors[1]) * RING.steering(angles)
    x, loss_db = receive(rng, vectors, [25, 40, 35], 2000)
    found = METHOD.calibration(x, RING, look)
    assert abs(RING.difference(found.directions[found.wanted], look + 3)) < 1.5
    assert np.corrcoef(found.gains, np.exp(errors[0]))[0, 1] > 0.99
    assert found.shifts.shape == (8, 2) and abs(found.directions).max() <= 180
    assert found.trusted and loss_db(METHOD.weights(x, RING, look)) < 0.1

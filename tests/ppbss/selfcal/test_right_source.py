"""`auto` and `selfcal` keep the wanted source, whatever lies beside it or copies it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import gaussian, with_covariance

from experiments import simulate
from experiments.suites import families
from ppbss import Auto, LinearArray, PlanarArray, SelfCalibrating
from ppbss.linalg import unit
from ppbss.observation import measure
from ppbss.selfcal.impulses import without_impulses
from ppbss.selfcal.trust import worst_gain

ours = pytest.mark.parametrize("method", [SelfCalibrating(), Auto()], ids=["selfcal", "auto"])


def scene(array, angles, powers_db, copy=False, count=4000):
    """Snapshots, and the loss in dB of weights for the first source. Powers are per sensor."""
    rng = np.random.default_rng(0)
    vectors = array.steering(angles).T * np.sqrt(array.n_sensors * 10 ** (np.array(powers_db) / 10))
    waves = gaussian(rng, len(angles), count)
    if copy:
        waves[1] = 1j * waves[0]
    wanted, ipnc = vectors[:, 0], np.eye(array.n_sensors) + vectors[:, 1:] @ vectors[:, 1:].conj().T
    best = np.vdot(wanted, np.linalg.solve(ipnc, wanted)).real

    def loss_db(w):
        return 10 * np.log10(best * np.vdot(w, ipnc @ w).real / abs(np.vdot(w, wanted)) ** 2)

    return vectors @ waves + gaussian(rng, array.n_sensors, count), loss_db


@ours
@pytest.mark.parametrize(
    ("array", "angles", "powers_db", "copy"),
    [
        (LinearArray.uniform(10), [45, 30, 50], [-5, 25, 25], False),
        (LinearArray.uniform(64), [0, 3], [0, 25], False),
        (LinearArray.uniform(16), [0, 20], [0, 10], True),
        (LinearArray.uniform(8), [40, 47, -15], [30, 30, 30], True),
        (PlanarArray.ring(8, 0.6), [0, 75, -130], [10, 30, 30], True),
    ],
    ids=["near", "long", "repeater", "near repeater", "repeater on a ring"],
)
def test_textbook_scenes(method, array, angles, powers_db, copy):
    x, loss_db = scene(array, angles, powers_db, copy)
    assert loss_db(method.weights(x, array, angles[0])) < 1


@pytest.mark.parametrize(
    ("family", "runs", "limit"),
    [
        *[("far", 10, 0.4), ("near", 25, 2.5), ("long", 4, 1), ("repeater", 12, 1)],
        *[("pulsed", 12, 0.5), ("correlated", 12, 0.5), ("correlated_gains", 12, 1)],
    ],
)
def test_the_families_of_random_scenes(family, runs, limit):
    table = families.summarise(families.losses(family, runs, 0, {"auto": Auto()}))
    assert table["mean_db"][family, "auto"] < limit


def test_the_command_for_the_families(ppbss):
    status, output, _ = ppbss("scenes", "--families", "near", "--methods", "das,auto", "--runs", 3)
    loss = {line.split()[-4]: float(line.split()[-3]) for line in output.splitlines()[2:]}
    assert status == 0 and loss["das"] > 10 > loss["auto"]
    assert "repeater" in ppbss("scenes", "--families", "nigh")[2]
    assert "leave out" in ppbss("scenes", "--families", "far", "--snapshots", 5)[2]


def test_a_copy_is_listed_and_its_structure_does_not_let_it_back_in():
    settings = {"snr_db": 10, "waveform": "qpsk", "unit_norm": False, "inr_db": [15, 30]}
    trials = simulate(scenario="repeater", runs=4, scene=settings)
    found = SelfCalibrating().calibration(trials.x, trials.array)
    assert_allclose(found.directions, [[50, 30, 0]] * 4, atol=0.3)
    assert_allclose(found.powers_db, [[30, 15, 10]] * 4, atol=1.5)
    assert found.wanted.tolist() == [[False, False, True]] * 4
    weights = Auto().weights(trials.x, trials.array)
    assert (trials.optimal_db() - trials.sinr_db(weights) < 1).all()
    assert_array_equal(weights, [Auto().weights(x, trials.array) for x in trials.x])


@ours
@pytest.mark.parametrize("sine", [1.0, 1.03, 1.1])
def test_a_lone_source_at_or_past_endfire_is_kept(method, sine):
    rng, array = np.random.default_rng(0), LinearArray.uniform(16, 0.25)
    vector = unit(np.exp(2j * np.pi * sine * array.positions))
    x = 30 * np.outer(vector, gaussian(rng, 300)) + gaussian(rng, 16, 300)
    assert abs(np.vdot(unit(method.weights(x, array, -86)), vector)) > 0.99


@ours
def test_a_signal_just_outside_the_sector_is_still_kept(method):
    array = LinearArray.uniform(12)
    x, loss_db = scene(array, [5, 30, 50], [10, 20, 20])
    assert loss_db(method.weights(x, array, 0)) < 0.2


@ours
@pytest.mark.parametrize(
    ("array", "angles"),
    [
        (LinearArray.uniform(12), [0, 30, 50]),
        (LinearArray.uniform(4), [0, -40, 25]),
        (PlanarArray.ring(8, 0.6), [0, 75, -130]),
    ],
)
@pytest.mark.parametrize("dtype", [np.complex64, complex])
def test_interferers_70_db_up_are_nulled_to_below_the_noise(method, array, angles, dtype):
    x, loss_db = scene(array, angles, [10, 80, 80], count=200)
    w = unit(method.weights(x.astype(dtype), array))
    assert (1e8 * array.n_sensors * abs(array.steering(angles[1:]) @ w.conj()) ** 2 < 0.5).all()
    assert loss_db(w) < 1


def test_the_worst_gain_is_reached_and_never_undercut():
    rng, error = np.random.default_rng(0), 0.05
    fitted = unit(gaussian(rng, 6))

    def across(vectors):
        return unit(vectors - np.vecdot(fitted, vectors)[..., None] * fitted)

    side = across(gaussian(rng, 6))
    w = fitted + 2 * side
    ways = np.vstack([-side, across(gaussian(rng, 500, 6))])
    gains = abs((np.sqrt(1 - error) * fitted + np.sqrt(error) * ways) @ w.conj())
    assert gains.min() == pytest.approx(worst_gain(w[None], np.array([error]))[0])


def test_a_near_null_is_trusted_only_on_a_well_known_array():
    array, rng = LinearArray.uniform(8), np.random.default_rng(0)
    trusted = []
    for size in (0, 0.3):
        vectors = array.steering([0, 6]) + size * unit(gaussian(rng, 2, 8))
        x = with_covariance(np.eye(8) + (vectors.T * [100, 1000]) @ vectors.conj())
        trusted.append(bool(SelfCalibrating().calibration(x, array).trusted))
    assert trusted == [True, False]


@ours
def test_impulsive_noise_does_not_hide_a_near_jammer(method):
    trials = simulate(scenario="impulsive", runs=5, scene={"name": "near", "snr_db": 10})
    weights = method.weights(trials.x, trials.array, trials.look)
    assert np.median(trials.optimal_db() - trials.sinr_db(weights)) < 1


def test_only_impulses_are_replaced_and_the_callers_data_stay():
    rng, array = np.random.default_rng(0), LinearArray.uniform(8)
    x = np.tile(scene(array, [0, 30], [10, 20], count=300)[0], (6, 1, 1))
    times = [0, 40, 41, 170, 260]
    x[1][:, times] += 30 * gaussian(rng, 8, 5)
    x[2][:, times] += 100 * np.outer(array.steering(-50), gaussian(rng, 5))  # a pulsed jammer
    x[3][:, 100:108] += 30 * gaussian(rng, 8, 8)  # a burst
    # Impulses beside three jammers: one with a single pulse, and two whose pulses coincide once.
    x[4][:, times] += 30 * gaussian(rng, 8, 5)
    for angle, pulses in (-50, [10]), (60, [70, 120]), (-20, [120, 200]):
        x[4][:, pulses] += 100 * array.steering(angle)[:, None]
    for pulses in [10, 70], [120, 200]:  # Two jammers that are no plane waves.
        x[5][:, pulses] += 30 * gaussian(rng, 8, 1)
    before = x.copy()
    changed = (without_impulses(measure(x)[0], array).x != before).any(axis=1)
    assert [np.flatnonzero(row).tolist() for row in changed] == [[], times, [], [], times, []]
    assert_array_equal(x, before)

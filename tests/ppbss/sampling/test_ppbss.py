"""PPBSS, step by step, and the two abilities that the paper claims without a test."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ARRAY, angle_between, loss_db, point, snapshots

from ppbss import PPBSS, LinearArray
from ppbss.sampling.sectors import sectors

UNTOLD = [
    "method.ppbss.n_interferers=null",
    "method.est.n_interferers=null",
    "method.urglq.directions=null",
]


def plain_ppbss(x, array, coarse, match_trace):
    """The paper's equations, one loop at a time, from given coarse directions."""
    size, count = x.shape
    covariance = x @ x.conj().T / count
    matrix = np.zeros((size, size), dtype=complex)
    for centre in coarse:
        scan = centre + 0.1 * np.arange(-50, 51)
        estimates = [scan[np.abs(array.steering(scan) @ s.conj()).argmax()] for s in x.T]
        track = np.polyval(np.polyfit(range(count), estimates, 2), range(count))
        width = max(math.ceil(np.ptp(track) / 0.2), 1)
        first = math.ceil(math.ceil((track.max() + track.min()) / 2 / 0.2) - width / 2)
        for index in range(first, first + width):
            a = array.steering(0.2 * (index - 1))
            matrix += np.outer(a, a.conj())
    if match_trace:
        matrix *= np.trace(covariance) / np.trace(matrix)
    mu = np.trace(covariance).real / size
    zeta = (np.linalg.norm(x, axis=0) ** 4).sum() / count**2 - np.linalg.norm(
        covariance
    ) ** 2 / count
    eta = min(zeta * mu / np.linalg.norm(matrix - mu * np.eye(size)) ** 2, mu)
    ipnc = eta * np.eye(size) + (1 - eta / mu) * matrix
    predictor = np.linalg.inv(covariance)[:, 0]
    vectors = array.steering(np.linspace(-4, 4, 12))
    signal = sum(np.outer(a, a.conj()) / abs(np.vdot(a, predictor)) ** 2 for a in vectors)
    return np.linalg.solve(ipnc, np.linalg.eigh(signal)[1][:, -1])


@pytest.mark.parametrize("match_trace", [True, False])
@pytest.mark.parametrize("array", [ARRAY, LinearArray(ARRAY.positions + 0.1 * np.cos(range(12)))])
def test_weights_equal_a_plain_transcription(array, match_trace):
    method = PPBSS(n_interferers=2, match_trace=match_trace, tolerance=1e-7)
    for seed in range(3):
        x = snapshots(seed, array, angles=(2, 31, 48))
        expected = plain_ppbss(x, array, method.steps(x, array, 0).coarse_directions, match_trace)
        assert angle_between(method.weights(x, array, 0), expected) < 1e-6


@pytest.mark.parametrize(("coarse", "used"), [("average", 100), ("first", 1)])
def test_coarse_direction_is_the_peak_of_the_padded_dft(coarse, used):
    x = snapshots(angles=(0, 33), powers_db=(0, 20))
    power = (np.abs(np.fft.ifft(x[:, :used], 2**14, axis=0)) ** 2).mean(axis=1)
    expected = np.degrees(np.arcsin(2 * np.fft.fftfreq(2**14)[power.argmax()]))
    steps = PPBSS(n_interferers=1, coarse=coarse).steps(x, ARRAY, 0)
    assert_allclose(steps.coarse_directions, [expected], atol=0.06)


def test_sectors_follow_the_papers_formulas():
    tracks = np.array([[[29.5, 30.0, 30.55], [-40, -40, -40]]])
    assert_allclose(sectors(tracks, 0.2), [[[29.4, 30.4], [-40.2, -40.2]]])


def test_steps_agree_with_each_other():
    x = np.stack([snapshots(), snapshots(angles=(0, -40), powers_db=(10, 30))])
    steps = PPBSS().steps(x, ARRAY, 0)
    assert steps.n_interferers.tolist() == [2, 1]
    assert np.isnan(steps.tracks[1, 1]).all()
    assert_allclose(
        steps.ipnc[0], steps.eta[0] * np.eye(12) + steps.rho[0] * steps.preprocessing[0]
    )
    assert_allclose(np.vecdot(steps.weights, steps.steering), 1)
    assert_allclose(steps.weights, PPBSS().weights(x, ARRAY, 0))


def test_the_printed_form_depends_on_the_units_of_the_data():
    x, printed = snapshots(), PPBSS(match_trace=False)
    assert angle_between(printed.weights(x, ARRAY, 0), printed.weights(x / 100, ARRAY, 0)) > 0.01


@pytest.mark.parametrize("count", range(5))
@pytest.mark.parametrize("layout", [[30, 50, -25, -45], [-20, 40, -55, 20]])
def test_it_finds_the_number_of_interferers(layout, count):
    at = point(f"scene.interferers={layout[:count]}", *UNTOLD, snr_db=10)
    trials = at.world.trials(range(200))
    assert (PPBSS().steps(trials.x, ARRAY, 0).n_interferers == count).mean() > 0.97
    assert loss_db(at, "ppbss", trials) < 1.5


@pytest.mark.parametrize("count", [12, 13, 15])
def test_the_count_holds_with_about_as_many_snapshots_as_sensors(count):
    x = point(f"scene.snapshots={count}", snr_db=10).world.trials(range(200)).x
    assert (PPBSS().steps(x, ARRAY, 0).n_interferers == 2).mean() > 0.9


@pytest.mark.parametrize("name", ["est", "urglq"])
def test_baselines_lose_nothing_by_not_being_told(name):
    told, untold = point(snr_db=10), point(*UNTOLD, snr_db=10)
    trials = told.world.trials(range(200))
    assert loss_db(untold, name, trials) < loss_db(told, name, trials) + 0.1


@pytest.mark.parametrize("snr_db", [-20, 10, 20, 40])
def test_it_follows_moving_interferers_without_counting_them_twice(snr_db):
    at = point("scenario=moving", *UNTOLD, snr_db=snr_db)
    trials = at.world.trials(range(200))
    assert (PPBSS().steps(trials.x, ARRAY, 0).n_interferers == 2).mean() > 0.97
    assert loss_db(at, "ppbss", trials) < 1.5

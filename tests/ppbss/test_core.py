"""The array model and the shared estimators, against closed forms and plain loops."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import find_peaks
from support import ARRAY, ENVIRONMENT, gaussian, snapshots

import ppbss
from ppbss import LinearArray
from ppbss.bounds import direction_bound
from ppbss.linalg import mvdr
from ppbss.observation import measure
from ppbss.shrinkage import shrinkage
from ppbss.spectra import grid, highest_peaks

UNEVEN = LinearArray([0.3, 0.7, 1.1, 1.65, 2.0, 2.6])


def test_steering_vector_at_30_degrees_turns_a_quarter_at_each_sensor():
    assert_allclose(LinearArray.uniform(4).steering(30), np.array([1, -1j, -1, 1j]) / 2, atol=1e-15)


def test_array_is_an_immutable_value():
    assert LinearArray([0, 0.5, 1]) == LinearArray.uniform(3)
    assert (ARRAY.spacing, UNEVEN.spacing) == (0.5, None)
    with pytest.raises(ValueError, match="read-only"):
        ARRAY.positions[0] = 1


@pytest.mark.parametrize("positions", [[], [0], [0, 0], [0, np.nan], [[0, 1]], ["a", "b"], [0, 1j]])
def test_bad_positions_are_refused(positions):
    with pytest.raises(ValueError, match="position"):
        LinearArray(positions)


@pytest.mark.parametrize("array", [ARRAY, UNEVEN, LinearArray([3, 2.6, 2.2, 1.8])])
def test_fast_spectra_equal_plain_loops(array):
    data, _ = measure(snapshots(array=array)[None])
    scan, inverse = grid(array, points=61), data.inverse[0]
    vectors = [array.steering(angle) for angle in scan.angles]
    capon = [1 / (a.conj() @ inverse @ a).real for a in vectors]
    entropy = [abs(inverse[0, 0] / (a.conj() @ inverse[:, 0])) ** 2 for a in vectors]
    total = sum(power * np.outer(a, a.conj()) for power, a in zip(capon, vectors, strict=True))
    assert_allclose(scan.capon(data.inverse)[0], capon, rtol=1e-9)
    assert_allclose(scan.max_entropy(data.inverse)[0], entropy, rtol=1e-9)
    assert_allclose(scan.outer_sum(np.array([capon]))[0], total, rtol=1e-9)


def test_peaks_are_scipys_highest():
    spectra = np.random.default_rng(0).random((20, 15))
    allowed = np.arange(15) % 5 > 0
    for spectrum, found in zip(spectra, highest_peaks(spectra, allowed, 5), strict=True):
        peaks = sorted(
            (p for p in find_peaks(spectrum)[0] if allowed[p]), key=lambda p: -spectrum[p]
        )
        assert found.tolist() == (peaks + [-1] * 5)[:5]


def test_shrinkage_equals_ledoit_and_wolfs_sum_over_snapshots():
    x = snapshots(count=30)
    data, _ = measure(x[None])
    covariance = data.covariance[0]
    mu = np.trace(covariance).real / 12
    zeta = sum(np.linalg.norm(np.outer(s, s.conj()) - covariance) ** 2 for s in x.T) / 30**2
    share = zeta / np.linalg.norm(covariance - mu * np.eye(12)) ** 2
    assert_allclose(np.ravel(shrinkage(data.covariance, data)), [share * mu, 1 - share])


def test_mvdr_equals_the_matrix_inversion_lemma():
    wanted, other = ARRAY.steering([0, 20])
    expected = wanted - other * 100 * np.vdot(other, wanted) / 101
    weights = mvdr(np.eye(12) + 100 * np.outer(other, other.conj()), 3j * wanted, wanted)
    assert_allclose(weights, expected / np.vdot(wanted, expected))


@pytest.mark.parametrize(
    ("sensors", "angle", "power", "count"), [(12, 30, 1e3, 100), (5, -60, 2, 7)]
)
def test_bound_for_one_source_is_the_closed_form(sensors, angle, power, count):
    electrical = 6 / (count * (power / sensors) * sensors * (sensors**2 - 1))
    expected = electrical * (180 / np.pi) ** 2 / (np.pi * np.cos(np.radians(angle))) ** 2
    bound = direction_bound(
        LinearArray.uniform(sensors), np.array([angle]), np.array([power]), count
    )
    assert_allclose(bound, [expected])


def test_bound_for_two_sources_inverts_the_whole_fisher_matrix():
    angles, powers, count = np.array([30.0, 38.0]), np.array([4.0, 9.0]), 4
    waves = np.sqrt(powers)[:, None] * np.fft.fft(np.eye(count))[:2]

    def mean_snapshots(p):
        return (ARRAY.steering(p[:2]).T @ p[2:].view(complex).reshape(2, count)).ravel()

    truth = np.concatenate([angles, waves.ravel().view(float)])
    steps = 1e-5 * np.eye(truth.size)
    slopes = np.array([mean_snapshots(truth + h) - mean_snapshots(truth - h) for h in steps]) / 2e-5
    expected = np.linalg.inv(2 * (slopes.conj() @ slopes.T).real).diagonal()[:2]
    assert_allclose(direction_bound(ARRAY, angles, powers, count), expected, rtol=1e-6)


def test_leading_axes_are_trials():
    x = gaussian(np.random.default_rng(0), 2, 3, 12, 40)
    weights = ppbss.PPBSS().weights(x, ARRAY, 0)
    assert weights.shape == (2, 3, 12)
    assert_allclose(weights[1, 2], ppbss.PPBSS().weights(x[1, 2], ARRAY, 0))
    assert ppbss.PPBSS().weights(x[:0], ARRAY, 0).shape == (0, 3, 12)


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("ppbss", {"hydra", "cvxpy", "pandas", "matplotlib", "baselines", "experiments"}),
        ("baselines", {"hydra", "pandas", "matplotlib", "experiments"}),
    ],
)
def test_imports_run_one_way(package, forbidden):
    code = f"import sys, {package}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], env=ENVIRONMENT, text=True)
    assert not forbidden & set(loaded.split())

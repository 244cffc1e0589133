"""JADE, on sources whose sample cumulants are exact."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ARRAY, angle_between, gaussian

from baselines import JADE, jade

QPSK = np.exp(0.5j * np.pi * np.arange(4))
# Every combination of symbols once, so the sources are exactly independent. The last is real.
SOURCES = np.array(list(product(QPSK, QPSK, [-1, 1]))).T


def test_cumulants_of_independent_sources_are_their_kurtoses(monkeypatch):
    monkeypatch.setattr(jade, "CHUNK", 5)
    expected = np.zeros((3, 3, 3, 3))
    expected[np.diag_indices(3, 4)] = [-1, -1, -2]
    assert_allclose(jade.cumulant_matrices(SOURCES), expected.reshape(3, 3, 9), atol=1e-12)


@pytest.mark.parametrize("size", [2, 5])
def test_matrices_with_common_eigenvectors_give_them_back(size):
    rng = np.random.default_rng(size)
    unitary = np.linalg.qr(gaussian(rng, size, size)).Q
    matrices = np.einsum("is,sn,js->ijn", unitary, gaussian(rng, size, 4), unitary.conj())
    found = jade.joint_diagonaliser(matrices[None])[0]
    assert_allclose(np.abs(found.conj().T @ unitary).max(axis=0), 1, atol=1e-10)


@pytest.mark.parametrize("n_interferers", [2, None])
@pytest.mark.parametrize("order", [[0, 1, 2], [2, 0, 1]])
def test_the_source_nearest_the_look_direction_gets_the_optimal_weights(n_interferers, order):
    rng = np.random.default_rng(0)
    mixing = (ARRAY.steering([2, 30, 50]) + 0.15 * gaussian(rng, 3, 12)).T * [3, 10, 10]
    # Every combination meets every value of the noise, whose covariance is exactly I.
    noise = np.fft.fft(np.eye(13))[1:]
    x = np.repeat(mixing @ SOURCES[order], 13, axis=1) + np.tile(noise, 32)
    optimal = np.linalg.solve(mixing[:, 1:] @ mixing[:, 1:].conj().T + np.eye(12), mixing[:, 0])
    assert angle_between(JADE(n_interferers=n_interferers).weights(x, ARRAY, 0), optimal) < 0.01


def test_more_interferers_than_it_separates_are_refused():
    with pytest.raises(ValueError, match=r"n_interferers.*at most 15"):
        JADE(n_interferers=16)

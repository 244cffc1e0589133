"""The factor of the posterior covariance."""

import numpy as np
import pytest

from ppbss.selfcal.posterior import inverse_root


def gram_matrices(size):
    jacobian = np.random.default_rng(0).normal(size=(3, 2 * size, size))
    return jacobian.mT @ jacobian


@pytest.mark.parametrize("size", [1, 12, 13, 45])
def test_the_root_gives_the_inverse_and_the_determinant(size):
    matrix = gram_matrices(size)
    root, log_determinant = inverse_root(matrix)
    np.testing.assert_allclose(root.mT @ root, np.linalg.inv(matrix), atol=1e-12)
    np.testing.assert_allclose(log_determinant, np.linalg.slogdet(matrix).logabsdet)


def test_an_indefinite_matrix_is_made_definite_and_leaves_its_batch_alone():
    matrix = gram_matrices(20)
    expected = inverse_root(matrix)
    sizes = np.arange(1.0, 21)
    matrix[1] = np.diag(np.where(sizes == 3, -sizes, sizes))
    root, log_determinant = inverse_root(matrix)
    np.testing.assert_array_equal(root[::2], expected[0][::2])
    np.testing.assert_array_equal(log_determinant[::2], expected[1][::2])
    np.testing.assert_allclose(root[1].T @ root[1], np.diag(1 / sizes), atol=1e-12)
    assert log_determinant[1] == pytest.approx(np.log(sizes).sum())

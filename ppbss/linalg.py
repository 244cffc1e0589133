"""Linear algebra on stacks of vectors (..., L) and matrices (..., L, L).

Products are taken trial by trial, never as one tall matrix: BLAS rounds a row differently
depending on where it stands, and a trial's result must not depend on its batch.
"""

import numpy as np

from ppbss.types import Complex, Real


def adjoint(matrix: Complex) -> Complex:
    return matrix.conj().mT


def abs2(values: Complex) -> Real:
    return values.real**2 + values.imag**2


def inner(left: Complex, right: Complex) -> Complex:
    """leftᴴ right."""
    return np.vecdot(left, right)


def norm2(vectors: Complex) -> Real:
    return inner(vectors, vectors).real


def frobenius2(matrix: Complex) -> Real:
    return norm2(matrix.reshape(*matrix.shape[:-2], matrix.shape[-2] * matrix.shape[-1]))


def trace(matrix: Complex) -> Real:
    return np.einsum("...ii->...", matrix).real


def apply(matrix: Complex, vectors: Complex) -> Complex:
    return (matrix @ vectors[..., None])[..., 0]


def solve(matrix: Complex, vectors: Complex) -> Complex:
    return np.linalg.solve(matrix, vectors[..., None])[..., 0]


def unit(vectors: Complex) -> Complex:
    return vectors / np.sqrt(norm2(vectors))[..., None]


def unit_trace(matrix: Complex) -> Complex:
    return matrix * (1 / trace(matrix))[..., None, None]


def add_identity(matrix: Complex, amount: Real | float) -> Complex:
    result = matrix.copy()
    np.einsum("...ii->...i", result)[...] += np.asarray(amount)[..., None]
    return result


def outer_sum(vectors: Complex, weights: Real) -> Complex:
    """Σ weight · v vᴴ for vectors (..., N, L) and weights (..., N)."""
    return (vectors * weights[..., None]).mT @ vectors.conj()


def blocking_matrix(vector: Complex) -> Complex:
    """I − v vᴴ for one unit vector."""
    return np.eye(vector.size) - np.outer(vector, vector.conj())


def sample_covariance(x: Complex) -> Complex:
    """R = x xᴴ / K."""
    covariance = x @ adjoint(x)
    covariance *= 1 / x.shape[-1]
    return covariance


def align(steering: Complex, nominal: Complex) -> Complex:
    """Scale to unit norm, with the phase at which nominalᴴ steering is real and positive."""
    return unit(steering) * np.exp(-1j * np.angle(inner(nominal, steering)))[..., None]


def distortionless(direction: Complex, steering: Complex) -> Complex:
    """Scale `direction` to the weights w with wᴴ steering = 1."""
    return direction / inner(steering, direction)[..., None]


def mvdr(matrix: Complex, steering: Complex, nominal: Complex) -> Complex:
    """M⁻¹â / (âᴴM⁻¹â), with â the estimate `steering` aligned to `nominal`."""
    steering = align(steering, nominal)
    return distortionless(solve(matrix, steering), steering)

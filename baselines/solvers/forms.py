"""The QCQP in the basis where its cost and its constraint are both diagonal."""

from typing import NamedTuple

import numpy as np

from ppbss.linalg import adjoint, apply, norm2
from ppbss.types import Complex, Real


class Diagonal(NamedTuple):
    """With a = basis · y: minimise ‖y‖² subject to nominalᴴy = 1 and Σ strengths · |y|² ≤ bound."""

    basis: Complex  # (T, L, L)
    nominal: Complex  # (T, L)
    strengths: Real  # (T, L), descending
    bound: Real  # (T,)


def diagonal_qcqp(root: Complex, constraint: Complex, nominal: Complex) -> Diagonal:
    _, singular, right = np.linalg.svd(constraint @ root)
    basis = root @ adjoint(right)
    strengths = np.zeros(root.shape[:-1])
    strengths[:, : singular.shape[-1]] = singular**2
    bound = np.maximum(norm2(apply(constraint, nominal)), 1e-30)
    return Diagonal(basis, apply(adjoint(basis), nominal), strengths, bound)

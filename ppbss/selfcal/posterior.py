"""A Gauss-Newton step for the sensors' errors and the bearings, under their Gaussian priors."""

from typing import NamedTuple

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import apply, inner, norm2
from ppbss.spectra import beamwidth
from ppbss.types import Complex, Indices, Real

# The prior variance of each kind of sensor error: where it starts, and its bounds.
FIRST_SENSOR_VARIANCE = np.array([0.1, 0.1, 0.03, 0.1]) ** 2
MIN_SENSOR_VARIANCE = 1e-8
MAX_SENSOR_VARIANCE = np.array([0.3, 0.6, 0.15, 0.3]) ** 2
# The bound on the prior variance of each entry of a source's own error.
MAX_OWN_VARIANCE = 1.0
# The largest error, in any unit. It keeps a model that does not suit the data from diverging.
MAX_ERROR = 3.0
# The standard deviation of the prior on a bearing's step, and the largest step, in beamwidths.
STEP_PRIOR = 0.1
MAX_STEP = 0.5
# A triangular matrix with more rows than this is quicker to invert by halves.
LARGEST_BLOCK = 12


class Step(NamedTuple):
    """The solution of a linearised model with N free errors and D bearings."""

    change: Real  # (T, N + D), before any limit is applied
    root: Real  # (T, N + D, N + D), the S for which SᵀS is the posterior covariance
    errors: Real  # all of the errors, after the step
    bearings: Real  # (T, D), after the step
    sensor_variance: Real  # (T, 4), estimated again
    penalty: Real  # (T,), the log-likelihood that the priors and the posterior's volume cost


def posterior_step(
    information: Real,
    gradient: Real,
    errors: Real,
    bearings: Real,
    sensor_variance: Real,
    kind: Indices,
    array: SensorArray,
) -> Step:
    """Step to the posterior mode, and estimate the errors' variances again by MacKay's rule.

    `information` is JᵀJ and `gradient` is Jᵀr, for whitened residuals r. Both are overwritten.
    The first N `errors` are free, and `kind` (N,) gives the kind of each.
    """
    n_errors, width = kind.size, beamwidth(array)

    def by_kind(values: Real) -> Real:
        return inner(values[:, None], np.equal.outer(np.arange(4), kind).astype(float))

    prior = np.full(gradient.shape, (STEP_PRIOR * width) ** -2)
    prior[:, :n_errors] = 1 / sensor_variance[:, kind]
    root, log_determinant = inverse_root(add_diagonal(information, prior))
    gradient[:, :n_errors] += prior[:, :n_errors] * errors[:, :n_errors]
    change = -apply(root.mT, apply(root, gradient))
    errors = errors.copy()
    errors[:, :n_errors] += change[:, :n_errors]

    # Each variance becomes its errors' energy over the number of them that the data determine.
    energy, counts = by_kind(errors[:, :n_errors] ** 2), np.bincount(kind, minlength=4)
    left = by_kind(norm2(root.mT)[:, :n_errors])
    variance = energy / np.maximum(counts - left / sensor_variance, 1e-9)
    penalty = (energy / sensor_variance + counts * np.log(sensor_variance)).sum(axis=-1)
    return Step(
        change=change,
        root=root,
        errors=np.clip(errors, -MAX_ERROR, MAX_ERROR),
        bearings=bearings + np.clip(change[:, n_errors:], -MAX_STEP * width, MAX_STEP * width),
        sensor_variance=np.clip(variance, MIN_SENSOR_VARIANCE, MAX_SENSOR_VARIANCE),
        penalty=(penalty + log_determinant) / 2,
    )


def inverse_root(matrix: Real) -> tuple[Real, Real]:
    """An S with SᵀS = M⁻¹, and log det M, for positive definite matrices M (T, N, N).

    If rounding has left a matrix indefinite, the magnitudes of its eigenvalues are used.
    """
    try:
        lower = np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        # One failure must not change how the other trials are computed.
        if len(matrix) > 1:
            roots, logs = zip(*(inverse_root(one[None]) for one in matrix), strict=True)
            return np.concatenate(roots), np.concatenate(logs)
        values, vectors = np.linalg.eigh(matrix)
        values = np.maximum(np.abs(values), np.finfo(float).eps * values[:, -1:])
        return np.ascontiguousarray(vectors.mT / np.sqrt(values)[..., None]), np.log(values).sum(-1)
    log_determinant = 2 * np.log(np.einsum("tii->ti", lower).copy()).sum(axis=-1)
    return _invert_lower(lower), log_determinant


def _invert_lower(lower: Real) -> Real:
    """Invert lower triangular matrices in place. numpy has only a general inverse."""
    if lower.shape[-1] <= LARGEST_BLOCK:
        lower[:] = np.linalg.inv(lower)
    else:
        half = lower.shape[-1] // 2
        first, last = _invert_lower(lower[:, :half, :half]), _invert_lower(lower[:, half:, half:])
        lower[:, half:, :half] = -(last @ lower[:, half:, :half] @ first)
    return lower


def real_rows(values: Complex, axis: int) -> Real:
    """The real parts and then the imaginary parts, joined along `axis`."""
    # Indexing can leave the trial axis innermost, where BLAS would round by the batch's size.
    return np.ascontiguousarray(np.concatenate([values.real, values.imag], axis=axis))


def add_diagonal(matrix: Real, amount: Real | float) -> Real:
    """Add to the diagonal in place, with a margin so that rounding cannot leave it singular."""
    diagonal = np.einsum("...ii->...i", matrix)
    diagonal += 1e-13 * np.abs(diagonal) + amount
    return matrix

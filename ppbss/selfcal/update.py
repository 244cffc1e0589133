"""One step of the fit of uncorrelated sources, with new prior variances by MacKay's rule."""

from typing import NamedTuple

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import apply, inner, norm2
from ppbss.selfcal.model import COUPLING, kinds, pair_indices
from ppbss.selfcal.posterior import (
    MAX_OWN_VARIANCE,
    add_diagonal,
    posterior_step,
    real_rows,
)
from ppbss.selfcal.residuals import Residuals, linearise
from ppbss.selfcal.subspace import Subspace
from ppbss.types import Complex, Real


class Fit(NamedTuple):
    """The state of the fit, for trials with the same number of sources D."""

    errors: Real  # (T, N)
    bearings: Real  # (T, D)
    own: Complex  # (T, D, D), ε
    sensor_variance: Real  # (T, 4), of each kind of error
    own_variance: Real  # (T, D); zero stays zero
    sampling_variance: Real  # (T, D)
    log_likelihood: Real  # (T,), with the errors integrated out


class System(NamedTuple):
    """Real residuals r with Jacobian J, whose noise includes the unknown own errors.

    Those outside the subspace are scaled to unit variance. Those of pairs have the covariance
    I + E diag(own variance / 2) Eᵀ, with E the derivative by ε.
    """

    outside: Real  # (T, 2D(L − D))
    outside_jacobian: Real  # transposed: (T, N, 2D(L − D))
    pairs: Real  # (T, D(D − 1)), as they would be at ε = 0
    pair_jacobian: Real
    own_jacobian: Real  # E
    pair_covariance: Real


def update(fit: Fit, space: Subspace, n_snapshots: int, array: SensorArray, coupled: bool) -> Fit:
    """Solve the model linearised at `fit`, then re-estimate its variances by MacKay's rule."""
    kind = kinds(array)
    kind = kind if coupled else kind[kind != COUPLING]
    (n_trials, n_sources), n_sensors, n_errors = fit.bearings.shape, array.n_sensors, kind.size
    residuals = linearise(space, n_snapshots, array, fit.errors, fit.bearings, fit.own, coupled)
    system = _system(residuals, fit, n_snapshots)
    spread = residuals.variance + fit.own_variance

    def by_source(values: Real) -> Real:
        return values.reshape(n_trials, n_sources, -1).sum(axis=-1)

    pair_precision = np.linalg.inv(system.pair_covariance)
    weighted = pair_precision @ system.pair_jacobian
    information = system.outside_jacobian @ system.outside_jacobian.mT
    information += system.pair_jacobian.mT @ weighted
    gradient = apply(system.outside_jacobian, system.outside) + apply(weighted.mT, system.pairs)
    # The residuals' variance depends on the bearing too. Without this term, the weakest source
    # slides onto a strong one beside it, where both its residuals and their variance are small.
    weakest = residuals.variance == residuals.variance.max(axis=-1, keepdims=True)
    share = np.minimum(by_source(system.outside**2) / 2, n_sensors - n_sources) / spread
    gradient[:, n_errors:] -= weakest * share * residuals.variance_slope
    step = posterior_step(
        information, gradient, fit.errors, fit.bearings, fit.sensor_variance, kind, array
    )

    outside = system.outside + apply(system.outside_jacobian.mT, step.change)
    pairs = system.pairs + apply(system.pair_jacobian, step.change)
    weighted_pairs = apply(pair_precision, pairs)
    own_gradient = apply(system.own_jacobian.mT, weighted_pairs)
    own = -own_gradient.view(complex).reshape(fit.own.shape) * fit.own_variance[..., None] / 2

    leverage = norm2((step.root @ system.outside_jacobian).mT)
    explained = weighted @ step.root.mT
    unexplained = pair_precision - explained @ explained.mT
    reach = inner(system.own_jacobian.mT @ unexplained, system.own_jacobian.mT)
    seen = by_source(outside**2) / spread + by_source(own_gradient**2) / 2
    expected = by_source(1 - leverage) / spread + by_source(reach) / 2
    own_variance = fit.own_variance * seen / np.maximum(expected, 1e-12)
    # A variance far below the sampling noise has no effect, and would be slow to grow again.
    own_variance = np.maximum(own_variance, 1e-3 * residuals.variance) * (fit.own_variance > 0)

    misfit = inner(outside, outside) + inner(pairs, weighted_pairs)
    volume = 2 * (n_sensors - n_sources) * np.log(spread).sum(axis=-1)
    volume += np.linalg.slogdet(system.pair_covariance).logabsdet
    return Fit(
        errors=step.errors,
        bearings=step.bearings,
        own=own,
        sensor_variance=step.sensor_variance,
        own_variance=np.minimum(own_variance, MAX_OWN_VARIANCE),
        sampling_variance=residuals.variance,
        log_likelihood=-(misfit + volume) / 2 - step.penalty,
    )


def _system(residuals: Residuals, fit: Fit, n_snapshots: int) -> System:
    n_trials, n_sources = fit.bearings.shape
    variance = residuals.variance
    scale = np.sqrt(2 / (variance + fit.own_variance))[..., None]
    outside = (residuals.outside * scale).view(float)
    jacobian = np.multiply(residuals.outside_jacobian.swapaxes(1, 2), scale[:, None], order="C")

    p, q = pair_indices(n_sources)
    scale = np.sqrt(2 / (n_snapshots * variance[:, p] * variance[:, q]))
    by_own = real_rows(residuals.own_jacobian * scale[..., None], axis=1)
    own = fit.own.reshape(n_trials, -1).view(float)
    own_prior = np.repeat(fit.own_variance / 2, 2 * n_sources, axis=-1)
    return System(
        outside=outside.reshape(n_trials, -1),
        outside_jacobian=jacobian.view(float).reshape(*jacobian.shape[:2], -1),
        pairs=real_rows(residuals.pairs * scale, axis=1) - apply(by_own, own),
        pair_jacobian=real_rows(residuals.pair_jacobian * scale[..., None], axis=1),
        own_jacobian=by_own,
        pair_covariance=add_diagonal((by_own * own_prior[:, None]) @ by_own.mT, 1.0),
    )

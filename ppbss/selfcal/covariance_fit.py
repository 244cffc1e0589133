"""Fit plane waves to the signal subspace, with a source covariance P that may be anything.

This is weighted subspace fitting, with priors on the sensors' errors, on each wave's own error and
on the correlation of each pair of waves. P may be singular, so the N waves may outnumber the D
signal eigenvectors. With F = U_s (Λ − I)^½ and A the waves' responses, the residuals are the part
of F outside the span of A, and the entries off the diagonal of P = A⁺F (A⁺F)ᴴ.
"""

from typing import NamedTuple

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, add_identity, adjoint, apply, norm2
from ppbss.selfcal.batch import put, take
from ppbss.selfcal.model import (
    kinds,
    linearised_responses,
    nominal_responses,
    nominal_slopes,
    pair_indices,
    responses,
    times,
)
from ppbss.selfcal.posterior import (
    FIRST_SENSOR_VARIANCE,
    MAX_OWN_VARIANCE,
    posterior_step,
)
from ppbss.selfcal.subspace import Subspace
from ppbss.types import Complex, Mask, Real

FIRST_OWN_VARIANCE = 1e-3
# Calibration starts with this share of the own variances, so that the sensors take the errors up.
OWN_SHARE = 0.01
# Calibration starts from at least this variance for each kind of error, so that it can grow.
LEAST_FIRST_VARIANCE = 1e-6
MAX_NOMINAL_STEPS, MAX_CALIBRATED_STEPS = 10, 14
# The correlations stay free for this many steps, while the sensors' variances are still too large.
FREE_STEPS = 4
# A pair whose significance is under this is taken to be uncorrelated.
CHANCE = 3.0
# A trial has converged when its log-likelihood changes by less than this.
CONVERGED = 0.3


class WaveFit(NamedTuple):
    """The state of the fit, for trials with the same number of waves N."""

    errors: Real  # (T, errors), of the sensors
    bearings: Real  # (T, N)
    prior_bearings: Real  # (T, N), the mean of each bearing's prior
    prior_precision: Real  # (T, N), the inverse of its variance, or 0 for no prior
    sensor_variance: Real  # (T, 4), of each kind of error
    own_variance: Real  # (T, N), of each entry of a wave's own error
    correlation_variance: Real  # (T, N, N), of each pair's correlation coefficient
    covariance: Complex  # (T, N, N), P over the noise
    # (T, N, N), each squared correlation over the variance that chance and the errors give it.
    significance: Real
    log_likelihood: Real  # (T,), on the scale of `fitting.data_likelihood`

    @property
    def powers(self) -> Real:
        """Each wave's power (T, N) at one sensor, over the noise."""
        return np.maximum(np.einsum("tii->ti", self.covariance).real, 1e-30)


class _Projection(NamedTuple):
    """F, divided into the N waves and a residual. The D columns are whitened."""

    unmix: Complex  # (T, N, L), A⁺
    covariance: Complex  # (T, N, N), P
    noise_gain: Real  # (T, N), the diagonal of (AᴴA)⁻¹
    amplitudes: Complex  # (T, N, D)
    outside: Complex  # (T, L, D), the residual
    spread: Real  # (T, D), the factor by which own errors raise each column's variance
    scale: Real  # (T, N, N), which divides |P|² to give a squared correlation coefficient
    chance: Real  # (T, N, N), that coefficient's variance for uncorrelated waves


def fit_nominal(
    space: Subspace,
    n_snapshots: int,
    array: SensorArray,
    bearings: Real,
    prior_bearings: Real,
    prior_precision: Real,
) -> WaveFit:
    """Fit waves from these `bearings` (T, N), on an array without sensor errors."""
    n_trials, n_waves = bearings.shape
    pairs = (n_trials, n_waves, n_waves)
    fit = WaveFit(
        errors=np.zeros((n_trials, kinds(array).size)),
        bearings=bearings.copy(),
        prior_bearings=prior_bearings.copy(),
        prior_precision=prior_precision.copy(),
        sensor_variance=np.tile(FIRST_SENSOR_VARIANCE, (n_trials, 1)),
        own_variance=np.full(bearings.shape, FIRST_OWN_VARIANCE),
        correlation_variance=np.ones(pairs),
        covariance=np.zeros(pairs, dtype=complex),
        significance=np.zeros(pairs),
        log_likelihood=np.full(n_trials, -np.inf),
    )
    active = np.arange(n_trials)
    for _ in range(MAX_NOMINAL_STEPS):
        old = take(fit, active)
        new = _update(old, take(space, active), n_snapshots, array, calibrate=False)
        put(fit, active, new)
        active = active[np.abs(new.log_likelihood - old.log_likelihood) > CONVERGED]
        if not active.size:
            break
    return fit


def fit_calibrated(
    nominal: WaveFit,
    space: Subspace,
    n_snapshots: int,
    array: SensorArray,
    sensor_variance: Real,
    persist: Mask,
) -> WaveFit:
    """Go on from a `nominal` fit with sensor errors, whose variances start at `sensor_variance`.

    To save time, a trial stops once it shows no correlation, unless `persist` (T,) is set for it.
    """
    active = np.arange(len(persist))
    fit = take(nominal, active)
    fit.sensor_variance[:] = np.clip(sensor_variance, LEAST_FIRST_VARIANCE, FIRST_SENSOR_VARIANCE)
    fit.own_variance[:] *= OWN_SHARE
    for done in range(MAX_CALIBRATED_STEPS):
        old = take(fit, active)
        if is_free := done <= FREE_STEPS:
            old.correlation_variance[:] = 1
        new = _update(old, take(space, active), n_snapshots, array, calibrate=True)
        put(fit, active, new)
        moving = is_free | (np.abs(new.log_likelihood - old.log_likelihood) > CONVERGED)
        active = active[moving & (persist[active] | new.correlation_variance.any(axis=(1, 2)))]
        if not active.size:
            break
    return fit


def wave_vectors(
    fit: WaveFit, space: Subspace, n_snapshots: int, array: SensorArray
) -> tuple[Complex, Real]:
    """Each wave's vector (T, N, L) of norm √L, own error included, and its power (T, N)."""
    waves = responses(array, fit.errors, fit.bearings)
    at = _project(waves, fit.own_variance, space, n_snapshots)
    # An own error along another wave shows as a correlation, and takes its Wiener share of that.
    pairs = at.covariance / (at.scale * (at.chance + fit.correlation_variance))
    inside = at.noise_gain[..., None] * (pairs * (1 - np.eye(waves.shape[1])) @ at.covariance)
    own = inside.mT @ waves + at.amplitudes.conj() @ at.outside.mT
    vectors = waves + fit.own_variance[..., None] * own
    size = norm2(vectors) / array.n_sensors
    return vectors / np.sqrt(size)[..., None], fit.powers * size


def _project(waves: Complex, own_variance: Real, space: Subspace, n_snapshots: int) -> _Projection:
    inverse = np.linalg.inv(add_identity(waves.conj() @ waves.mT, 1e-10 * waves.shape[-1]))
    unmix = inverse @ waves.conj()
    factor = space.signal / np.sqrt(space.weights)[:, None]
    amplitudes = unmix @ factor
    covariance = amplitudes @ adjoint(amplitudes)
    # Sampling gives the residual of column j the variance λ_j / (K (λ_j − 1)) in each dimension.
    weight = np.sqrt(n_snapshots / (1 + space.weights))[:, None]
    outside, amplitudes = (factor - waves.mT @ amplitudes) * weight, amplitudes * weight
    added, whiten = np.linalg.eigh(adjoint(amplitudes) @ (amplitudes * own_variance[..., None]))
    spread = 1 + np.maximum(added, 0)
    whiten /= np.sqrt(spread)[:, None]

    noise_gain = np.einsum("tii->ti", inverse).real
    total = np.einsum("tii->ti", covariance).real + noise_gain
    scale = total[..., None] * total[:, None]
    leak = noise_gain[..., None] * apply(abs2(covariance), own_variance)[:, None]
    chance = 1 / n_snapshots + (leak + leak.mT) / scale
    return _Projection(
        unmix, covariance, noise_gain, amplitudes @ whiten, outside @ whiten, spread, scale, chance
    )


def _linearise(
    at: _Projection, waves: Complex, slopes: Complex, pair_variance: Real
) -> tuple[Real, Real]:
    """The whitened residuals (T, M) and their transposed Jacobian (T, unknowns, M).

    `slopes` (T, N, unknowns, L) are the waves' derivatives. The residuals are those of the D
    columns and then those of the pairs, each as its real and its imaginary part.
    """
    (n_trials, n_waves, size, n_sensors), rank = slopes.shape, at.amplitudes.shape[-1]
    p, q = pair_indices(n_waves)
    jacobian = np.empty((n_trials, size, rank * n_sensors + p.size), dtype=complex)
    by_outside, by_pair = np.split(jacobian, [rank * n_sensors], axis=-1)
    moved = np.sqrt(2) * at.amplitudes.mT @ slopes.reshape(n_trials, n_waves, -1)
    np.matmul(
        moved.reshape(n_trials, rank, size, n_sensors),
        (at.unmix.mT @ waves - np.eye(n_sensors))[:, None],
        out=by_outside.reshape(n_trials, size, rank, n_sensors).swapaxes(1, 2),
    )
    # P changes by −(G + Gᴴ), with G = A⁺ dA P. This holds G's transpose.
    half = at.covariance.mT @ times(slopes, at.unmix.mT).reshape(n_trials, n_waves, -1)
    half = half.reshape(n_trials, n_waves, size, n_waves).swapaxes(1, 2)
    weight = np.sqrt(2 / (at.scale[:, p, q] * pair_variance))
    by_pair[:] = -(half[..., q, p] + half[..., p, q].conj()) * weight[:, None]
    outside = np.sqrt(2) * at.outside.mT.reshape(n_trials, -1)
    residual = np.hstack([outside, at.covariance[:, p, q] * weight])
    return np.ascontiguousarray(residual).view(float), jacobian.view(float)


def _update(
    fit: WaveFit, space: Subspace, n_snapshots: int, array: SensorArray, calibrate: bool
) -> WaveFit:
    """Solve the model linearised at `fit`, and estimate its variances again."""
    (n_trials, n_waves), (n_sensors, rank) = fit.bearings.shape, space.signal.shape[1:]
    if calibrate:
        kind = kinds(array)
        waves, slopes = linearised_responses(array, fit.errors, fit.bearings, coupled=True)
    else:
        kind, waves = kinds(array)[:0], nominal_responses(array, fit.bearings)
        slopes = nominal_slopes(array, fit.bearings)[:, :, None] * np.eye(n_waves)[..., None]
    at = _project(waves, fit.own_variance, space, n_snapshots)
    p, q = pair_indices(n_waves)
    chance = at.chance[:, p, q]
    variance = chance + fit.correlation_variance[:, p, q]
    residual, jacobian = _linearise(at, waves, slopes, variance)

    information, gradient = jacobian @ jacobian.mT, apply(jacobian, residual)
    np.einsum("tii->ti", information)[:, -n_waves:] += fit.prior_precision
    gradient[:, -n_waves:] += fit.prior_precision * (fit.bearings - fit.prior_bearings)
    step = posterior_step(
        information, gradient, fit.errors, fit.bearings, fit.sensor_variance, kind, array
    )
    left = (residual + apply(jacobian.mT, step.change)).view(complex) / np.sqrt(2)
    leverage = norm2((step.root @ jacobian).mT)
    leverage = (leverage[:, ::2] + leverage[:, 1::2]) / 2
    n_outside = rank * n_sensors

    # MacKay's rule, with a floor far below the strongest source's sampling noise.
    seen = norm2(at.amplitudes.conj() @ left[:, :n_outside].reshape(n_trials, rank, -1))
    fitted = leverage[:, :n_outside].reshape(n_trials, rank, -1).sum(axis=-1)
    expected = apply(abs2(at.amplitudes), n_sensors - n_waves - fitted)
    own_variance = fit.own_variance * seen / np.maximum(expected, 1e-30)
    floor = 0.01 * n_sensors * space.weights[:, -1:] / n_snapshots

    # Each correlation is judged as the fit would give it without that pair's own residual.
    free = np.maximum(1 - leverage[:, n_outside:], 1e-9)
    doubt = chance + variance * (1 - free) / free
    ratio = abs2(left[:, n_outside:]) * variance / (free**2 * doubt)
    significance, correlation_variance = np.zeros((2, *fit.significance.shape))
    significance[:, p, q] = ratio
    correlation_variance[:, p, q] = np.where(ratio > CHANCE, np.minimum((ratio - 1) * doubt, 1), 0)

    astray = fit.prior_precision * (step.bearings - fit.prior_bearings) ** 2
    cost = norm2(left) + step.penalty + (astray - np.log1p(fit.prior_precision)).sum(axis=-1) / 2
    cost += (n_sensors - n_waves) * np.log(at.spread).sum(axis=-1)
    cost += np.log(n_snapshots * variance).sum(axis=-1)
    return fit._replace(
        errors=step.errors,
        bearings=step.bearings,
        sensor_variance=step.sensor_variance,
        own_variance=np.clip(own_variance, floor, MAX_OWN_VARIANCE),
        correlation_variance=correlation_variance + correlation_variance.mT,
        covariance=at.covariance,
        significance=significance + significance.mT,
        log_likelihood=-cost,
    )

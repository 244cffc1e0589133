"""Checks of the snapshots, and their sample covariance and its inverse."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ppbss.array import SensorArray
from ppbss.linalg import add_identity, adjoint, frobenius2, sample_covariance, trace
from ppbss.types import Complex, Mask

# A covariance whose eigenvalues span more than 130 dB is singular to working precision.
SINGULAR = 1e-13
# Fourth powers of the samples must stay inside double precision.
SAFE_POWER = 1e60


@dataclass(frozen=True)
class Observation:
    """Finite snapshots x (T, L, K), a positive definite covariance R and its inverse."""

    x: Complex
    covariance: Complex
    inverse: Complex

    @property
    def n_snapshots(self) -> int:
        return self.x.shape[-1]

    def select(self, trials: Mask) -> "Observation":
        if trials.all():
            return self
        return Observation(self.x[trials], self.covariance[trials], self.inverse[trials])


def as_snapshots(x: ArrayLike, array: SensorArray) -> Complex:
    """Check the type and shape of x (..., L, K), and convert it to double precision."""
    if not isinstance(array, SensorArray):
        raise ValueError(
            f"array must be a LinearArray or a PlanarArray, not {type(array).__name__}"
        )
    if np.ma.is_masked(x):
        raise ValueError("x has masked samples: drop those snapshots first")
    x = np.asarray(x)
    sensors = array.n_sensors
    if x.dtype.kind not in "iufc":
        raise ValueError(f"x must hold numbers, not {x.dtype}")
    if x.ndim < 2 or x.shape[-2] != sensors:
        hint = ""
        if x.shape[-1:] == (sensors,):
            hint = "; pass its transpose" if x.ndim > 1 else "; for one snapshot pass x[:, None]"
        raise ValueError(
            f"x has shape {x.shape}, but an array of {sensors} sensors needs "
            f"(..., {sensors}, snapshots){hint}"
        )
    if x.shape[-1] == 0:
        raise ValueError("x has no snapshots")
    return np.ascontiguousarray(x, dtype=complex)


def measure(x: Complex) -> tuple[Observation, Mask]:
    """Return the `Observation` of x (T, L, K), and a mask (T,) of the trials with a singular R."""
    with np.errstate(all="ignore"):
        covariance = sample_covariance(x)
        power = trace(covariance)
        extreme = ~((power > 1 / SAFE_POWER) & (power < SAFE_POWER))
        if extreme.any():
            return measure(_rescale(x, extreme))
        inverse = _inverse_or_nan(covariance)
        spread = power * np.sqrt(frobenius2(inverse))
        singular = ~(spread < 1 / SINGULAR) | (x.shape[-1] < x.shape[-2])
        return Observation(x, covariance, _hermitian(inverse)), singular


def loaded(x: Complex) -> Observation:
    """Return the `Observation` of x (T, L, K), with R loaded by its least non-zero eigenvalue.

    The loading is at most a thousandth of the mean eigenvalue.
    """
    covariance = sample_covariance(x)
    values = np.linalg.eigvalsh(covariance)
    total = values.sum(axis=-1, keepdims=True)
    weakest = np.where(values > 1e3 * SINGULAR * total, values, np.inf).min(axis=-1)
    covariance = add_identity(covariance, np.minimum(weakest, 1e-3 * values.mean(axis=-1)))
    return Observation(x, covariance, _hermitian(np.linalg.inv(covariance)))


def _rescale(x: Complex, extreme: Mask) -> Complex:
    bad = ~np.isfinite(x)
    if bad.any():
        _, sensor, snapshot = np.argwhere(bad)[0]
        raise ValueError(
            f"x has {bad.sum()} NaN or infinite samples, the first at sensor {sensor}, "
            f"snapshot {snapshot}: drop those snapshots"
        )
    parts = x.view(float)
    peak = np.abs(parts).max(axis=(-2, -1))
    if not peak.all():
        where = f" in trial {peak.argmin()}" if len(x) > 1 else ""
        raise ValueError(f"x is all zeros{where}")
    exponent = np.where(extreme, -np.frexp(peak)[1], 0)
    return np.ldexp(parts, exponent[:, None, None]).view(complex)


def _inverse_or_nan(matrices: Complex) -> Complex:
    try:
        return np.linalg.inv(matrices)
    except np.linalg.LinAlgError:
        if len(matrices) == 1:
            return np.full_like(matrices, np.nan)
        return np.concatenate([_inverse_or_nan(matrix[None]) for matrix in matrices])


def _hermitian(inverse: Complex) -> Complex:
    # An inverse by LU is not exactly Hermitian. Code that reads only one triangle would turn that
    # rounding error into a large error at a peak of the spectrum.
    inverse += adjoint(inverse)
    inverse *= 0.5
    return inverse

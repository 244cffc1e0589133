"""Spectral and temporal whitening, for a wanted signal that is weak at some frequencies or times.

Each model is a linear map that makes the output y white, which amplifies the interference there.
The other channels b (T, M, K) go through the same map, and are regressed on the mapped y.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ppbss.auto.measurement import DETECTION_THRESHOLD, Measurement, no_measurement
from ppbss.linalg import abs2, add_identity, adjoint, apply, norm2, outer_sum, solve
from ppbss.types import Complex, Indices, Real

LEAST_POWER = 1e-13
# An interferer that the map weakens more than this, against white noise, is weak where the wanted
# signal is. Only its noise passes the map, and fitting that would let the interferer in.
LEAST_GAIN = 0.1
# Added to the variance of a measurement, for what an interferer shares of the signal's structure.
SHARED = 2.0
SHORTEST_SLOT = 10


def spectrum(y: Complex, b: Complex, order: int) -> Measurement:
    """Measure against an autoregression, whose prediction-error filter is the map."""
    count = y.shape[-1] - order
    if count < 4 * order:
        return no_measurement(b.shape[1])
    lagged = np.ascontiguousarray(sliding_window_view(y, count, axis=-1))
    gram = lagged.conj() @ lagged.mT
    # A stationary signal is as predictable backwards as forwards.
    gram = add_identity(gram + gram[:, ::-1, ::-1].conj(), LEAST_POWER * count)
    taps = solve(gram, np.eye(order + 1, dtype=complex)[[-1] * len(y)])
    taps /= taps[:, -1:]
    error = apply(lagged.mT, taps)
    power = np.maximum(norm2(error) / (count - order), LEAST_POWER)
    trials = np.flatnonzero(-count * np.log(power) > order * np.log(count) + DETECTION_THRESHOLD)
    scale = power[trials, None] ** -0.5
    taps, b = taps[trials] * scale, b[trials]
    filtered = sum(taps[:, k, None, None] * b[..., k : k + count] for k in range(order + 1))
    return _measurement(trials, error[trials] * scale, np.asarray(filtered), norm2(taps))


def bursts(y: Complex, b: Complex) -> Measurement:
    """Measure against a power for each time slot. The map divides each slot by its amplitude."""
    n_snapshots = y.shape[-1]
    n_slots = int(min(n_snapshots / SHORTEST_SLOT, np.sqrt(n_snapshots)))
    if n_slots < 2:
        return no_measurement(b.shape[1])
    edges = np.arange(n_slots + 1) * n_snapshots // n_slots
    lengths = np.diff(edges)
    power = np.maximum(np.add.reduceat(abs2(y), edges[:-1], axis=-1) / lengths, LEAST_POWER)
    gain = -(lengths * np.log(power)).sum(axis=-1)
    trials = np.flatnonzero(gain > n_slots * np.log(n_snapshots) / 2 + DETECTION_THRESHOLD)
    scale = np.repeat(power[trials] ** -0.5, lengths, axis=-1)
    return _measurement(
        trials, y[trials] * scale, b[trials] * scale[:, None], (scale**2).mean(axis=-1)
    )


def _measurement(trials: Indices, y: Complex, b: Complex, white_gain: Real) -> Measurement:
    """The measurement from the mapped output and channels, given the map's gain for white noise."""
    count = y.shape[-1]
    levels, directions = np.linalg.eigh(b @ adjoint(b) / count)
    passed = levels > LEAST_GAIN * white_gain[:, None]
    sensitivity = np.maximum(levels - 1, 0) * passed
    weight = sensitivity / (sensitivity + SHARED)
    precision = outer_sum(directions.mT, count * sensitivity * weight)
    information = -apply(directions, weight * apply(adjoint(directions), apply(b, y.conj())))
    return Measurement(
        trials, precision, information, outer_sum(directions.mT, passed.astype(float))
    )

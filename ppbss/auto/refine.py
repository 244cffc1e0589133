"""Correct a set of weights for the residual interference in their output."""

from typing import NamedTuple

import numpy as np

from ppbss.auto.interference import NAMES, Channels, Interference, estimate_interference
from ppbss.linalg import abs2, adjoint, apply, inner, norm2, outer_sum, trace
from ppbss.observation import Observation
from ppbss.selfcal.batch import put, take
from ppbss.selfcal.subspace import noise_reach
from ppbss.types import Complex, Indices, Mask, Real

# The largest prior variance of one channel's part in the output, as a share of its power. It keeps
# the correction from moving to another source.
MAX_RESIDUAL = 0.1
# The log-odds that a correction needs. It is higher on a calibrated array, which seldom needs one.
THRESHOLD, CALIBRATED_THRESHOLD = 3.0, 15.0
# A channel is an echo if the output at these lags explains this share of it, beyond chance.
ECHO_LAGS = (-2, -1, 1, 2)
ECHO = 0.1
# A measurement is precise from this many times K, which is what uncorrelated sources alone give.
HIGH_PRECISION = 10.0
HALVINGS = 30


class Start(NamedTuple):
    """The weights to correct, and what is known about them."""

    weights: Complex  # (T, L)
    noise: Real  # (T,), its power at one sensor
    calibrated: Mask  # (T,), True if the array's model explained every source
    paths: Complex  # (T, P, L), the vectors whose gains must not change, padded with zeros


def refine(data: Observation, known: Start) -> tuple[Complex, Indices]:
    """Better weights (T, L) or else the same, and the index in NAMES of the model used."""
    start = known.weights
    amplitude = np.sqrt(inner(start, apply(data.covariance, start)).real)[:, None]
    blocking, powers = _blocking(data.covariance, start / amplitude)
    # The highest power of each channel that weights of this norm can pass.
    size = norm2(start / amplitude)
    reach = powers * size[:, None]
    strong = powers > known.noise[:, None] * noise_reach(*data.x.shape[1:])
    channels = Channels(
        output=apply(data.x.mT, start.conj() / amplitude),
        others=adjoint(blocking) @ data.x,
        limits=np.minimum(reach, MAX_RESIDUAL),
        groups=np.stack([strong, ~strong], axis=1),
        scope=np.tile(np.eye(powers.shape[1], dtype=complex), (len(start), 1, 1)),
        threshold=np.where(known.calibrated, CALIBRATED_THRESHOLD, THRESHOLD),
        noise=known.noise * size,
    )
    _keep_paths(channels, known.paths @ blocking.conj())
    found = estimate_interference(channels)
    _discount_echoes(found, channels)
    c = _within_reach(found.c * (found.model >= 0)[:, None], reach)
    return start + amplitude * apply(blocking, c), found.model


def _keep_paths(channels: Channels, gains: Complex) -> None:
    """Forbid corrections that change the gain of a path, given the channels' gains (T, P, M).

    One path of a scattered signal has more structure than their sum, but the sum has more power.
    """
    present = norm2(gains) > 0
    for path in np.flatnonzero(present.any(axis=0)):
        trials = np.flatnonzero(present[:, path] & (trace(channels.scope) > 0.5))
        direction = apply(channels.scope[trials], gains[trials, path])
        projector = outer_sum(direction[:, None], 1 / (norm2(direction)[:, None] + 1e-100))
        put(channels, trials, take(channels, trials).without(projector))


def _discount_echoes(found: Interference, channels: Channels) -> None:
    """Estimate again, in place, where some channels are delayed copies of the output.

    Adding an echo filters the signal, which changes its structure as interference would. So there
    only a precise measurement counts. A precise modulus or constellation stands as it is. An echo
    has the signal's spectrum and bursts, so for those two models it is projected out first.
    """
    fixed = np.isin(NAMES[found.model], ["modulus", "constellation"]) & (
        found.precision > HIGH_PRECISION
    )
    trials = np.flatnonzero((found.model >= 0) & ~fixed)
    echoes = _echoes(*take(channels, trials).corrected(found.c[trials]))
    echoing = echoes.any(axis=(1, 2))
    again = estimate_interference(take(channels, trials[echoing]).without(echoes[echoing]))
    again.model[again.precision < HIGH_PRECISION] = -1
    put(found, trials[echoing], again)


def _blocking(covariance: Complex, weights: Complex) -> tuple[Complex, Real]:
    """Weights (T, L, M) for the whitened principal components of the rest, and their powers.

    The rest is the data less their part of the output, which must have unit power.
    """
    passed = apply(covariance, weights)
    powers, vectors = np.linalg.eigh(covariance - passed[..., None] * passed[:, None].conj())
    powers, vectors = np.maximum(powers[:, 1:], 1e-15 * norm2(passed)[:, None]), vectors[..., 1:]
    blocking = vectors - weights[..., None] * (passed.conj()[:, None] @ vectors)
    return blocking / np.sqrt(powers)[:, None], powers


def _echoes(y: Complex, b: Complex) -> Complex:
    """The projector (T, M, M) on the combinations of b that are the output at another time."""
    _, n_channels, n_snapshots = b.shape
    shifted = np.stack([np.roll(y, lag, axis=-1) for lag in ECHO_LAGS], axis=-1)
    correlations = b @ shifted.conj() / n_snapshots
    shares, directions = np.linalg.eigh(correlations @ adjoint(correlations))
    chance = (np.sqrt(n_channels) + np.sqrt(len(ECHO_LAGS))) ** 2 / n_snapshots
    return outer_sum(directions.mT, shares > ECHO + chance)


def _within_reach(c: Complex, reach: Real) -> Complex:
    """The nearest correction whose weights have no larger norm than the weights that it corrects.

    A larger one would be superdirective, and would fail at the first change in the noise.
    """
    low, high = np.zeros((len(c), 1)), np.sqrt(inner(abs2(c), reach))[:, None]
    for _ in range(HALVINGS):
        loading = (low + high) / 2
        fits = inner(abs2(c), reach / (reach + loading) ** 2)[:, None] < 1
        low, high = np.where(fits, low, loading), np.where(fits, loading, high)
    return c * reach / (reach + low)

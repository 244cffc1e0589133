"""Correct a set of weights by the leaks that their output reveals, as far as that is safe."""

import numpy as np

from ppbss.auto.leaks import NAMES, Channels, Leaks, find_leaks
from ppbss.linalg import abs2, adjoint, apply, inner, norm2, outer_sum
from ppbss.observation import Observation
from ppbss.selfcal.batch import put, take
from ppbss.types import Complex, Indices, Real

# The largest prior variance of a leak, as a share of the output's power. It keeps the correction
# from walking off to another source.
MAX_LEAK = 0.1
# A channel is an echo if the output at these lags explains this share of it, beyond chance.
ECHO_LAGS = (-2, -1, 1, 2)
ECHO = 0.1
# Structure is sharp if it is worth this many times more than the sources' lack of correlation.
SHARP = 10.0
HALVINGS = 30


def refine(data: Observation, start: Complex, floor: Real) -> tuple[Complex, Indices]:
    """Better weights (T, L) or else `start`, and the index in NAMES of the model that gave them.

    A channel whose power is below `floor` (T,) holds only noise.
    """
    amplitude = np.sqrt(inner(start, apply(data.covariance, start)).real)[:, None]
    blocking, powers = _blocking(data.covariance, start / amplitude)
    # The most of each channel that weights of this size can pass.
    reach = powers * norm2(start / amplitude)[:, None]
    strong = powers > floor[:, None]
    channels = Channels(
        output=apply(data.x.mT, start.conj() / amplitude),
        others=adjoint(blocking) @ data.x,
        limits=np.minimum(reach, MAX_LEAK),
        groups=np.stack([strong, ~strong], axis=1),
    )
    leaks = find_leaks(channels)
    _discount_echoes(leaks, channels)
    c = _within_reach(leaks.c * (leaks.model >= 0)[:, None], reach)
    return start + amplitude * apply(blocking, c), leaks.model


def _discount_echoes(leaks: Leaks, channels: Channels) -> None:
    """Adding an echo filters the signal, which changes its structure as a leak would.

    So where there are echoes, only sharp structure counts. A sharp modulus or constellation fixes
    the waveform. An echo is silent wherever the signal is, so silences are heard without them.
    """
    fixed = np.isin(NAMES[leaks.model], ["modulus", "constellation"]) & (leaks.sharpness > SHARP)
    trials = np.flatnonzero((leaks.model >= 0) & ~fixed)
    echoes = _echoes(*take(channels, trials).corrected(leaks.c[trials]))
    heard = echoes.any(axis=(1, 2))
    trials, rest = trials[heard], np.eye(echoes.shape[-1]) - echoes[heard]
    again = find_leaks(take(channels, trials)._replace(others=rest @ channels.others[trials]))
    again.model[again.sharpness < SHARP] = -1
    put(leaks, trials, again._replace(c=apply(rest, again.c)))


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
    """The nearest correction that is no larger, as weights, than the weights that it corrects.

    A larger one would be superdirective, and would fail at the first change in the noise.
    """
    low, high = np.zeros((len(c), 1)), np.sqrt(inner(abs2(c), reach))[:, None]
    for _ in range(HALVINGS):
        loading = (low + high) / 2
        fits = inner(abs2(c), reach / (reach + loading) ** 2)[:, None] < 1
        low, high = np.where(fits, low, loading), np.where(fits, loading, high)
    return c * reach / (reach + low)

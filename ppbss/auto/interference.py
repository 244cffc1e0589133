"""Estimate the residual interference in an output, as coefficients c on the other channels."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ppbss.auto import amplitudes, whitening
from ppbss.auto.measurement import LAGS, Measurement
from ppbss.linalg import abs2, add_identity, adjoint, apply, frobenius2, inner, norm2, trace
from ppbss.selfcal.batch import put, take
from ppbss.types import Complex, Indices, Mask, Real

MODELS: list[tuple[str, Callable[[Complex, Complex], Measurement]]] = [
    ("modulus", amplitudes.modulus),
    ("constellation", partial(amplitudes.constellation, side=2)),
    ("constellation", partial(amplitudes.constellation, side=4)),
    ("spectrum", partial(whitening.spectrum, order=1)),
    ("spectrum", partial(whitening.spectrum, order=4)),
    ("spectrum", partial(whitening.spectrum, order=12)),
    ("bursts", whitening.bursts),
]
# The last entry is for the index −1: no model.
NAMES = np.array([*(name for name, _ in MODELS), ""])
FEWEST_ROUNDS, MOST_ROUNDS = 3, 8
# A trial has settled when its step is this small, in units of the measurement's variance.
SETTLED = 0.3
# Where the prior variances start, as shares of their limits, for interferers and for noise.
FIRST_SIZES = np.array([1.0, 0.01])


class Channels(NamedTuple):
    """The data as a first output and the M = L − 1 channels that are uncorrelated with it."""

    output: Complex  # (T, K), of unit power
    others: Complex  # (T, M, K), white
    limits: Real  # (T, M), the largest prior variance of each coefficient
    groups: Mask  # (T, 2, M): those with interference, and those at the noise level
    scope: Complex  # (T, M, M), the projector on the corrections that are allowed
    threshold: Real  # (T,), the log-odds that a correction needs
    noise: Real  # (T,), its share of the output

    def corrected(self, c: Complex) -> tuple[Complex, Complex]:
        """output + cᴴ others at unit power, and the others without their part of it."""
        norm = np.sqrt(1 + norm2(c))[:, None]
        y = (self.output + apply(self.others.mT, c.conj())) / norm
        return y, self.others - (c / norm)[..., None] * y[:, None]

    def without(self, projector: Complex) -> "Channels":
        """The channels without the combinations in `projector`, which must lie within the scope."""
        scope = self.scope - projector
        return self._replace(others=scope @ self.others, scope=scope)

    def variances(self, sizes: Real) -> Real:
        return self.limits * (self.groups * sizes[..., None]).sum(axis=1)


class Interference(NamedTuple):
    c: Complex  # (T, M), such that output + cᴴ others is free of it
    sizes: Real  # (T, 2), each group's prior variance as a share of its limits
    log_odds: Real  # (T,), of this interference against none
    error_power: Real  # (T,), the power of the error left in c
    model: Indices  # (T,), in MODELS, or −1
    precision: Real  # (T,), the precision that one snapshot gives, on average over the channels


def estimate_interference(channels: Channels) -> Interference:
    """The posterior mean of c, iterated until each trial settles.

    A trial whose log-odds stay under the threshold has the model −1.
    """
    n_trials = len(channels.output)
    found = Interference(
        c=np.zeros(channels.limits.shape, dtype=complex),
        sizes=np.tile(FIRST_SIZES, (n_trials, 1)),
        log_odds=np.zeros(n_trials),
        error_power=np.zeros(n_trials),
        model=np.zeros(n_trials, dtype=int),
        precision=np.zeros(n_trials),
    )
    active = np.arange(n_trials)
    for done in range(1, MOST_ROUNDS + 1):
        if not active.size:
            break
        new, moved = _update(take(found, active), take(channels, active))
        put(found, active, new)
        active = active[(new.model >= 0) & ((moved > SETTLED) | (done < FEWEST_ROUNDS))]
    # A needless correction adds its own error, so an imprecise one needs higher log-odds.
    threshold = channels.threshold + 2 * np.log1p(found.error_power / channels.noise)
    change = apply(channels.others.mT, found.c.conj())
    found.model[found.log_odds < threshold * _redundancy(channels.output, change)] = -1
    return found


def _redundancy(y: Complex, change: Complex) -> Real:
    """How many snapshots count as one in the correlation of two signals, by Bartlett's formula.

    A smooth correction can give a smooth output a structure that the signal does not have.
    """
    alike = sum(
        inner(y[:, lag:], y[:, :-lag]) * inner(change[:, :-lag], change[:, lag:]) for lag in LAGS
    )
    return 1 + 2 * np.maximum(np.real(alike), 0) / (norm2(y) * norm2(change) + 1e-100)


def _update(found: Interference, channels: Channels) -> tuple[Interference, Real]:
    """Measure c at the present output, and combine that with its Gaussian prior.

    Also returns the size of the step. The prior's variances follow MacKay's rule.
    """
    y, b = channels.corrected(found.c)
    model, measured = _best_measurement(y, b, channels)
    precision = measured.precision
    information = np.sqrt(1 + norm2(found.c))[:, None] * measured.information + apply(
        precision, found.c
    )
    root, system = _whitened(measured, channels.scope, channels.variances(found.sizes))
    posterior = np.linalg.inv(system)
    standard = apply(posterior, apply(adjoint(root), information))
    c = apply(root, standard)

    determined = 1 - np.einsum("tii->ti", posterior).real
    energy, count = ((channels.groups * v[:, None]).sum(-1) for v in (abs2(standard), determined))
    new = Interference(
        c=c,
        sizes=np.clip(found.sizes * energy / np.maximum(count, 1e-9), 1e-12, 1),
        log_odds=inner(information, c).real - np.linalg.slogdet(system).logabsdet,
        error_power=np.abs(trace(root @ posterior @ adjoint(root))),
        model=model,
        precision=trace(precision) / b[0].size,
    )
    return new, inner(c - found.c, apply(precision, c - found.c)).real


def _best_measurement(y: Complex, b: Complex, channels: Channels) -> tuple[Indices, Measurement]:
    """For each trial, the model that removes the most prior variance, and its measurement.

    That need not be the likeliest model: a long autoregression fits a sum of two tones perfectly,
    and so says nothing about either.
    """
    n_trials, size, _ = b.shape
    variances = channels.variances(FIRST_SIZES)
    model, most = np.full(n_trials, -1), 1e-9 * variances.sum(axis=-1)
    zeros = np.zeros((n_trials, size, size), dtype=complex)
    best = Measurement(np.arange(n_trials), zeros, zeros[:, 0].copy(), zeros.copy())
    for number, (_, measure) in enumerate(MODELS):
        measured = measure(y, b)
        root, system = _whitened(
            measured, channels.scope[measured.trials], variances[measured.trials]
        )
        removed = frobenius2(root) - trace(np.linalg.solve(system, adjoint(root) @ root))
        better = removed > most[measured.trials]
        trials = measured.trials[better]
        model[trials], most[trials] = number, removed[better]
        put(best, trials, take(measured, better))
    return model, best


def _whitened(measured: Measurement, scope: Complex, variances: Real) -> tuple[Complex, Complex]:
    """G, such that c is G times white values, and those values' posterior precision."""
    root = scope @ measured.scope * np.sqrt(variances)[:, None]
    return root, add_identity(adjoint(root) @ measured.precision @ root, 1.0)

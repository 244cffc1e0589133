"""Scalar equations, solved for a whole batch at once."""

from collections.abc import Callable

import numpy as np

from ppbss.linalg import inner
from ppbss.types import Real

HALVINGS = 10
FALSE_POSITIONS = 6


def log_root(function: Callable[[Real], Real], low: Real, high: Real) -> Real:
    """Return the root of a smooth decreasing function between two positive bounds.

    If the root lies outside the bounds, the nearer bound is returned. Every trial takes the same
    number of steps. scipy's `elementwise.find_root` is not used, because its overhead is larger
    than the cost of these functions.
    """
    low, high = np.log(low), np.log(high)
    at_low, at_high = function(np.exp(low)), function(np.exp(high))
    for step in range(HALVINGS + FALSE_POSITIONS):
        if step < HALVINGS:
            guess = (low + high) / 2
        else:
            drop = np.maximum(at_low - at_high, 1e-100)
            guess = low + (high - low) * np.clip(at_low / drop, 0, 1)
        value = function(np.exp(guess))
        right = value > 0
        low, at_low = np.where(right, guess, low), np.where(right, value, at_low)
        high, at_high = np.where(right, high, guess), np.where(right, at_high, value)
    return np.exp(guess)


def ball_loading(powers: Real, shares: Real, radius: float) -> Real:
    """The δ at which Σ shares · (δ / (powers + δ))² = radius², for shares (..., L) that sum to 1.

    Robust Capon and the worst-case beamformer both reduce to this diagonal loading.
    """

    def slack(loading: Real) -> Real:
        moved = loading[..., None] / (powers + loading[..., None])
        return radius**2 - inner(shares, moved * moved)

    odds = np.full(shares.shape[:-1], radius / (1 - radius))
    return log_root(slack, odds * powers.min(axis=-1), odds * powers.max(axis=-1))

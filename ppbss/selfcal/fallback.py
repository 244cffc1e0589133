"""Weights that need no model of the array's errors, of the noise, or of the number of sources.

Any weights w pass one component of the data, whose vector is a ∝ Rw, and two priors choose that
vector. First, it is near a steering vector of the sector. Second, sources are seldom nearly
parallel, so it lies close to the eigenvectors of R whose eigenvalue is about its own power. The
second prior keeps a strong signal from being taken for an interferer that hides a weak signal.
"""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, align, apply, distortionless, inner, unit
from ppbss.selfcal.wanted import sector_angles
from ppbss.types import Complex, Real

# The share of the wanted vector's energy that is off the best presumed one.
ERROR_SHARES = np.array([0.1, 0.3, 0.6])
# The prior log-odds of each share. The largest is rare, and allowing for it harms a weak signal.
ERROR_LOG_ODDS = np.array([0.0, 0.0, -3.0])
# The share of that error that is white. The rest is spread like a diffuse field.
WHITE_SHARE = 0.5
# Each guess at the sensors' gains is their amplitudes in the data, raised to one of these.
GAIN_EXPONENTS = np.array([0, 0.5, 1])
# A near source's phase at the array's edge, in eighths of a turn, and each one's cost in log-odds.
CURVATURES = np.arange(-2, 3)
CURVATURE_COST = 2.0
# Each eigenvalue is a guess at the wanted power. A large array tries only the largest ones.
MOST_LEVELS = 32
DIRECTIONS_PER_BEAMWIDTH = 7
POWER_STEPS = 4


def safe_weights(
    values: Real, vectors: Complex, array: SensorArray, look: float, sector_deg: float
) -> Complex:
    """Weights (T, L) from R's ascending eigenvalues and its eigenvectors.

    The wanted vector's coordinate on eigenvector j has the prior variance
    v = 1 / (1 + L (P / λ − 1)²), if its power is P. A presumed vector measures it with an error of
    variance τ. That gives each guess at P, τ and the presumed vector an estimate and a likelihood.
    """
    n_trials, n_sensors = values.shape
    sector = sector_angles(array, look, sector_deg, DIRECTIONS_PER_BEAMWIDTH)
    presumed, odds = _presumed(apply(abs2(vectors), values), array, look, sector)
    presumed = presumed @ vectors.conj()
    levels = np.unique(np.append(0, np.arange(max(n_sensors - MOST_LEVELS, 0), n_sensors)))
    prior = 1 / (1 + n_sensors * (values[:, levels, None] / values[:, None] - 1) ** 2)
    prior = (prior / prior.sum(axis=-1, keepdims=True))[:, None]
    total = prior + ERROR_SHARES[:, None, None] * _error_shares(vectors, array)[:, None, None]
    # The estimates, as directions in whitened data, are presumed · shrink.
    shrink = (prior / total).reshape(n_trials, -1, n_sensors) / np.sqrt(values)[:, None]
    total = total.reshape(shrink.shape)

    energy = abs2(presumed)
    posterior = odds[:, None] - energy @ (1 / total).mT - np.log(total).sum(axis=-1)[:, None]
    posterior += np.repeat(ERROR_LOG_ODDS, levels.size)
    posterior -= posterior.max(axis=(1, 2), keepdims=True)
    chance = np.exp(np.maximum(posterior, -100)) / (energy @ (shrink**2).mT)

    # The direction that is most like the estimates on average, by the power method from the best.
    row, column = np.divmod(posterior.reshape(n_trials, -1).argmax(axis=-1), posterior.shape[-1])
    trials = np.arange(n_trials)
    direction = unit(presumed[trials, row] * shrink[trials, column])
    for _ in range(POWER_STEPS):
        overlap = (presumed.conj() * direction[:, None]) @ shrink.mT
        direction = unit((presumed * ((chance * overlap) @ shrink)).sum(axis=1))

    weights, passed = (apply(vectors, direction * values**power) for power in (-0.5, 0.5))
    return distortionless(weights, align(passed, array.steering(look)))


def _presumed(powers: Real, array: SensorArray, look: float, sector: Real) -> tuple[Complex, Real]:
    """The C presumed vectors (T, C, L) for these sensor `powers`, and their prior log-odds (C,)."""
    across = array.phase_slopes(look) / (2 * np.pi)
    radius = np.linalg.norm(array.xy - array.xy.mean(axis=0), axis=-1).max()
    bends = np.exp(0.25j * np.pi * np.outer(CURVATURES, ((across - across.mean()) / radius) ** 2))
    waves = (array.steering(sector)[:, None] * bends).reshape(-1, array.n_sensors)
    gains = powers[:, None, None] ** (GAIN_EXPONENTS[:, None, None] / 2)
    vectors = unit((gains * waves).reshape(len(powers), -1, array.n_sensors))
    return vectors, np.resize(-CURVATURE_COST * np.abs(CURVATURES), vectors.shape[1])


def _error_shares(vectors: Complex, array: SensorArray) -> Real:
    """How the presumed vector's error divides among the eigenvectors: (T, L)."""
    diffuse = np.sinc(2 * np.linalg.norm(array.xy[:, None] - array.xy, axis=-1))
    shares = inner(vectors.mT, vectors.mT @ diffuse).real
    return (WHITE_SHARE + (1 - WHITE_SHARE) * shares) / array.n_sensors

"""The residuals of a set of source vectors against the signal subspace, and their Jacobians.

Source p's vector is a_p = m_p + U_s ε_p + U_n ν_p: the array's response, plus an error of its own
inside and outside the signal subspace. True vectors make two kinds of residual vanish, but for
sampling noise: U_nᴴa_p, and a_pᴴWa_q for p < q, where W = U_s (Λ_s − I)⁻¹ U_sᴴ.
"""

from typing import NamedTuple

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, inner
from ppbss.selfcal.model import linearised_responses, pair_indices, times
from ppbss.selfcal.subspace import Subspace
from ppbss.types import Complex, Real

# Trusting a vector beyond 100 dB would leave the normal equations no digits.
MIN_VARIANCE = 1e-10


class Residuals(NamedTuple):
    """Residuals and their derivatives by the N shared parameters, for D(D − 1)/2 pairs."""

    outside: Complex  # (T, D, L − D), U_nᴴm_p
    outside_jacobian: Complex  # (T, D, N, L − D)
    pairs: Complex  # (T, pairs), a_pᴴWa_q
    pair_jacobian: Complex  # (T, pairs, N)
    own_jacobian: Complex  # (T, pairs, 2D²), by ε as real and imaginary parts
    variance: Real  # (T, D), of each entry of U_nᴴa_p
    variance_slope: Real  # (T, D), its derivative by the source's bearing


def linearise(
    space: Subspace,
    n_snapshots: int,
    array: SensorArray,
    errors: Real,
    bearings: Real,
    own: Complex,
    coupled: bool = False,
) -> Residuals:
    """The residuals at these sensor errors, directions and own errors ε (T, D, D)."""
    n_trials, n_sources = bearings.shape
    response, jacobian = linearised_responses(array, errors, bearings, coupled)
    inside = response @ space.signal.conj() + own
    weighted = inside * space.weights[:, None]

    p, q = pair_indices(n_sources)
    pair = np.arange(p.size)
    # Entry (q, p) is a_pᴴW times the derivative of a_q.
    moved = times(jacobian, (space.signal @ weighted.mT).conj()).mT
    by_own = np.zeros((n_trials, p.size, n_sources, n_sources, 2), dtype=complex)
    by_own[:, pair, q] = weighted[:, p, :, None].conj() * np.array([1, 1j])
    by_own[:, pair, p] = weighted[:, q, :, None] * np.array([1, -1j])
    turned = np.einsum("tppl->tpl", jacobian[:, :, -n_sources:]).copy() @ space.signal.conj()
    slope = 2 * inner(weighted * (1 + space.weights[:, None]), turned).real / n_snapshots
    return Residuals(
        outside=response @ space.noise.conj(),
        outside_jacobian=times(jacobian, space.noise.conj()),
        pairs=(weighted.conj() @ inside.mT)[:, p, q],
        pair_jacobian=moved[:, q, p] + moved[:, p, q].conj(),
        own_jacobian=by_own.reshape(n_trials, p.size, 2 * n_sources**2),
        variance=sampling_variance(space, inside, n_snapshots),
        variance_slope=slope,
    )


def sampling_variance(space: Subspace, inside: Complex, n_snapshots: int) -> Real:
    """v = (aᴴWa + ‖Wa‖²) / K, from the coordinates U_sᴴa (T, D, D)."""
    weights = space.weights[:, None]
    variance = (abs2(inside) * weights * (1 + weights)).sum(axis=-1) / n_snapshots
    return np.maximum(variance, MIN_VARIANCE)

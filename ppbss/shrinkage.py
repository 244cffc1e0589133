"""Shrinkage of a matrix toward the identity, with Ledoit and Wolf's estimate of the error."""

import numpy as np

from ppbss.linalg import add_identity, frobenius2, norm2, trace
from ppbss.observation import Observation
from ppbss.types import Complex, Real

# One snapshot, or a single source of constant modulus, gives ζ = 0 and a singular result.
LEAST_SHRINKAGE = 1e-10


def shrinkage(target: Complex, data: Observation) -> tuple[Real, Real]:
    """Return the coefficients η (T,) and ρ (T,) of the shrunk matrix ηI + ρ · target.

    μ = tr R / L, ζ = Σ‖x(t)‖⁴/K² − ‖R‖²/K, η = min(ζμ / ‖target − μI‖², μ), ρ = 1 − η/μ.
    """
    parts = data.x.view(float)
    squares = np.einsum("tlk,tlk->tk", parts, parts)
    energy = squares[:, ::2] + squares[:, 1::2]
    n_snapshots = data.n_snapshots
    mu = trace(data.covariance) / target.shape[-1]
    zeta = norm2(energy) / n_snapshots**2 - frobenius2(data.covariance) / n_snapshots
    distance = np.maximum(frobenius2(add_identity(target, -mu)), 1e-30 * mu**2)
    share = np.clip(zeta / distance, LEAST_SHRINKAGE, 1)
    return share * mu, 1 - share


def combine(target: Complex, eta: Real, rho: Real) -> Complex:
    """ηI + ρ · target."""
    return add_identity(rho[..., None, None] * target, eta)

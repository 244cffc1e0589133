"""The Cramér-Rao bound on directions."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import adjoint
from ppbss.types import Real


def direction_bound(array: SensorArray, directions: Real, powers: Real, n_snapshots: int) -> Real:
    """Return the Cramér-Rao bound, in degrees², on each of the directions (..., S).

    This is Stoica and Nehorai's conditional bound, 1/(2K) · Re(H ∘ Pᵀ)⁻¹ with H = Ȧᴴ(I − AA⁺)Ȧ. The
    sources are uncorrelated, so P is diagonal. It holds `powers` (S,), relative to the noise power.
    """
    vectors = array.steering(directions).mT
    slopes = 1j * array.phase_slopes(directions).mT * vectors
    curvature = adjoint(slopes) @ (slopes - vectors @ (np.linalg.pinv(vectors) @ slopes))
    information = 2 * n_snapshots * powers * np.einsum("...ii->...i", curvature).real
    return np.degrees(1.0) ** 2 / np.maximum(information, 1e-100)

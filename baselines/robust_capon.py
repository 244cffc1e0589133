"""The robust Capon beamformer."""

from dataclasses import dataclass

import numpy as np

from baselines.solvers.roots import ball_loading
from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.capon import loaded_estimate
from ppbss.checks import check_radius
from ppbss.linalg import abs2, adjoint, apply, mvdr
from ppbss.observation import Observation
from ppbss.types import Complex, Real


@dataclass(frozen=True, kw_only=True)
class RobustCapon(Beamformer):
    """Li, Stoica and Wang 2003: â minimises âᴴR⁻¹â with ‖â − ā‖ ≤ ε, and w = MVDR(R, â).

    Options:
        radius: ε, for unit-norm vectors. The default covers a 4° error on 12 sensors.
    """

    radius: float = 0.7

    def __post_init__(self) -> None:
        check_radius(self.radius)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        nominal = array.steering(look)
        refined, _ = robust_capon(*np.linalg.eigh(data.covariance), nominal, self.radius)
        return mvdr(data.covariance, refined[:, 0], nominal)


def robust_capon(
    values: Real, vectors: Complex, presumed: Complex, radius: float
) -> tuple[Complex, Real]:
    """Minimise aᴴR⁻¹a within `radius` of each presumed vector (T, P, L): a, and 1 / (aᴴR⁻¹a)."""
    values, vectors = values[:, None], vectors[:, None]
    coordinates = apply(adjoint(vectors), presumed)
    loading = ball_loading(values, abs2(coordinates), radius)
    return loaded_estimate(values, vectors, coordinates, loading)

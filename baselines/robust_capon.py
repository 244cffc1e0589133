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
    """The robust Capon beamformer.

    The steering vector â minimises âᴴR⁻¹â subject to ‖â − ā‖ ≤ ε, and the weights are
    w = MVDR(R, â). Its SINR equals that of `WorstCase` with the same radius.

    Parameters
    ----------
    radius : float, default=0.7
        The bound ε on the steering vector's error, above 0 and at most 0.999. Steering vectors have
        unit norm here, so divide a paper's value for vectors of norm √L by √L. The default covers a
        4° error on 12 sensors.

    References
    ----------
    Li, Stoica and Wang, 2003.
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
    """Minimise aᴴR⁻¹a within `radius` of each presumed vector (T, P, L), given R's eigenpairs.

    Return the vectors a (T, P, L) and their power estimates 1 / (aᴴR⁻¹a), of shape (T, P).
    """
    values, vectors = values[:, None], vectors[:, None]
    coordinates = apply(adjoint(vectors), presumed)
    loading = ball_loading(values, abs2(coordinates), radius)
    return loaded_estimate(values, vectors, coordinates, loading)

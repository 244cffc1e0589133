"""SUB: projection of the presumed steering vector on a subspace of the shrunk covariance."""

from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_number
from ppbss.linalg import abs2, adjoint, apply, mvdr
from ppbss.observation import Observation
from ppbss.shrinkage import combine, shrinkage
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class SUB(Beamformer):
    """Projection of the presumed steering vector on a subspace of the shrunk covariance.

    The sample covariance R is shrunk to G = ηI + ρR, as in `GLC`. The steering vector â is the
    presumed vector ā projected on some eigenvectors of G, and the weights are w = MVDR(G, â).

    Parameters
    ----------
    share : float, default=0.7
        The projection uses the fewest eigenvectors that hold more than this fraction of ā's
        energy, from 0 to 1.

    References
    ----------
    Huang, Sheng and Ma, Signal Processing, 2012.
    """

    share: float = 0.7

    def __post_init__(self) -> None:
        check_number("share", self.share, 0, 1)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        shrunk = combine(data.covariance, *shrinkage(data.covariance, data))
        # G and R share their eigenvectors. R's are used, because G = ηI loses them when ρ = 0.
        vectors = np.linalg.eigh(data.covariance).eigenvectors
        nominal = array.steering(look)
        coordinates = apply(adjoint(vectors), nominal)
        shares = abs2(coordinates)
        order = np.argsort(-shares, axis=-1)
        ranked = np.take_along_axis(shares, order, axis=-1)
        kept = np.empty(shares.shape, dtype=bool)
        np.put_along_axis(kept, order, ranked.cumsum(axis=-1) - ranked <= self.share, axis=-1)
        return mvdr(shrunk, apply(vectors, coordinates * kept), nominal)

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
    """Huang, Sheng and Ma, Signal Processing 2012.

    G = ηI + ρR. â is ā projected on the fewest eigenvectors of G that hold more than `share` of
    its energy, and w = MVDR(G, â).
    """

    share: float = 0.7

    def __post_init__(self) -> None:
        check_number("share", self.share, 0, 1)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        shrunk = combine(data.covariance, *shrinkage(data.covariance, data))
        # G has R's eigenvectors, and R still has them where ρ = 0.
        vectors = np.linalg.eigh(data.covariance).eigenvectors
        nominal = array.steering(look)
        coordinates = apply(adjoint(vectors), nominal)
        shares = abs2(coordinates)
        order = np.argsort(-shares, axis=-1)
        ranked = np.take_along_axis(shares, order, axis=-1)
        kept = np.empty(shares.shape, dtype=bool)
        np.put_along_axis(kept, order, ranked.cumsum(axis=-1) - ranked <= self.share, axis=-1)
        return mvdr(shrunk, apply(vectors, coordinates * kept), nominal)

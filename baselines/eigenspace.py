"""The eigenspace beamformer."""

from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_count
from ppbss.detection import signal_rank
from ppbss.linalg import adjoint, apply, mvdr, norm2
from ppbss.observation import SINGULAR, Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class Eigenspace(Beamformer):
    """The eigenspace beamformer.

    It projects the presumed steering vector ā on the signal subspace of the sample covariance R.
    The weights are w = MVDR(R, E Eᴴ ā), where E holds one leading eigenvector of R for each source.

    Parameters
    ----------
    n_interferers : int or None, default=None
        The number of sources besides the wanted one. None estimates it from R's eigenvalues.

    References
    ----------
    Chang and Yeh, 1992.
    """

    n_interferers: int | None = None

    def __post_init__(self) -> None:
        check_count("n_interferers", self.n_interferers, optional=True)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        values, vectors = np.linalg.eigh(data.covariance)
        nominal = array.steering(look)
        rank = signal_rank(values, vectors, data.n_snapshots, nominal, self.n_interferers)
        leading = np.arange(array.n_sensors) >= array.n_sensors - rank[:, None]
        projected = apply(vectors, apply(adjoint(vectors), nominal) * leading)
        # Exact data can leave ā orthogonal to E.
        projected[norm2(projected) < SINGULAR] = nominal
        return mvdr(data.covariance, projected, nominal)

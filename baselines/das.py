"""The conventional beamformer."""

from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.observation import Observation
from ppbss.types import Complex


@dataclass(frozen=True, kw_only=True)
class DelayAndSum(Beamformer):
    """The delay-and-sum (conventional) beamformer.

    The weights are the presumed steering vector, w = ā, whatever the data. It has no options.
    """

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        return np.tile(array.steering(look), (len(data.x), 1))

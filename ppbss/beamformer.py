"""The base class of the methods: input checks, and the handling of singular covariances."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ppbss.aliasing import aliasing
from ppbss.array import SensorArray
from ppbss.checks import DataWarning
from ppbss.defects import real_valued, repair
from ppbss.observation import Observation, as_snapshots, measure
from ppbss.types import Complex, Indices

# Takes the indices of some trials, their data and the working sensors. Returns their weights.
Solve = Callable[[Indices, Observation, SensorArray], Complex]


class Beamformer(ABC):
    """An immutable set of options with one method, `weights`."""

    batched: ClassVar[bool] = True

    def weights(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Complex:
        """Weights w (..., sensors) for snapshots x (..., sensors, snapshots); the output is wᴴx.

        `array` is the nominal array and `look` the presumed direction of the wanted signal, in
        degrees: from broadside on a line, and the azimuth on a planar array. Leading axes are
        independent trials. Unusable input raises ValueError; a defect that can be worked around
        gives one DataWarning.
        """
        return self._for_usable(
            x, array, look, lambda _, data, live: self._weights(data, live, float(look))
        )

    def _for_usable(self, x: ArrayLike, array: SensorArray, look: float, solve: Solve) -> Complex:
        """Check the input and call `solve`. A dead or duplicated sensor gets weight 0."""
        x = as_snapshots(x, array)
        array.check_direction("look", look)
        self._check_array(array)
        trials = x.reshape(-1, *x.shape[-2:])
        weights = np.zeros(trials.shape[:-1], dtype=complex)
        data, singular = measure(trials)
        causes = aliasing(array) + real_valued(x)
        if not singular.all():
            weights[~singular] = solve(np.flatnonzero(~singular), data.select(~singular), array)
        for trial in np.flatnonzero(singular):
            fixed = repair(data.x[trial])
            causes += fixed.causes
            if fixed.sensors.size == 1:
                weights[trial, fixed.sensors] = 1 / array.steering(look)[fixed.sensors].conj()
                continue
            live = array.subset(fixed.sensors)
            # The shorter array's unit-norm vectors have larger entries.
            gain = np.sqrt(array.n_sensors / live.n_sensors)
            weights[trial, fixed.sensors] = gain * solve(np.array([trial]), fixed.data, live)[0]
        _warn(causes)
        return weights.reshape(x.shape[:-1])

    @abstractmethod
    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        """Weights (T, L) for checked data."""

    def _check_array(self, array: SensorArray) -> None:  # noqa: B027
        """Refuse an array that the method or its options do not suit."""


def observe(x: ArrayLike, array: SensorArray, look: float) -> tuple[Observation, tuple[int, ...]]:
    """The checked data and the leading shape of x. A singular R is loaded; no sensor is dropped."""
    x = as_snapshots(x, array)
    array.check_direction("look", look)
    data, singular = measure(x.reshape(-1, *x.shape[-2:]))
    causes = aliasing(array) + real_valued(x)
    for trial in np.flatnonzero(singular):
        fixed = repair(data.x[trial], drop_sensors=False)
        data.covariance[trial] = fixed.data.covariance[0]
        data.inverse[trial] = fixed.data.inverse[0]
        causes += fixed.causes
    _warn(causes)
    return data, x.shape[:-2]


def _warn(causes: list[str]) -> None:
    if causes:
        warnings.warn("; ".join(dict.fromkeys(causes)), DataWarning, stacklevel=4)

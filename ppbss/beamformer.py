"""The base classes of the methods: input checks, and the handling of singular covariances."""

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


class BuiltInMethod:
    """What all built-in methods share: the input is checked, and singular data are repaired."""

    batched: ClassVar[bool] = True
    # Whether the method uses the covariance, and the steering vectors. Repairs follow from these.
    _uses_covariance: ClassVar[bool] = True
    _uses_steering: ClassVar[bool] = True

    def _for_usable(
        self, x: ArrayLike, array: SensorArray, look: float, solve: Solve, is_history: bool = False
    ) -> Complex:
        """Check the input and call `solve`. A dead or duplicated sensor gets weight 0.

        `solve` returns weights (T, L), or with `is_history` those after each snapshot (T, L, K).
        """
        x = as_snapshots(x, array)
        array.check_direction("look", look)
        self._check_array(array)
        trials = x.reshape(-1, *x.shape[-2:])
        data, singular = measure(trials)
        weights = np.zeros(trials.shape if is_history else trials.shape[:-1], dtype=complex)
        causes = aliasing(array) + real_valued(x)
        if not singular.all():
            weights[~singular] = solve(np.flatnonzero(~singular), data.select(~singular), array)
        for trial in np.flatnonzero(singular):
            fixed = repair(data.x[trial], mention_loading=self._uses_covariance)
            causes += fixed.causes
            if not self._uses_steering:
                weights[trial, fixed.sensors] = solve(np.array([trial]), fixed.data, array)[0]
            elif fixed.sensors.size == 1:
                weights[trial, fixed.sensors] = 1 / array.steering(look)[fixed.sensors].conj()
            else:
                live = array.subset(fixed.sensors)
                # Unit-norm vectors on fewer sensors have larger entries. Restore the array's gain.
                gain = np.sqrt(array.n_sensors / live.n_sensors)
                weights[trial, fixed.sensors] = gain * solve(np.array([trial]), fixed.data, live)[0]
        _warn(causes)
        return weights.reshape(x.shape if is_history else x.shape[:-1])

    def _check_array(self, array: SensorArray) -> None:
        """Raise ValueError if the method, with its options, does not support this array."""


class Beamformer(BuiltInMethod, ABC):
    """The base class of the built-in methods that need only snapshots, an array and a look.

    A subclass is a frozen dataclass of options that implements `_weights`.
    """

    batched: ClassVar[bool] = True

    def weights(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Complex:
        """Compute the beamformer's weights from snapshots.

        Parameters
        ----------
        x : array_like of shape (..., sensors, snapshots)
            Complex narrowband snapshots. Any leading axes are independent trials.
        array : LinearArray or PlanarArray
            The nominal array.
        look : float, default=0.0
            The presumed direction of the wanted signal, in degrees. On a line it is the angle from
            broadside, and on a planar array it is the azimuth.

        Returns
        -------
        w : complex ndarray of shape (..., sensors)
            The weights of each trial. The beamformer's output is wᴴx.

        Raises
        ------
        ValueError
            If x is empty, all zeros, not finite or of the wrong shape, if `look` is out of range,
            or if the method does not support the array.

        Warns
        -----
        DataWarning
            Once per call, if a defect such as a dead sensor had to be worked around.
        """
        return self._for_usable(
            x, array, look, lambda _, data, live: self._weights(data, live, float(look))
        )

    @abstractmethod
    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        """Return the weights (T, L) for checked data, whose covariance is positive definite."""


class RecursiveBeamformer(Beamformer):
    """A method that updates its weights after each snapshot. A subclass implements `_history`."""

    def history(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Complex:
        """Compute the weights after each snapshot.

        The errors and warnings are those of `weights`. A sensor that is dead or duplicated
        throughout the record has weight 0 in every column.

        Parameters
        ----------
        x : array_like of shape (..., sensors, snapshots)
            Complex narrowband snapshots. Any leading axes are independent trials.
        array : LinearArray or PlanarArray
            The nominal array.
        look : float, default=0.0
            The presumed direction of the wanted signal, in degrees.

        Returns
        -------
        w : complex ndarray of shape (..., sensors, snapshots)
            Column k holds the weights after k + 1 snapshots. The last column equals `weights`.
        """

        def solve(_: Indices, data: Observation, live: SensorArray) -> Complex:
            nominal = live.steering(look)
            return np.stack([self._history(trial, nominal) for trial in data.x])

        return self._for_usable(x, array, look, solve, is_history=True)

    @abstractmethod
    def _history(self, x: Complex, nominal: Complex) -> Complex:
        """Return the weights (L, K) for one trial x (L, K) and the presumed steering vector."""


def observe(x: ArrayLike, array: SensorArray, look: float) -> tuple[Observation, tuple[int, ...]]:
    """Check x, and return its `Observation` and the shape of its leading axes.

    Unlike `Beamformer.weights`, this keeps every sensor, and loads a singular covariance instead.
    """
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

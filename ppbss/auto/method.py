"""The `Auto` beamformer, and the explanation of its weights."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ppbss.array import SensorArray
from ppbss.auto.interference import NAMES
from ppbss.auto.refine import Start, refine
from ppbss.beamformer import Beamformer
from ppbss.checks import check_sector
from ppbss.observation import Observation, measure
from ppbss.selfcal.batch import take
from ppbss.selfcal.estimate import MAX_FITTED_SENSORS, Estimate, estimate
from ppbss.selfcal.impulses import without_impulses
from ppbss.selfcal.model import responses
from ppbss.types import Complex, Indices

# Structure is sought in at most this many segments, each this long. More would add little.
SEGMENTS, SEGMENT = 8, 512
# With fewer snapshots for each sensor, weights can give any output a structure.
LEAST_SNAPSHOTS_PER_SENSOR = 2


@dataclass(frozen=True)
class Explanation:
    """The result of `Auto.explain`: the weights, and the evidence that they rest on.

    The leading axes of each field are those of the snapshots.

    Parameters
    ----------
    weights : complex ndarray of shape (..., sensors)
        The weights that `Auto.weights` returns.
    evidence : str ndarray of shape (...)
        ``"array"`` if the self-calibration was trusted. ``"modulus"``, ``"constellation"``,
        ``"spectrum"`` or ``"bursts"`` if that structure of the wanted signal corrected the weights.
        Both may apply, as in ``"array+modulus"``. ``"none"`` means that the weights rest on the
        look direction alone.
    """

    weights: Complex
    evidence: NDArray[Any]


@dataclass(frozen=True, kw_only=True)
class Auto(Beamformer):
    """The default beamformer for recordings, which uses the array's and the signal's structure.

    It starts from the weights of `SelfCalibrating`. It then looks for structure in their output,
    such as a constant modulus. The part of the output that departs from that structure, and is
    correlated with the other channels, is removed as interference. The snapshots must be
    consecutive and in time order. This is the project's own method; docs/auto.md derives it and
    gives its limits.

    Parameters
    ----------
    sector_deg : float, default=4.0
        The wanted signal is taken to lie within this many degrees of the look direction.

    Examples
    --------
    >>> from ppbss import LinearArray
    >>> x = np.random.default_rng(0).normal(size=(5, 12, 200)).view(complex)
    >>> Auto().weights(x, LinearArray.uniform(12), look=0.0).shape
    (5, 12)
    """

    sector_deg: float = 4.0

    def __post_init__(self) -> None:
        check_sector(self.sector_deg)

    def explain(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Explanation:
        """Compute the weights, and report which evidence they rest on.

        The errors and warnings are those of `weights`.

        Parameters
        ----------
        x : array_like of shape (..., sensors, snapshots)
            Consecutive complex narrowband snapshots. Any leading axes are independent trials.
        array : LinearArray or PlanarArray
            The nominal array.
        look : float, default=0.0
            The presumed direction of the wanted signal, in degrees.

        Returns
        -------
        Explanation
            The weights of each trial, and the name of its evidence.
        """
        found: dict[int, str] = {}

        def solve(trials: Indices, data: Observation, live: SensorArray) -> Complex:
            weights, words = self._solve(data, live, float(look))
            found.update(zip(trials.tolist(), words, strict=True))
            return weights

        weights = self._for_usable(x, array, look, solve)
        words = [found.get(trial, "none") for trial in range(weights[..., 0].size)]
        return Explanation(weights, np.array(words, dtype=str).reshape(weights.shape[:-1]))

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        return self._solve(data, array, look)[0]

    def _solve(
        self, data: Observation, array: SensorArray, look: float
    ) -> tuple[Complex, list[str]]:
        data = without_impulses(data, array)
        found = estimate(data, array, look, self.sector_deg)
        weights, models = found.weights, np.full(len(data.x), -1)
        x = _segments(data.x)
        if array.n_sensors <= min(x.shape[-1] / LEAST_SNAPSHOTS_PER_SENSOR, MAX_FITTED_SENSORS):
            trials = np.flatnonzero(x.any(axis=(1, 2)))
            sample, singular = measure(x[trials])
            trials, sample = trials[~singular], sample.select(~singular)
            start = take(_start(found, array), trials)
            weights[trials], models[trials] = refine(sample, start)
        parts = zip(np.where(found.trusted, "array", ""), NAMES[models], strict=True)
        return weights, ["+".join(filter(None, words)) or "none" for words in parts]


def _start(found: Estimate, array: SensorArray) -> Start:
    several = found.wanted & (found.trusted & (found.wanted.sum(axis=-1) > 1))[:, None]
    # A correlated jammer has the signal's structure, so a correction would undo its null.
    several |= found.repeated[:, None] & np.isfinite(found.bearings)
    paths = responses(array, found.errors, np.nan_to_num(found.bearings)) * several[..., None]
    return Start(
        weights=found.weights,
        noise=found.noise,
        calibrated=found.trusted & found.shared,
        paths=paths,
    )


def _segments(x: Complex) -> Complex:
    """All of the snapshots, or evenly spread runs of consecutive ones."""
    if x.shape[-1] <= SEGMENTS * SEGMENT:
        return x
    starts = np.linspace(0, x.shape[-1] - SEGMENT, SEGMENTS).astype(int)
    return x.take((starts[:, None] + np.arange(SEGMENT)).ravel(), axis=-1)

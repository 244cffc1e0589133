"""How a recording's stored samples relate to the array that the methods assume."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ppbss.array import SensorArray
from ppbss.types import Complex, Indices


@dataclass(frozen=True)
class Tuning:
    """Snapshots `start` up to `stop`, over which the array and the channels' gains stay put."""

    start: int
    stop: int
    array: SensorArray
    gains: Complex | None = None  # (L,): what each channel multiplies its sensor's signal by
    opposite_sign: bool = False
    frequency_hz: float | None = None

    def nominal(self, x: Complex) -> Complex:
        """Stored snapshots (L, K), as the array would have heard them."""
        return self._signed(x if self.gains is None else x / self.gains[:, None])

    def stored_weights(self, weights: Complex) -> Complex:
        """Weights for `nominal` snapshots, changed to apply to the stored ones."""
        weights = self._signed(weights)
        return weights if self.gains is None else weights / self.gains.conj()

    def nominal_weights(self, weights: Complex) -> Complex:
        """The inverse of `stored_weights`."""
        return self._signed(weights if self.gains is None else weights * self.gains.conj())

    def _signed(self, values: Complex) -> Complex:
        return values.conj() if self.opposite_sign else values


@dataclass(frozen=True)
class Channels:
    """What a calibration found, for the samples as stored. Sensor 0 has phase 0 and lag 0."""

    gains: Complex  # (L,), with a geometric mean magnitude of 1
    lags: Indices  # (L,), in stored samples: for a band, the real ones


@dataclass(frozen=True)
class Receiver:
    """Tunings that cover a recording in order, and each channel's lag in stored samples."""

    tunings: tuple[Tuning, ...]
    lags: Indices
    is_calibrated: bool

    @classmethod
    def of(cls, tunings: Sequence[Tuning], channels: Channels | None) -> "Receiver":
        """Measured gains include any that the file declares, and so take their place."""
        if channels is None:
            return cls(tuple(tunings), np.zeros(tunings[0].array.n_sensors, dtype=int), False)
        return cls(tuple(replace(t, gains=channels.gains) for t in tunings), channels.lags, True)

    def blocks(self, length: int | None) -> list[tuple[Tuning, int, int]]:
        """The tuning, start and stop of each block. No block spans two tunings."""
        return [
            (tuning, tuning.start + start, tuning.start + stop)
            for tuning in self.tunings
            for start, stop in block_spans(tuning.stop - tuning.start, length)
        ]


def block_spans(n_snapshots: int, length: int | None) -> list[tuple[int, int]]:
    """Start and stop of each block. A remainder joins the last, being too short to train on."""
    length = min(length or n_snapshots, n_snapshots)
    return list(pairwise([*range(0, n_snapshots - length + 1, length), n_snapshots]))

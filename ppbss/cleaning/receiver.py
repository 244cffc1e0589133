"""How a recording's stored samples relate to the array that the methods assume."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from ppbss.array import SensorArray
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import Damage
from ppbss.types import Complex, Indices


@dataclass(frozen=True)
class CaptureArray:
    """The array and the channels' gains during one capture: snapshots `start` up to `stop`."""

    start: int
    stop: int
    array: SensorArray
    gains: Complex | None = None  # (L,): what each channel multiplies its sensor's signal by
    opposite_sign: bool = False
    frequency_hz: float | None = None

    def nominal(self, x: Complex) -> Complex:
        """Stored snapshots (L, K), without the channels' gains and in the array's sign."""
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
class Calibration:
    """What a calibration found, for the samples as stored. Sensor 0 has phase 0 and lag 0."""

    reference: Recording
    direction: float | None  # of the beacon, or None for a source wired to every channel
    gains: Complex  # (L,), with a geometric mean magnitude of 1
    lags: Indices  # (L,), in stored samples: for a band, the real ones


@dataclass(frozen=True)
class Prepared:
    """A recording whose samples are finite and in step, and the array that received it."""

    recording: Recording
    captures: list[CaptureArray]  # They cover the recording in order.
    angles: str  # How directions are measured, in words.
    damage: Damage
    calibration: Calibration | None
    training: list[tuple[int, int]]  # The stretches that screening chose in the long blocks.

    @property
    def lags(self) -> Indices:
        none = np.zeros(self.recording.n_sensors, dtype=int)
        return self.calibration.lags if self.calibration else none

    @property
    def files(self) -> tuple[Path, ...]:
        """Every file that is read."""
        return self.recording.files + (self.calibration.reference.files if self.calibration else ())


def blocks_of(
    captures: Sequence[CaptureArray], length: int | None
) -> list[tuple[CaptureArray, int, int]]:
    """The capture, start and stop of each block. No block spans two captures."""
    return [
        (capture, capture.start + start, capture.start + stop)
        for capture in captures
        for start, stop in block_spans(capture.stop - capture.start, length)
    ]


def block_spans(n_snapshots: int, length: int | None) -> list[tuple[int, int]]:
    """Start and stop of each block. A remainder joins the last, being too short to train on."""
    length = min(length or n_snapshots, n_snapshots)
    return list(pairwise([*range(0, n_snapshots - length + 1, length), n_snapshots]))

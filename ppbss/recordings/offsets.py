"""A receiver's DC offset: measure it, then subtract it or warn of it.

An offset m that is constant in time acts as a source at 0 Hz whose steering vector is m.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ppbss.recordings.description import Capture
from ppbss.recordings.errors import Setting, warn
from ppbss.recordings.recording import Recording
from ppbss.recordings.stored import Values

FEWEST_SNAPSHOTS = 100
"""An offset cannot be tested reliably on fewer snapshots than this."""
_SNAPSHOTS_TESTED = 4096
_SENSORS_TESTED = 128
_FALSE_ALARMS = 1e-6
# The least ratio of the offset's power to all other power, in the beam that maximises that ratio.
_WEAKEST_REPORTED = 0.03
_PARTS = 8


def check_dc(recording: Recording) -> None:
    """Warn if a checked recording has a constant mean that would show in a beam's output."""
    if ratio := recording.dc_ratio:
        warn(
            f"{recording.origin}: the samples sit on a constant offset, which acts as a source at "
            f"0 Hz ({10 * np.log10(ratio):+.0f} dB over all other power in a beam aimed at it). "
            "If it is the receiver's DC offset, and not a carrier that you want, add ",
            Setting("remove_dc", True),
        )


class Means:
    """Each sensor's mean in each capture, gathered from one pass over a recording's chunks."""

    def __init__(self, recording: Recording) -> None:
        self._captures = recording.captures
        self._sums = np.zeros((len(self._captures), recording.n_sensors), complex)
        self._counts = np.zeros(len(self._captures), int)
        lengths = [capture.stop - capture.start for capture in self._captures]
        self._longest = int(np.argmax(lengths))
        self._stride = -(-max(lengths) // _SNAPSHOTS_TESTED)
        self._sample: list[Values] = []

    def add(self, first: int, x: Values, finite: Values | None = None) -> None:
        """Add a chunk that starts at snapshot `first`. `finite` marks the snapshots to use."""
        for number, columns in _overlaps(self._captures, first, first + x.shape[1]):
            part = x[:, columns] if finite is None else x[:, columns][:, finite[columns]]
            with np.errstate(over="ignore", invalid="ignore"):
                self._sums[number] += part.sum(axis=1, dtype=np.result_type(part, float))
            if number == self._longest:
                skip = -self._counts[number] % self._stride
                self._sample.append(part[:_SENSORS_TESTED, skip :: self._stride].copy())
            self._counts[number] += part.shape[1]

    def subtracted(self, recording: Recording) -> Recording:
        """Return the recording with these means taken from its samples."""
        captures, means = self._captures, self._means()

        def read(start: int, stop: int) -> Values:
            x = recording.read(start, stop).copy()
            for number, columns in _overlaps(captures, start, stop):
                mean = means[number] if np.iscomplexobj(x) else means[number].real
                x[:, columns] -= mean[:, None]
            return x

        notes = (*recording.notes, "each sensor's mean was subtracted")
        return replace(recording, read=read, notes=notes)

    def offset_ratio(self) -> float | None:
        """Return the `dc_ratio` of the longest capture."""
        x = np.hstack(self._sample)
        return _offset_ratio(x, self._means()[self._longest, : len(x)])

    def _means(self) -> Values:
        with np.errstate(invalid="ignore"):
            return self._sums / np.maximum(self._counts, 1)[:, None]


def _overlaps(captures: Sequence[Capture], start: int, stop: int) -> Iterator[tuple[int, slice]]:
    """Yield the number of each capture within snapshots start:stop, and its columns there."""
    low = bisect_right(captures, start, key=lambda capture: capture.stop)
    for number in range(low, bisect_left(captures, stop, key=lambda capture: capture.start)):
        yield number, slice(max(captures[number].start - start, 0), captures[number].stop - start)


def _offset_ratio(x: Values, mean: Values) -> float | None:
    """Return mᴴC⁻¹m for a mean m that is strong, significant and steady, and otherwise None.

    x (sensors, snapshots) is an evenly spaced sample of the data, and C its covariance about m.
    """
    count = x.shape[1]
    x, mean = x[: count // 4], mean[: count // 4]
    if count < FEWEST_SNAPSHOTS or not np.iscomplexobj(x) or not np.isfinite(mean).all():
        return None
    if not 1e-150 < (scale := float(np.abs(x).max())) < 1e150:
        return None
    x, mean = x.astype(complex) / scale, mean / scale
    ratio, weights = mahalanobis(x, mean)
    if ratio < _WEAKEST_REPORTED or chance_of_mean(ratio, x) > _FALSE_ALARMS:
        return None
    # A slow tone or a burst has a mean too, but not the same one throughout.
    parts = np.array([part.mean() for part in np.array_split(weights.conj() @ x, _PARTS)])
    return ratio if np.all(np.abs(parts / ratio - 1) < 0.75) else None


def mahalanobis(x: Values, mean: Values) -> tuple[float, Values]:
    """Return mᴴC⁻¹m and C⁻¹m, where C is the covariance of the columns of x about `mean`, m."""
    rest = x - mean[:, None]
    loading = 1e-9 * np.mean(np.abs(x) ** 2) * np.eye(len(x))
    weights = np.linalg.solve(rest @ rest.conj().T / x.shape[1] + loading, mean)
    return float(np.vdot(mean, weights).real), weights


def chance_of_mean(ratio: float, x: Values) -> float:
    """Return the p-value of a `mahalanobis` ratio, by Hotelling's test that x has zero mean."""
    from scipy.special import fdtrc

    (size, count), parts = x.shape, 2 if np.iscomplexobj(x) else 1
    return float(fdtrc(parts * size, parts * (count - size), ratio * (count - size) / size))

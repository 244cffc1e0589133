"""Remove the offset of unsigned samples, which would look like a source at broadside."""

from dataclasses import replace

import numpy as np

from ppbss.checks import MAX_SENSORS
from ppbss.recordings.errors import warn
from ppbss.recordings.offsets import FEWEST_SNAPSHOTS, chance_of_mean, mahalanobis
from ppbss.recordings.recording import Recording
from ppbss.recordings.stored import Values

_SAMPLES_MEASURED = 2**20
_PLACES_MEASURED = 8
_FALSE_ALARMS = 1e-4


def centred(recording: Recording, mid_scale: float) -> Recording:
    """Subtract mid-scale, or each sensor's own mean if that differs significantly from it.

    A small difference matters: an RTL-SDR's bytes average about 127.4 and not 128, and its noise is
    only about one quantisation step.
    """
    x = _spread_sample(recording)
    parts = np.vstack([x.real, x.imag] if np.iscomplexobj(x) else [x]).astype(float)
    level = mid_scale
    if 0 < parts.max() < mid_scale:  # A converter of fewer bits, such as 12 in 16.
        level = min(mid_scale, 2.0 ** np.round(np.log2(parts.mean())))
    offsets = np.full(len(parts), level)
    note = "unsigned, so mid-scale was subtracted"
    if _sits_elsewhere(parts - level):
        offsets, note = parts.mean(axis=1), "unsigned, so each sensor's mean was subtracted"
        if np.abs(offsets / level - 1).max() > 0.05:
            warn(
                "the unsigned samples do not sit on mid-scale, so each sensor's mean was "
                "subtracted; that also removes a carrier at exactly 0 Hz"
            )
    if np.iscomplexobj(x):
        offsets = offsets[: len(x)] + 1j * offsets[len(x) :]
    column = offsets.astype(x.dtype)[:, None]
    return replace(
        recording,
        read=lambda start, stop: recording.read(start, stop) - column,
        notes=(*recording.notes, note),
    )


def _spread_sample(recording: Recording) -> Values:
    length = max(_SAMPLES_MEASURED // (_PLACES_MEASURED * recording.n_sensors), 1)
    if recording.n_snapshots <= _PLACES_MEASURED * length:
        return recording.read(0, recording.n_snapshots)
    starts = np.linspace(0, recording.n_snapshots - length, _PLACES_MEASURED, dtype=int).tolist()
    return np.hstack([recording.read(start, start + length) for start in starts])


def _sits_elsewhere(parts: Values) -> bool:
    """Whether the rows' means differ from zero. Hotelling's test works beside strong sources."""
    count = parts.shape[1]
    parts = parts[: min(count // 4, MAX_SENSORS)]
    if count < FEWEST_SNAPSHOTS or not parts.any():
        return False
    ratio, _ = mahalanobis(parts, parts.mean(axis=1))
    return chance_of_mean(ratio, parts) < _FALSE_ALARMS

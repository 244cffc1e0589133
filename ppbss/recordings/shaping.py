"""Decide which axis holds the sensors and how I and Q are stored, or report the ambiguity."""

from bisect import bisect_left
from dataclasses import replace
from typing import get_args

import numpy as np

from ppbss.checks import MAX_SENSORS
from ppbss.recordings.covariance import refuse_covariance
from ppbss.recordings.description import Description, for_sensors, renumbered
from ppbss.recordings.errors import NotApplicable, RecordingError, Setting, dimensions
from ppbss.recordings.indexing import squeeze, transpose
from ppbss.recordings.options import IQLayout, Options, SensorsIn
from ppbss.recordings.stored import Key, Stored, Values, from_rows, join_parts

_AXES: tuple[SensorsIn, ...] = get_args(SensorsIn)
_PAIRINGS = {"interleaved": "I0, Q0, I1, Q1, ...", "split": "I0, I1, ..., Q0, Q1, ..."}
_BAND_ADVICE = (
    "If the signals are real, as from microphones or sonar, pick a band with ",
    Setting("frequency", ...),
    " and ",
    Setting("bandwidth", ...),
    ".",
)


def as_array(stored: Stored, options: Options) -> Stored:
    """View the whole array's samples as snapshots × sensors, complex unless a band is asked for."""
    _check_content(stored, options)
    sensors, iq = options.sensors, options.iq
    matrix = _as_matrix(_join_last_axis(stored) if iq == "last-axis" else stored, options)
    refuse_covariance(matrix)
    if not (matrix.is_complex or iq or options.bandwidth):
        is_paired = sensors and sensors not in matrix.shape and 2 * sensors in matrix.shape
        if not is_paired or matrix.description.is_sound:
            raise _real_numbers_only(matrix)
        iq = "interleaved"
    lines_each = 2 if iq in _PAIRINGS else 1
    axis, reason = _sensor_axis(matrix, sensors, options.sensors_in, lines_each)
    _check_sensors(matrix, axis, sensors, lines_each)
    notes = [*matrix.notes, f"sensors in {_AXES[axis]} ({reason})"]
    if iq in _PAIRINGS:
        notes.append(f"{_AXES[axis]} paired as {_PAIRINGS[iq]}")
    columns = _as_columns(matrix, axis, iq)
    if iq in _PAIRINGS:
        refuse_covariance(columns)
    return replace(columns, notes=tuple(notes))


def as_antennas(stored: Stored, options: Options) -> Stored:
    """View one of several files as `as_array` would. Most often it holds a single channel."""
    _check_content(stored, options)
    iq = options.iq
    if iq == "last-axis":
        stored, iq = _join_last_axis(stored, n_axes=2), None
    if stored.n_long_axes > 1 or stored.sensor_axis is not None:
        matrix = _as_matrix(stored, options)
        refuse_covariance(matrix)
        axis, _ = _sensor_axis(matrix, None, options.sensors_in, 1)
    else:
        matrix, axis = _folded(stored, iq)
    if not (matrix.is_complex or iq or options.bandwidth):
        raise _real_numbers_only(matrix, may_pair=True)
    if iq:
        _check_pairs(matrix, axis)
    return _as_columns(matrix, axis, iq)


def _as_columns(matrix: Stored, axis: int, iq: IQLayout | None) -> Stored:
    """Put the sensors, which are on `axis`, in the columns, and join their I and Q."""
    description = matrix.description
    if matrix.dtype.kind == "u" or (matrix.dtype.names and matrix.dtype[0].kind == "u"):
        bits = 8 * matrix.dtype.itemsize // (2 if matrix.dtype.names else 1)
        description = replace(description, mid_scale=2.0 ** (bits - 1))
    if axis != matrix.sensor_axis:
        description = replace(description, captures=())
    columns = matrix if axis else transpose(matrix)
    n_sensors = columns.shape[1] // (2 if iq in _PAIRINGS else 1)
    if columns.picks:
        description = _cut(description, *columns.picks)
    if iq in _PAIRINGS:
        in_phase = range(0, 2 * n_sensors, 2) if iq == "interleaved" else range(n_sensors)
        description = replace(description, captures=for_sensors(description.captures, in_phase))

    def rows(start: int, stop: int) -> Values:
        x = columns.read((slice(start, stop), slice(None)))
        if iq == "interleaved":
            return join_parts(x[:, ::2], x[:, 1::2])
        return join_parts(x[:, :n_sensors], x[:, n_sensors:]) if iq == "split" else x

    dtype = np.dtype(complex if matrix.is_complex or iq else float)
    shaped = from_rows((columns.shape[0], n_sensors), dtype, rows)
    return replace(shaped, description=description, notes=matrix.notes)


def _cut(description: Description, snapshots: range, channels: range) -> Description:
    """Describe the part that an index picked."""
    captures = renumbered(description.captures, lambda number: bisect_left(snapshots, number))
    rate = description.sample_rate_hz
    return replace(
        description,
        sample_rate_hz=rate and rate / snapshots.step,
        captures=for_sensors(captures, channels),
    )


def _check_content(stored: Stored, options: Options) -> None:
    if not stored.is_numeric:
        content = "pickled objects, which are never loaded" if stored.dtype.hasobject else None
        raise RecordingError(
            f"it holds {content or f'values of type {stored.dtype}'}. "
            "Save the samples as a plain complex array."
        )
    if 0 in stored.shape:
        raise RecordingError(f"there are no snapshots: the shape is {dimensions(stored.shape)}.")
    if stored.is_complex and options.iq is not None:
        raise NotApplicable(
            "the samples are complex already. Leave out ", Setting("iq", options.iq), "."
        )
    if options.bandwidth and (stored.is_complex or options.iq):
        raise RecordingError(
            "the samples are complex (I/Q), and only real ones need a band. Leave out ",
            Setting("bandwidth", ...),
            ".",
        )


def _folded(stored: Stored, iq: IQLayout | None) -> tuple[Stored, int]:
    """Make a matrix of one antenna's run of values, and return it with the sensor's axis."""
    run = squeeze(stored, n_axes=1)
    length, unpaired = divmod(max(stored.shape, default=1), 2 if iq else 1)
    if unpaired or not run.shape:
        raise RecordingError(f"its {dimensions(run.shape)} values cannot be a run of I/Q pairs.")

    def rows(start: int, stop: int) -> Values:
        if iq == "split":
            return np.stack([run.read((slice(at + start, at + stop),)) for at in (0, length)], 1)
        width = 2 if iq else 1
        return run.read((slice(width * start, width * stop),)).reshape(-1, width)

    matrix = from_rows((length, 2 if iq else 1), run.dtype, rows)
    step = run.picks[0].step if run.picks else 1
    picks = (range(0, length * step, step), range(matrix.shape[1]))
    return replace(matrix, description=run.description, notes=run.notes, picks=picks), 1


def _join_last_axis(stored: Stored, n_axes: int = 3) -> Stored:
    if len(stored.shape) < n_axes or stored.shape[-1] != 2:
        raise RecordingError(
            Setting("iq", "last-axis"),
            f" needs a third axis of length 2, but the shape is {dimensions(stored.shape)}.",
        )

    def fetch(key: Key) -> Values:
        parts = stored.read((*key, slice(None)))
        return join_parts(parts[..., 0], parts[..., 1])

    pair = np.dtype([("real", stored.dtype), ("imag", stored.dtype)])
    picks = stored.picks and stored.picks[:-1]
    shape = stored.shape[:-1]
    return replace(stored, shape=shape, dtype=pair, fetch=fetch, sensor_axis=None, picks=picks)


def _as_matrix(stored: Stored, options: Options) -> Stored:
    stored = squeeze(stored)
    shape = stored.shape
    if len(shape) == 2:
        return stored
    if len(shape) < 2:
        return _one_snapshot(stored, options)
    if not stored.is_complex and shape[-1] == 2 and not options.bandwidth:
        raise RecordingError(
            f"it has {len(shape)} axes of real numbers ({dimensions(shape)}). "
            "If the last axis holds I and Q, add ",
            Setting("iq", "last-axis"),
            ".",
        )
    raise _too_many_axes(shape, options.sensors)


def _too_many_axes(shape: tuple[int, ...], sensors: int | None) -> RecordingError:
    """Return an error that suggests an index, taking the longest axis for time."""
    last_first = range(len(shape))[::-1]
    time = max(last_first, key=shape.__getitem__)
    others = [axis for axis in last_first if axis != time]
    others.sort(key=lambda axis: (shape[axis] != sensors, shape[axis]))

    def reading(sensor: int) -> tuple[Setting, str]:
        index = ",".join(":" if axis in (time, sensor) else "0" for axis in range(len(shape)))
        return Setting("index", index), f" reads {shape[sensor]} sensors"

    return RecordingError(
        f"it has {len(shape)} axes ({dimensions(shape)}), but a recording has two. Keep the "
        "sensors' and the snapshots' axes with ':' and fix the rest, counting from 0: ",
        *reading(others[0]),
        f" and {shape[time]} snapshots",
        *((", and ", *reading(others[1])) if shape[others[1]] < shape[time] else ()),
        ".",
    )


def _one_snapshot(run: Stored, options: Options) -> Stored:
    length = max(run.shape, default=1)
    count = length if run.is_complex else 0 if options.bandwidth else length // 2
    if count < 2 or options.sensors != count:
        hint = [" If it is a single snapshot, add ", Setting("sensors", count), "."]
        raise RecordingError(
            f"it is a single run of {length} values, not sensors x snapshots. Name a file for "
            "each antenna, or save a matrix with a row or a column for each sensor.",
            *(hint if 2 <= count <= MAX_SENSORS else []),
        )
    row = from_rows((1, length), run.dtype, lambda start, stop: run.read((slice(None),))[None])
    return replace(row, sensor_axis=None, description=run.description, notes=run.notes)


def _real_numbers_only(matrix: Stored, may_pair: bool = False) -> RecordingError:
    axis = int(np.argmin(matrix.shape)) if matrix.sensor_axis is None else matrix.sensor_axis
    cause = (
        f"it holds real numbers only ({dimensions(matrix.shape)}), but beamforming needs complex "
        "(I/Q) samples. "
    )
    lines, is_run = matrix.shape[axis], matrix.sensor_axis is None or matrix.shape[0] % 2 == 0
    if (lines == 2 and not may_pair) or (
        lines == 1 and (matrix.description.is_sound or not is_run)
    ):
        pairing: list[str | Setting] = []
        if lines == 2:
            pairing = [" If it is one antenna's I and Q, name them all."]
    elif may_pair and lines <= 2:
        pairing = [" If I and Q alternate, add ", Setting("iq", "interleaved"), "."]
    elif matrix.shape[axis] % 2:
        pairing = [f" Its {matrix.shape[axis]} {_AXES[axis]} cannot be I/Q pairs."]
    else:
        pairing = [
            f" If its {_AXES[axis]} are {_PAIRINGS['interleaved']}, add ",
            Setting("iq", "interleaved"),
            f"; if they are {_PAIRINGS['split']}, add ",
            Setting("iq", "split"),
            ".",
        ]
    return RecordingError(cause, *_BAND_ADVICE, *pairing)


def _sensor_axis(
    matrix: Stored, sensors: int | None, sensors_in: SensorsIn | None, lines_each: int
) -> tuple[int, str]:
    """Return the sensors' axis, and the reason for choosing it."""
    rows, columns = matrix.shape
    if sensors_in is not None:
        return _AXES.index(sensors_in), "as asked"
    if matrix.sensor_axis is not None:
        return matrix.sensor_axis, "as the file says"
    if rows == columns:
        raise RecordingError(
            f"the matrix is square ({rows} x {columns}), so the sensors could be its rows or its "
            "columns. Add ",
            Setting("sensors_in", "rows"),
            " or ",
            Setting("sensors_in", "columns"),
            ".",
        )
    if sensors is not None and sensors * lines_each in matrix.shape:
        return matrix.shape.index(sensors * lines_each), "by the number of sensors given"
    return int(columns < rows), "the shorter axis"


def _check_pairs(matrix: Stored, axis: int) -> None:
    if matrix.shape[axis] % 2:
        # Suggest an index only if two sensors would remain, and the user has not given an index.
        is_cut = matrix.picks and matrix.sensor_axis is None
        if matrix.shape[axis] < 5 or is_cut:
            raise RecordingError(
                f"its {matrix.shape[axis]} {_AXES[axis]} cannot be I/Q pairs. Leave out ",
                Setting("iq", ...),
                ".",
            )
        raise RecordingError(
            f"its {matrix.shape[axis]} {_AXES[axis]} cannot be I/Q pairs. If the first is not a "
            "sensor's, leave it out with ",
            Setting("index", ":,1:" if axis else "1:,:"),
            ".",
        )


def _check_sensors(matrix: Stored, axis: int, sensors: int | None, lines_each: int) -> None:
    if lines_each == 2:
        _check_pairs(matrix, axis)
    count = matrix.shape[axis] // lines_each
    if sensors is not None and sensors != count:
        raise RecordingError(
            Setting("sensors", sensors),
            f" does not fit the shape {dimensions(matrix.shape)}, whose {_AXES[axis]} give ",
            Setting("sensors", count),
            ".",
        )
    if count < 2:
        cause = f"it has one sensor ({dimensions(matrix.shape)}), but an array needs at least two."
        if matrix.sensor_axis is not None or lines_each == 2 or max(matrix.shape) == 1:
            raise RecordingError(f"{cause} If each antenna has a file, name them all.")
        raise RecordingError(
            f"{cause} If it is a single snapshot, add ", Setting("sensors", max(matrix.shape)), "."
        )

"""Settle which axis holds the sensors and how real numbers pair up, or say what is ambiguous."""

from dataclasses import replace
from typing import Literal, get_args

import numpy as np

from ppbss.recordings.errors import RecordingError, Setting, dimensions
from ppbss.recordings.indexing import squeeze
from ppbss.recordings.recording import Recording, Stretch
from ppbss.recordings.stored import Key, Stored, Values, complex_type, join_parts

SensorsIn = Literal["rows", "columns"]
IQLayout = Literal["interleaved", "split", "last-axis"]

_AXES: tuple[SensorsIn, ...] = get_args(SensorsIn)
_PAIRINGS = {"interleaved": "I0, Q0, I1, Q1, ...", "split": "I0, I1, ..., Q0, Q1, ..."}


def shape_recording(
    stored: Stored,
    origin: str,
    sensors: int | None,
    sensors_in: SensorsIn | None,
    iq: IQLayout | None,
) -> Recording:
    """View a stored array as complex sensors × snapshots."""
    _check_content(stored, sensors_in, iq)
    matrix = _as_matrix(_join_last_axis(stored) if iq == "last-axis" else stored)
    if not matrix.is_complex and iq is None:
        if sensors is None or sensors in matrix.shape or 2 * sensors not in matrix.shape:
            raise _real_numbers_only(matrix)
        iq = "interleaved"
    lines_each = 1 if matrix.is_complex else 2
    axis, reason = _sensor_axis(matrix, sensors, sensors_in, lines_each)
    n_sensors = _count_sensors(matrix, axis, sensors, lines_each)

    def read(start: int, stop: int) -> Values:
        if axis == 0:
            x = matrix.read((slice(None), slice(start, stop)))
        else:
            x = matrix.read((slice(start, stop), slice(None))).T
        if iq == "interleaved":
            x = join_parts(x[::2], x[1::2])
        elif iq == "split":
            x = join_parts(x[:n_sensors], x[n_sensors:])
        return np.ascontiguousarray(x, complex_type(x.dtype))

    notes = [*matrix.notes, f"sensors in {_AXES[axis]} ({reason})"]
    if iq in _PAIRINGS:
        notes.append(f"{_AXES[axis]} paired as {_PAIRINGS[iq]}")
    n_snapshots = matrix.shape[1 - axis]
    described = (Stretch(0, n_snapshots, matrix.frequency_hz),)
    return Recording(origin, n_sensors, n_snapshots, read, tuple(notes), described)


def _check_content(stored: Stored, sensors_in: str | None, iq: str | None) -> None:
    for setting, choices in (
        (Setting("sensors_in", sensors_in), _AXES),
        (Setting("iq", iq), get_args(IQLayout)),
    ):
        if setting.value is not None and setting.value not in choices:
            raise RecordingError(setting, f" is not one of {', '.join(choices)}.")
    if not stored.is_numeric:
        content = "pickled objects, which are never loaded" if stored.dtype.hasobject else None
        raise RecordingError(
            f"it holds {content or f'values of type {stored.dtype}'}. "
            "Save the samples as a plain complex array."
        )
    if 0 in stored.shape:
        raise RecordingError(f"there are no snapshots: the shape is {dimensions(stored.shape)}.")
    if stored.is_complex and iq is not None:
        raise RecordingError("the samples are complex already. Leave out ", Setting("iq", iq), ".")


def _join_last_axis(stored: Stored) -> Stored:
    if len(stored.shape) < 3 or stored.shape[-1] != 2:
        raise RecordingError(
            Setting("iq", "last-axis"),
            f" needs a third axis of length 2, but the shape is {dimensions(stored.shape)}.",
        )

    def fetch(key: Key) -> Values:
        parts = stored.read((*key, slice(None)))
        return join_parts(parts[..., 0], parts[..., 1])

    return replace(stored, shape=stored.shape[:-1], dtype=np.dtype(complex), fetch=fetch)


def _as_matrix(stored: Stored) -> Stored:
    stored = squeeze(stored)
    shape = stored.shape
    if len(shape) == 2:
        return stored
    if len(shape) < 2:
        raise RecordingError(
            f"it is a single run of {dimensions(shape)} values, not sensors x snapshots. "
            "Save a matrix with a row or a column for each sensor."
        )
    if not stored.is_complex and shape[-1] == 2:
        raise RecordingError(
            f"it has {len(shape)} axes of real numbers ({dimensions(shape)}). "
            "If the last axis holds I and Q, add ",
            Setting("iq", "last-axis"),
            ".",
        )
    # The longest axis is surely time; the sensors are a guess that the message spells out.
    time = shape.index(max(shape))
    sensor = max(axis for axis in range(len(shape)) if axis != time)
    example = ",".join(":" if axis in (time, sensor) else "0" for axis in range(len(shape)))
    raise RecordingError(
        f"it has {len(shape)} axes ({dimensions(shape)}), but a recording has two. Keep the "
        "sensors' and the snapshots' axes with ':' and fix the rest, counting from 0: ",
        Setting("index", example),
        f" reads {shape[sensor]} sensors and {shape[time]} snapshots.",
    )


def _real_numbers_only(matrix: Stored) -> RecordingError:
    axis = int(np.argmin(matrix.shape)) if matrix.sensor_axis is None else matrix.sensor_axis
    cause = (
        f"it holds real numbers only ({dimensions(matrix.shape)}), but beamforming needs complex "
        "(I/Q) samples. If the signals are real, make them complex with scipy.signal.hilbert."
    )
    if matrix.shape[axis] % 2:
        return RecordingError(
            f"{cause} Its {matrix.shape[axis]} {_AXES[axis]} cannot be I/Q pairs."
        )
    return RecordingError(
        f"{cause} If its {_AXES[axis]} are {_PAIRINGS['interleaved']}, add ",
        Setting("iq", "interleaved"),
        f"; if they are {_PAIRINGS['split']}, add ",
        Setting("iq", "split"),
        ".",
    )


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


def _count_sensors(matrix: Stored, axis: int, sensors: int | None, lines_each: int) -> int:
    count, unpaired = divmod(matrix.shape[axis], lines_each)
    if unpaired:
        raise RecordingError(
            f"its {matrix.shape[axis]} {_AXES[axis]} cannot be I/Q pairs. If the first is not a "
            "sensor's, leave it out with ",
            Setting("index", ":,1:" if axis else "1:,:"),
            ".",
        )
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
            raise RecordingError(cause)
        raise RecordingError(
            f"{cause} If it is a single snapshot, add ", Setting("sensors", max(matrix.shape)), "."
        )
    return count

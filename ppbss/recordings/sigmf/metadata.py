"""What SigMF metadata says about a recording: its captures, its clock and its array."""

import json
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from ppbss.recordings.description import Capture, Description, Point
from ppbss.recordings.errors import RecordingError, warn
from ppbss.recordings.raw import SampleType, sigmf_type
from ppbss.recordings.text.encoding import decode

Fields = dict[str, Any]

GEOMETRY = "spatial:element_geometry"
ROTATION = "spatial:aperture_rotation"
# Apart from spatial, these only describe the equipment, the signals or the file's history.
_KNOWN_EXTENSIONS = ("core", "spatial", "antenna", "signal", "traceability")


def parse(content: bytes, name: str, section: str) -> Fields:
    """Read a metadata file that must have a "global" or a "collection" section."""
    try:
        document = json.loads(decode(content))
    except json.JSONDecodeError as error:
        raise RecordingError(
            f"the metadata is not valid JSON at line {error.lineno}, column {error.colno} "
            f"({error.msg}). Correct {name}, or copy it again."
        ) from error
    if (
        isinstance(document, dict) and "core:streams" in document
    ):  # Some recorders omit the wrapper.
        document = {"collection": document}
    if not isinstance(document, dict) or not isinstance(document.get(section), dict):
        raise RecordingError(f'the metadata has no "{section}" section, so it is not SigMF.')
    for extension in document[section].get("core:extensions") or ():
        is_required = isinstance(extension, dict) and not extension.get("optional", True)
        if is_required and extension.get("name") not in _KNOWN_EXTENSIONS:
            raise RecordingError(
                f"it requires the SigMF extension {extension.get('name')!r}, which is not "
                'supported. If the samples can be read without it, set its "optional" to true.'
            )
    return document


def sample_type(fields: Fields) -> SampleType:
    datatype = fields.get("core:datatype")
    if (sample := sigmf_type(str(datatype))) is None:
        raise RecordingError(
            f"core:datatype is {datatype!r}, but must be a SigMF type such as cf32_le or ci16_le."
        )
    return sample


def whole(fields: Fields, key: str, least: int = 0) -> int:
    """Return a count, which is `least` if it is not given."""
    value = _number(fields, key)
    if value is not None and (value < least or value % 1):
        raise RecordingError(f"{key} is {fields[key]!r}, but must be a number from {least} up.")
    return least if value is None else int(value)


def captures_by_start(document: Fields) -> list[tuple[int, Fields]]:
    """Return each capture with its first snapshot in the data file."""
    captures = document.get("captures") or [{}]
    starts = [whole(capture, "core:sample_start") for capture in captures]
    # In a split recording, writers count from the start of either the part or the whole recording.
    if min(starts) >= (offset := whole(document["global"], "core:offset")):
        starts = [start - offset for start in starts]
    return sorted(zip(starts, captures, strict=True), key=lambda pair: pair[0])


def describe(
    document: Fields, shape: tuple[int, ...], collection: Fields, place: int | None
) -> Description:
    """Describe snapshots × channels. `place` counts the channels listed before it, if any."""
    fields, (length, channels) = document["global"], shape
    captures = captures_by_start(document)
    if length and captures[-1][0] > length:
        warn(
            f"a capture starts at snapshot {captures[-1][0]:,}, but the data ends at {length:,}, "
            "so it may be cut short"
        )
    captures = captures[:1] + [pair for pair in captures[1:] if pair[0] < length]
    has_index = fields.get("spatial:channel_index") is not None
    first = whole(fields, "spatial:channel_index") if has_index else None
    shared = fields.get(GEOMETRY) or collection.get(GEOMETRY)
    bounds = [0, *(start for start, _ in captures[1:]), length]
    described = [
        Capture(
            bounds[number],
            bounds[number + 1],
            _hertz(capture, "core:frequency"),
            _geometry(capture.get(GEOMETRY) or shared, channels, place if first is None else first),
            _phase_offsets(capture, channels),
            bool(capture.get("spatial:calibration")),
        )
        for number, (_, capture) in enumerate(captures)
    ]
    rotations = [_number(capture, ROTATION) or 0 for _, capture in captures]
    described = list(map(_rotated, _carried_over(described), rotations))
    if any(angle % 360 and not c.geometry_m for c, angle in zip(described, rotations, strict=True)):
        warn(
            f"the file has a {ROTATION} but no geometry to apply it to, so give the sensors' "
            "positions as they were mounted; upside down, left and right change places"
        )
    rate = _hertz(fields, "core:sample_rate")
    times = {start: _nanoseconds(capture.get("core:datetime")) for start, capture in captures}
    counts = {0: whole(fields, "core:offset")} | {
        start: whole(capture, "core:global_index")
        for start, capture in captures
        if "core:global_index" in capture
    }
    return Description(
        sample_rate_hz=rate if rate and rate > 0 else None,
        captures=tuple(c for c in described if c.start < c.stop),
        times_ns={start: time for start, time in times.items() if time is not None},
        counts=counts,
        first_channel=first,
    )


def _carried_over(captures: Sequence[Capture]) -> Sequence[Capture]:
    """Give every capture the frequency or the geometry, if the file knows of only one."""
    for name in ("frequency_hz", "geometry_m"):
        if len(given := {getattr(capture, name) for capture in captures} - {None}) == 1:
            only = {name: given.pop()}
            captures = [replace(capture, **only) for capture in captures]
    return captures


def _rotated(capture: Capture, degrees: float) -> Capture:
    """Turn the geometry about the boresight, +x, by the right-hand rule: +y goes towards +z."""
    if not (degrees % 360 and capture.geometry_m):
        return capture
    # Rounding makes quarter turns exact, so that a line stays a line.
    cos, sin = (round(part(math.radians(degrees)), 15) for part in (math.cos, math.sin))
    points = ((x, y * cos - z * sin, y * sin + z * cos) for x, y, z in capture.geometry_m)
    return replace(capture, geometry_m=tuple(points))


def _number(fields: Fields, key: str) -> float | None:
    value = fields.get(key)
    if value is None or isinstance(value, int):  # A 64-bit count would not survive as a float.
        return value
    try:
        if math.isfinite(number := float(value)):
            return number
    except (TypeError, ValueError):
        pass
    raise RecordingError(f"{key} is {value!r}, but must be a number.")


def _hertz(fields: Fields, key: str) -> float | None:
    """Return a frequency in hertz, or None if it is missing or a placeholder such as "n/a"."""
    with suppress(RecordingError):
        return None if (value := _number(fields, key)) is None else float(value)
    return None


def _geometry(entries: Any, channels: int, first: int | None) -> tuple[Point, ...] | None:
    """Return a recording's sensor positions, from a list of its channels or of the whole array."""
    if not entries:
        return None
    if len(entries) != channels:
        if len(entries) < (first or 0) + channels:
            raise RecordingError(
                f"{GEOMETRY} has {len(entries)} points, so none for channel "
                f"{(first or 0) + channels - 1}. Correct it or spatial:channel_index."
            )
        entries = entries[first or 0 :][:channels]
    if any(isinstance(entry, dict) and entry.get("unknown") for entry in entries):
        return None
    return tuple(map(_point, entries))


def _point(entry: Any) -> Point:
    try:
        x, y, z = map(float, entry["point"] if isinstance(entry, dict) else entry)
        if math.isfinite(x + y + z):
            return x, y, z
    except (KeyError, TypeError, ValueError):
        pass
    raise RecordingError(f'{GEOMETRY} holds {entry!r}, but needs {{"point": [x, y, z]}} in metres.')


def _phase_offsets(capture: Fields, channels: int) -> tuple[float, ...] | None:
    """Return each channel's phase offset. SigMF gives one for all; some writers give a list."""
    key = "spatial:phase_offset"
    given = capture.get(key)
    each = given if isinstance(given, list) and len(given) == channels else [given] * channels
    offsets = tuple(float(_number({key: offset}, key) or 0) for offset in each)
    return offsets if any(offsets) else None


def _nanoseconds(text: object) -> int | None:
    """Read a timestamp, with the digits that `datetime` would drop. Return None if it is bad."""
    fraction = re.search(r"\.(\d+)", str(text))
    try:
        time = datetime.fromisoformat(str(text)).replace(microsecond=0)
    except ValueError:
        return None
    seconds = int(time.replace(tzinfo=time.tzinfo or UTC).timestamp())
    return seconds * 10**9 + (int(fraction[1].ljust(9, "0")[:9]) if fraction else 0)

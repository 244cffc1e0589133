"""SigMF recordings: a metadata and data pair, an archive, or a collection of channels.

The sigmf package interprets the metadata. The samples are mapped here, because its own reader
rounds them to single precision and its map keeps the whole file in memory.
"""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.recordings.errors import RecordingError, decoding, naming
from ppbss.recordings.mapping import mapped
from ppbss.recordings.stored import Key, Stored, Values, in_memory, join_parts
from ppbss.recordings.text.encoding import decode

_DATATYPE = re.compile(r"[cr](f64|f32|[iu]32|[iu]16|[iu]8)(_le|_be)?")


def open_pair(path: Path) -> Stored:
    """Describe a recording, given either its .sigmf-meta or its .sigmf-data file."""
    from sigmf import SigMFFile

    with decoding("SigMF"):
        metadata = _read_json(_companion(path, path.stem, ".sigmf-meta"), "global")
        recording = SigMFFile(metadata)
        dataset = recording.get_global_field("core:dataset")
        data = path.parent / dataset if dataset else _companion(path, path.stem, ".sigmf-data")
        if not data.is_file():
            raise RecordingError(f"its core:dataset names {dataset}, which is not beside it.")
        header = sum(c.get("core:header_bytes", 0) for c in recording.get_captures())
        size = data.stat().st_size - header - recording.get_global_field("core:trailing_bytes", 0)
        stored = _samples(recording, data, header, size)
        _verify(data, recording.get_global_field("core:sha512"))
        return stored


def open_archive(path: Path) -> Stored:
    """Describe the recording in an archive. A compressed one is unpacked into memory."""
    from sigmf import fromarchive

    with decoding("SigMF"):
        recording = fromarchive(path)
        data = path if recording.data_buffer is None else recording.data_buffer.getbuffer()
        return _samples(recording, data, recording.data_offset, recording.data_size_bytes)


def open_collection(path: Path) -> Stored:
    """Describe a collection, with its streams' channels side by side in the order listed."""
    with decoding("SigMF"):
        entries = _read_json(path, "collection")["collection"]["core:streams"]
        names = [entry["name"] if isinstance(entry, dict) else entry[0] for entry in entries]
    streams = []
    for name in names:
        with naming(f"stream {name}"):
            streams.append(open_pair(_companion(path, name, ".sigmf-meta")))
    if len({(stream.shape[0], stream.is_complex) for stream in streams}) != 1:
        raise RecordingError("a collection needs streams of one length, all complex or all real.")

    def fetch(key: Key) -> Values:
        channels = [stream.read((key[0], slice(None))) for stream in streams]
        return np.concatenate(channels, axis=-1)[..., key[1]]

    shape = (streams[0].shape[0], sum(stream.shape[1] for stream in streams))
    return replace(streams[0], shape=shape, fetch=fetch)


def _companion(path: Path, stem: str, extension: str) -> Path:
    """Find a file beside `path`, whatever the letter case of its extension."""
    wanted = path.parent / f"{stem}{extension}"
    if wanted.is_file():
        return wanted
    for other in wanted.parent.iterdir():
        if other.stem == wanted.stem and other.suffix.lower() == extension:
            return other
    raise RecordingError(f"{wanted.name} is missing. Put it in the same folder.")


def _read_json(path: Path, section: str) -> dict[str, Any]:
    try:
        content = json.loads(decode(path.read_bytes()))
    except json.JSONDecodeError as error:
        raise RecordingError(
            f"the metadata is not valid JSON at line {error.lineno}, column {error.colno} "
            f"({error.msg}). Correct {path.name}, or copy it again."
        ) from error
    if not isinstance(content, dict) or not isinstance(content.get(section), dict):
        raise RecordingError(f'the metadata has no "{section}" section, so it is not SigMF.')
    return content


def _verify(data: Path, checksum: str | None) -> None:
    from sigmf.hashing import calculate_sha512

    if checksum and calculate_sha512(filename=data) != checksum.lower():
        raise RecordingError(
            f"{data.name} does not match the checksum in the metadata, so it was cut short or "
            "changed. Copy it again, or delete core:sha512 from the metadata to read it as it is."
        )


def _sample_format(recording: Any) -> tuple[dict[str, Any], int]:
    """Return sigmf's description of the data type, and the number of channels."""
    from sigmf.sigmffile import dtype_info

    datatype = recording.get_global_field("core:datatype")
    if not _DATATYPE.fullmatch(str(datatype)):
        raise RecordingError(
            f"core:datatype is {datatype!r}, but must be a SigMF type such as cf32_le or ci16_le."
        )
    channels = recording.get_global_field("core:num_channels")
    if not isinstance(channels, int | float) or channels < 1 or channels % 1:
        raise RecordingError(f"core:num_channels is {channels!r}, but must be a number from 1 up.")
    if any(capture.get("core:header_bytes") for capture in recording.get_captures()[1:]):
        raise RecordingError(
            "the data has headers between its captures. Save the samples without them."
        )
    return dtype_info(datatype), int(channels)


def _samples(recording: Any, data: Path | memoryview, offset: int, size: int) -> Stored:
    info, channels = _sample_format(recording)
    length, spare = divmod(size, info["sample_size"] * channels)
    if spare or length < 0:
        raise RecordingError(
            f"the data's {size:,} bytes are not a whole number of {channels}-channel snapshots. "
            "Either it is cut short, or core:datatype or core:num_channels is wrong."
        )
    shape = (length, channels, 2 if info["is_complex"] else 1)
    part = info["component_dtype"]
    if isinstance(data, Path):
        parts = mapped(data, part, shape, offset)
    else:
        parts = in_memory(np.frombuffer(data[offset : offset + size], part).reshape(shape))

    def fetch(key: Key) -> Values:
        values = _full_scale(parts.fetch(key))
        return join_parts(values[..., 0], values[..., 1]) if info["is_complex"] else values[..., 0]

    tunings = (capture.get("core:frequency") for capture in recording.get_captures())
    frequencies = {tuning for tuning in tunings if isinstance(tuning, int | float)}
    return Stored(
        shape[:2],
        np.dtype(complex if info["is_complex"] else float),
        fetch,
        sensor_axis=1,
        frequency_hz=float(frequencies.pop()) if len(frequencies) == 1 else None,
    )


def _full_scale(values: Values) -> Values:
    """Scale integers to run from -1 to 1, as the sigmf package does."""
    if values.dtype.kind == "f":
        return values
    scaled = values.astype(np.result_type(values.dtype, np.float32))
    scaled /= 2.0 ** (8 * values.dtype.itemsize - 1)
    if values.dtype.kind == "u":
        scaled -= 1
    return scaled

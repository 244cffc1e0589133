"""WAV, FLAC and the other lossless sound formats, through libsndfile."""

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.recordings.description import Description
from ppbss.recordings.errors import RecordingError, counted, decoding, warn
from ppbss.recordings.limits import check_packing
from ppbss.recordings.sound_length import true_length
from ppbss.recordings.stored import Stored, Values, from_rows

EXTENSIONS = (".wav", ".wave", ".bwf", ".rf64", ".w64", ".flac", ".aif", ".aiff", ".caf", ".au")
_UNKNOWN_LENGTH = 2**63 - 1
_SAMPLE_BYTES = {
    **dict.fromkeys(("PCM_U8", "PCM_S8", "ULAW", "ALAW"), 1),
    **{"PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8},
}
_BYTE_ORDERS = {
    **dict.fromkeys(("WAV", "WAVEX", "RF64", "W64"), "LITTLE"),
    **dict.fromkeys(("AIFF", "CAF", "AU"), "BIG"),
}


def open_sound(path: Path) -> Stored:
    """Describe the channels of a sound file. Integers are scaled to ±1."""
    with _opened(path) as sound:
        stated, channels, log = sound.frames, sound.channels, sound.extra_info
        rate, subtype = sound.samplerate, sound.subtype
        order = _BYTE_ORDERS.get(sound.format) if sound.endian == "FILE" else sound.endian
        frame_bytes = channels * _SAMPLE_BYTES.get(subtype, 0) if order else 0
        if frame_bytes:
            sound.seek(0)
            first_byte = os.lseek(sound.name, 0, os.SEEK_CUR)
    if stated == _UNKNOWN_LENGTH:
        raise RecordingError(
            "its header gives no length, as if written to a pipe. Encode it again."
        )
    length = stated
    if frame_bytes:
        with path.open("rb") as file:
            length = true_length(file, first_byte, stated, frame_bytes)
    dtype = np.dtype(np.float64 if subtype in ("PCM_32", "DOUBLE") else np.float32)
    check_packing(length * channels * dtype.itemsize, path.stat().st_size)
    _warn_of_length(path, stated, length, log)

    def by_header(start: int, stop: int) -> Values:
        with _opened(path) as sound:
            sound.seek(start)
            return sound.read(stop - start, dtype.name, always_2d=True)

    def past_header(start: int, stop: int) -> Values:
        import soundfile

        with path.open("rb") as file:
            file.seek(first_byte + start * frame_bytes)
            piece = io.BytesIO(file.read((stop - start) * frame_bytes))
        with soundfile.SoundFile(piece, "r", rate, channels, subtype, order, "RAW") as sound:
            return sound.read(dtype=dtype.name, always_2d=True)

    # libsndfile subtracts 128 from unsigned bytes. Undo that, so `centring` can treat them.
    mid_scale = 1 if subtype == "PCM_U8" else None

    def rows(start: int, stop: int) -> Values:
        values = (by_header if length == stated else past_header)(start, stop)
        if len(values) < stop - start:
            raise RecordingError("the file is cut short. Copy or save it again.")
        return values + mid_scale if mid_scale else values

    description = Description(sample_rate_hz=float(rate), mid_scale=mid_scale, is_sound=True)
    return replace(from_rows((length, channels), dtype, rows), description=description)


def _warn_of_length(path: Path, stated: int, length: int, log: str) -> None:
    # libsndfile reads what there is, and mentions the rest only in its log.
    sizes = re.findall(
        r"^ *(?:data|SSND|Data Size|riff|Riff size) *: (\d+) \(should be (\d+)", log, re.M
    )
    if length > stated:
        warn(
            f"{path.name} holds {counted(length, 'sample')} on each channel, and all were read, "
            f"though its header says {stated:,}: it was not closed properly, or is over 4 GiB"
        )
    elif length and any(int(claimed) > int(present) for claimed, present in sizes):
        warn(f"{path.name} is shorter than its header says, so it may be cut short")


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import soundfile

    # Pass a file descriptor, because libsndfile cannot take a name in every encoding.
    with path.open("rb") as file, decoding("sound"):
        try:
            with soundfile.SoundFile(file.fileno(), closefd=False) as sound:
                yield sound
        except soundfile.LibsndfileError as error:
            raise ValueError(error.error_string.rstrip(".")) from error

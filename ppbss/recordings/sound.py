"""WAV, FLAC and the other lossless sound formats, through libsndfile."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.recordings.description import Description
from ppbss.recordings.errors import RecordingError, decoding, warn
from ppbss.recordings.limits import check_packing
from ppbss.recordings.stored import Stored, Values, from_rows

EXTENSIONS = (".wav", ".wave", ".bwf", ".rf64", ".w64", ".flac", ".aif", ".aiff", ".caf", ".au")
_UNKNOWN_LENGTH = 2**63 - 1


def open_sound(path: Path) -> Stored:
    """Describe the channels of a sound file. Integers are scaled to ±1."""
    with _opened(path) as sound:
        shape, rate, log = (sound.frames, sound.channels), sound.samplerate, sound.extra_info
        dtype = np.dtype(np.float64 if sound.subtype in ("PCM_32", "DOUBLE") else np.float32)
    if shape[0] == _UNKNOWN_LENGTH:
        raise RecordingError(
            "its header gives no length, as if written to a pipe. Encode it again."
        )
    check_packing(shape[0] * shape[1] * dtype.itemsize, path.stat().st_size)
    # libsndfile reads what there is, and mentions the rest only in its log.
    sizes = re.findall(
        r"^ *(?:data|SSND|Data Size|riff|Riff size) *: (\d+) \(should be (\d+)", log, re.M
    )
    if shape[0] and any(int(stated) > int(present) for stated, present in sizes):
        warn(f"{path.name} is shorter than its header says, so it may be cut short")

    def rows(start: int, stop: int) -> Values:
        with _opened(path) as sound:
            sound.seek(start)
            values = sound.read(stop - start, dtype.name, always_2d=True)
        if len(values) < stop - start:
            raise RecordingError("the file is cut short. Copy or save it again.")
        return values

    description = Description(sample_rate_hz=float(rate), is_sound=True)
    return replace(from_rows(shape, dtype, rows), description=description)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import soundfile

    # A descriptor spares libsndfile the file's name, which may be in any encoding.
    with path.open("rb") as file, decoding("sound"):
        try:
            with soundfile.SoundFile(file.fileno(), closefd=False) as sound:
                yield sound
        except soundfile.LibsndfileError as error:
            raise ValueError(error.error_string.rstrip(".")) from error

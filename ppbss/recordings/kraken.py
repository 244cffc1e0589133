"""The .iqf frames of KrakenSDR's and KerberosSDR's firmware, Heimdall.

A frame is a header of 1,024 bytes and then each channel's samples in turn. iq_header.py in
github.com/krakenrf/heimdall_daq_fw defines the header.
"""

import struct
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from ppbss.recordings.description import Capture, Description
from ppbss.recordings.errors import RecordingError, counted, listing, naming, warn
from ppbss.recordings.mapping import Content, mapped
from ppbss.recordings.stored import Stored, Values, from_rows, join_parts

EXTENSION = ".iqf"
SYNC_WORD = struct.pack("<I", 0x2BF7B95A)
# The fields of `_Frame` from `kind` on. It skips the other fields and the C compiler's padding.
_HEADER = struct.Struct("<4xI20xI8xQ8xQI16xI12xII128xII4xI772x")
_DATA, _CALIBRATION = 0, 3
_PART_TYPES: dict[int, np.dtype] = {32: np.dtype("<f4"), 8: np.dtype("u1")}


class _Frame(NamedTuple):
    content: Content
    start: int
    """The first byte of the samples."""
    kind: int
    channels: int
    frequency_hz: int
    sample_rate_hz: int
    length: int
    number: int
    bits: int
    overdriven: int
    """One bit for each channel."""
    delays_aligned: int
    phases_aligned: int
    noise_source_on: int

    @property
    def stop(self) -> int:
        return self.start + self.channels * self.length * self.bits // 4

    @property
    def is_data(self) -> bool:
        return self.kind == _DATA and not self.noise_source_on

    @property
    def is_aligned(self) -> bool:
        return bool(self.delays_aligned and self.phases_aligned)

    def read(self, start: int, stop: int) -> Values:
        """Return channels × snapshots. Bytes are scaled to the range 0 to 2."""
        shape = (self.channels, self.length, 2)
        stored = mapped(self.content, _PART_TYPES[self.bits], shape, self.start)
        parts = stored.fetch((slice(None), slice(start, stop)))
        x = join_parts(parts[..., 0], parts[..., 1])
        return x / 128 if self.bits == 8 else x


def open_frames(paths: Sequence[Path], noise_source: bool = False) -> Stored:
    """Describe the data frames of some files, or with `noise_source` their calibration frames.

    The frames are joined end to end. If the files hold none of that kind, the other kind is read.
    """
    found: list[_Frame] = []
    for path in paths:
        with naming(str(path)):
            found += _frames(path)
    with naming(listing(paths, most=3)):
        frames = _usable(found, noise_source)
    first = frames[0]
    bounds = [0, *accumulate(frame.length for frame in frames)]

    def rows(start: int, stop: int) -> Values:
        numbers = range(bisect_right(bounds, start) - 1, bisect_left(bounds, stop))
        pieces = [frames[n].read(max(start - bounds[n], 0), stop - bounds[n]) for n in numbers]
        return np.hstack(pieces).T

    description = Description(
        sample_rate_hz=float(first.sample_rate_hz) or None,
        captures=tuple(
            Capture(*span, float(frame.frequency_hz) or None, is_calibration=not frame.is_data)
            for span, frame in zip(pairwise(bounds), frames, strict=True)
        ),
        mid_scale=1 if first.bits == 8 else None,
        files=tuple(paths),
    )
    notes = [counted(len(frames), "data frame" if first.is_data else "calibration frame")]
    if len(found) > len(frames):
        kind = "calibration or filler frame" if first.is_data else "other frame"
        notes.append(f"{counted(len(found) - len(frames), kind)} left out")
    if gaps := sum(later.number != frame.number + 1 for frame, later in pairwise(frames)):
        notes.append(f"{counted(gaps, 'gap')} in time closed up")
    if first.is_data:
        _warn_of_flags(frames)
    elif noise_source and not first.is_aligned:
        warn(
            "the receiver was still aligning its channels in every calibration frame, so their "
            "phases and lags may differ from the data's; calibrate on frames recorded later"
        )
    stored = from_rows((bounds[-1], first.channels), np.dtype(np.complex64), rows)
    return replace(stored, description=description, notes=tuple(notes))


def _frames(path: Path) -> Iterator[_Frame]:
    content = Content.of(path)
    with path.open("rb", buffering=0) as file:
        while (start := _skip_padding(file)) < content.size:
            header = file.read(_HEADER.size)
            if not header.startswith(SYNC_WORD[: len(header)]):
                raise RecordingError(
                    f"no KrakenSDR frame starts at byte {start:,}, where one should. The file is "
                    "damaged, or in another format."
                )
            fields = _HEADER.unpack(header.ljust(_HEADER.size, b"\0"))
            frame = _Frame(content, start + _HEADER.size, *fields)
            if frame.stop > content.size:
                warn(f"{path.name} is cut short inside its last frame, which was left out")
                return
            yield frame
            file.seek(frame.stop)


def _skip_padding(file: IO[bytes]) -> int:
    """Seek to the next byte that is not zero. Heimdall's recorder adds 256 KiB to each frame."""
    size = _HEADER.size
    while (piece := file.read(size)) and not piece.strip(b"\0"):
        size = 2**16
    return file.seek(-len(piece.lstrip(b"\0")), 1)


def _usable(found: Sequence[_Frame], noise_source: bool) -> list[_Frame]:
    filled = [frame for frame in found if frame.length and frame.channels]
    data = [frame for frame in filled if frame.is_data]
    calibration = [frame for frame in filled if frame.kind == _CALIBRATION]
    if noise_source:
        # The receiver changes its channels' delays and phases until it flags them as aligned.
        frames = [frame for frame in calibration if frame.is_aligned] or calibration or data
    else:
        frames = data or calibration
    if not frames:
        raise RecordingError("it holds no whole frame of data or of calibration. Record it again.")
    for field, name in (
        ("channels", "number of channels"),
        ("sample_rate_hz", "sample rate"),
        ("bits", "bit depth"),
    ):
        if len(values := sorted({getattr(frame, field) for frame in frames})) > 1:
            raise RecordingError(
                f"the frames differ in {name} ({listing(values)}), so they are not one recording. "
                "Keep each setting of the receiver in its own files."
            )
    if frames[0].bits not in _PART_TYPES:
        raise RecordingError(
            f"its samples have {frames[0].bits} bits, and only Heimdall's 32-bit floats and "
            "unsigned bytes can be read."
        )
    return frames


def _warn_of_flags(frames: Sequence[_Frame]) -> None:
    total = counted(len(frames), "frame")
    if count := sum(not frame.is_aligned for frame in frames):
        warn(
            f"the receiver had not aligned its channels' delays and phases in {count:,} of "
            f"{total}, so directions there may be wrong; record once it has calibrated itself"
        )
    if count := sum(bool(frame.overdriven) for frame in frames):
        warn(f"the receiver was overdriven in {count:,} of {total}; record again with less gain")

"""Where a sound file's samples end, if its header understates that.

A recorder that is killed leaves a length that is stale or 0, and past 4 GiB a WAV's length wraps.
"""

import struct
from typing import IO

_WRAP = 2**32
# Tags and chunks that writers put after the samples. Others are known by their chain of lengths.
_TRAILERS = (
    *(b"ID3", b"id3 ", b"TAG", b"APETAGEX", b"LIST", b"list", b"JUNK", b"junk", b"bext"),
    *(b"cue ", b"iXML", b"auxi", b"levl", b"PEAK", b"info", b"free", b"ANNO", b"NAME"),
)
_MOST_PADDING = 4096


def true_length(file: IO[bytes], start: int, stated: int, frame_bytes: int) -> int:
    """Return the number of frames from byte `start` on, given the number that the header states."""
    size = file.seek(0, 2)
    end = start + stated * frame_bytes
    # The stated bytes need not be whole frames, and a chunk is padded to 2 or 8 bytes.
    slack = range(frame_bytes + 8)
    for place in (end, end + max(size - end, 0) // _WRAP * _WRAP):
        for spare in slack:
            if _is_trailer(file, place + spare, size):
                wrapped = spare if place > end else 0
                return (place + wrapped - start) // frame_bytes
    file.seek(end)
    if size - end <= _MOST_PADDING and not any(file.read(_MOST_PADDING)):
        return stated
    return max((size - start) // frame_bytes, stated)


def _is_trailer(file: IO[bytes], place: int, size: int) -> bool:
    """Whether the bytes from `place` on are metadata, and not samples."""
    file.seek(place)
    head = file.read(16)
    # A real tag has a zero byte near its start, or is 128 bytes long. Samples can imitate its name.
    if head.startswith(_TRAILERS) and (b"\0" in head or size - place == 128):
        return True
    return any(_chunks_reach_end(file, place, size, order) for order in "<>")


def _chunks_reach_end(file: IO[bytes], place: int, size: int, order: str) -> bool:
    while place + 8 <= size:
        file.seek(place)
        name, length = struct.unpack(f"{order}4sI", file.read(8))
        if not all(32 <= letter < 127 for letter in name):
            return False
        place += 8 + length + length % 2
        if size <= place <= size + length % 2:
            return True
    return False

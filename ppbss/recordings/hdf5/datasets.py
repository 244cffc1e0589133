"""Read one HDF5 dataset in pieces, in time that grows linearly however it is chunked."""

import math
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.recordings.description import Description
from ppbss.recordings.errors import RecordingError, decoding
from ppbss.recordings.hdf5.virtual import Source, compressed_chunk_bytes, sources
from ppbss.recordings.limits import check_packing
from ppbss.recordings.mapping import assembled
from ppbss.recordings.stored import Key, Stored, Values

Box = tuple[range, ...]

# Smaller chunks are not cached, because unpacking them for each read costs little.
LARGE_CHUNK_BYTES = 2**18


def dataset(path: Path, node: Any, kind: str, name: str | None = None) -> Stored:
    """Describe the dataset that the file calls `name`. The file is opened anew for each piece."""
    import h5py

    name, shape, dtype, size = name or node.name, node.shape, node.dtype, node.nbytes
    parts = list(sources(node)) if node.is_virtual else []

    def fetch(key: Key) -> Values:
        with decoding(kind), h5py.File(path, "r") as file:
            source = file[name]
            if not (source.is_virtual or source.external):
                check_packing(size, Path(source.file.filename).stat().st_size)
            _check_sources(parts, _span(key, shape))
            try:
                return np.asarray(source[key])
            except OSError:
                _check_filters(source)
                raise

    files = (Path(node.file.filename), *(part.file for part in parts if part.file))
    description = Description(files=tuple(dict.fromkeys(files)))
    stored = Stored(shape, dtype, fetch, description=description)
    chunks = node.chunks if compressed_chunk_bytes(node) >= LARGE_CHUNK_BYTES else None
    if large := [part.box for part in parts if part.chunk_bytes >= LARGE_CHUNK_BYTES]:
        chunks = tuple(max(1, *map(len, axis)) for axis in zip(*large, strict=True))
    if chunks is None:
        return stored
    return Stored(shape, dtype, _ChunkCache(stored, chunks).fetch, description=description)


class _ChunkCache:
    """Keeps the chunks of the last read, since HDF5 unpacks a whole chunk to give any part of it.

    With one chunk per channel, that is the whole dataset, so large reads are kept in a temporary
    file.
    """

    def __init__(self, stored: Stored, chunks: Sequence[int]) -> None:
        self._stored, self._chunks = stored, chunks
        self._kept: tuple[Box, Stored] | None = None

    def fetch(self, key: Key) -> Values:
        shape = self._stored.shape
        span = _span(key, shape)
        if not all(span):
            return self._stored.fetch(key)
        if self._kept is None or not all(
            want[0] in have and want[-1] in have
            for want, have in zip(span, self._kept[0], strict=True)
        ):
            self._kept = None  # Free the old chunks first.
            box = tuple(
                range(want[0] // step * step, min(math.ceil(want.stop / step) * step, length))
                for want, step, length in zip(span, self._chunks, shape, strict=True)
            )
            self._kept = box, self._unpacked(box)
        box, kept = self._kept
        return kept.fetch(tuple(map(_within, key, box, shape)))

    def _unpacked(self, box: Box) -> Stored:
        slices = [
            [slice(first, min(first + step, axis.stop)) for first in axis[::step]]
            for axis, step in zip(box, self._chunks, strict=True)
        ]
        pieces = (
            (tuple(map(_within, key, box, self._stored.shape)), self._stored.fetch(key))
            for key in product(*slices)
        )
        return assembled(tuple(map(len, box)), self._stored.dtype, pieces)


def _span(key: Key, shape: tuple[int, ...]) -> Box:
    """The consecutive indices that enclose what `key` picks, on each axis."""
    picks = (range(length)[part] for length, part in zip(shape, key, strict=True))
    runs = (range(pick, pick + 1) if isinstance(pick, int) else pick for pick in picks)
    return tuple(range(run[0], run[-1] + 1) if run else run for run in runs)


def _within(part: int | slice, axis: range, length: int) -> int | slice:
    """Count an index on one axis from the start of a box."""
    pick = range(length)[part]
    if isinstance(pick, int):
        return pick - axis.start
    return slice(pick.start - axis.start, pick.stop - axis.start, pick.step)


def _check_sources(parts: Sequence[Source], span: Box) -> None:
    for part in parts:
        if part.missing and all(
            a.start < b.stop and b.start < a.stop for a, b in zip(part.box, span, strict=True)
        ):
            raise RecordingError(
                f"it is a virtual dataset that takes samples from {part.missing}, which is missing "
                "or unreadable. Put it back: a source file belongs beside this one."
            )


def _check_filters(source: Any) -> None:
    import h5py

    settings = source.id.get_create_plist()
    for number in range(settings.get_nfilters()):
        code, _, _, name = settings.get_filter(number)
        if not h5py.h5z.filter_avail(code):
            raise RecordingError(
                f"it is compressed with filter {code} ({name.decode(errors='replace')}), which "
                "h5py lacks. Save it with gzip compression or none."
            )

"""The sources of a virtual dataset. HDF5 silently reads a missing source as zeros."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

_MOST_NESTED = 8


class Source(NamedTuple):
    """A dataset that supplies part of a virtual one."""

    box: tuple[range, ...]
    """The bounds of that part, on each axis."""
    file: Path | None = None
    missing: str | None = None
    """The missing file or dataset, as an error message names it."""
    chunk_bytes: int = 0
    """The size of one of its chunks, if they are compressed."""


def sources(node: Any, depth: int = 0) -> Iterator[Source]:
    """Yield the sources of a virtual dataset, and those of any that are virtual themselves."""
    import h5py

    holder = Path(node.file.filename)
    settings = node.id.get_create_plist()
    for number in range(settings.get_virtual_count()):
        file_name, name = (
            settings.get_virtual_filename(number),
            settings.get_virtual_dsetname(number),
        )
        if "%b" in file_name + name:  # A numbered series, which ends where its files do.
            continue
        box = _bounds(settings.get_virtual_vspace(number), node.shape)
        file = _find(file_name.replace("%%", "%"), holder)
        if file is None:
            yield Source(box, missing=f"the file {file_name}")
            continue
        try:
            with h5py.File(file, "r") as opened:
                source = opened[name.replace("%%", "%")]
                found = [Source(box, file, chunk_bytes=compressed_chunk_bytes(source))]
                if source.is_virtual and depth < _MOST_NESTED:
                    found += [inner._replace(box=box) for inner in sources(source, depth + 1)]
        except (KeyError, OSError):
            found = [Source(box, missing=f"{name} in {file.name}")]
        yield from found


def compressed_chunk_bytes(node: Any) -> int:
    """Return the unpacked size of a dataset's chunks, or 0 if part of one can be read alone."""
    if not (node.chunks and node.id.get_create_plist().get_nfilters()):
        return 0
    return node.dtype.itemsize * math.prod(node.chunks)


def _bounds(space: Any, shape: tuple[int, ...]) -> tuple[range, ...]:
    with suppress(RuntimeError, ValueError, TypeError):  # An unlimited selection has no bounds.
        firsts, lasts = space.get_select_bounds()
        return tuple(range(first, last + 1) for first, last in zip(firsts, lasts, strict=True))
    return tuple(map(range, shape))


def _find(name: str, holder: Path) -> Path | None:
    """Look for a source file where HDF5 does, in its order."""
    if name == ".":
        return holder
    given = Path(name)
    relative = Path(given.name) if given.is_absolute() else given
    prefixes = os.environ.get("HDF5_VDS_PREFIX", "").replace("${ORIGIN}", str(holder.parent))
    folders: list[str | Path] = [
        *filter(None, prefixes.split(os.pathsep)),
        holder.parent,
        ".",
        holder.resolve().parent,
    ]
    places = [Path(folder, relative) for folder in folders]
    if given.is_absolute():
        places.insert(0, given)
    return next(filter(Path.is_file, places), None)

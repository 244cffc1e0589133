"""List the datasets of an HDF5 file, following its links."""

from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from glob import escape
from pathlib import Path
from typing import Any

from ppbss.recordings.errors import RecordingError, decoding, warn
from ppbss.recordings.hdf5.datasets import dataset
from ppbss.recordings.stored import Stored

EXTENSIONS = (".h5", ".hdf5", ".hdf", ".he5")


def open_hdf5(path: Path, variable: str | None) -> dict[str, Stored]:
    """Describe each dataset, named by its path as in ``run/iq``.

    A broken link is an error if `variable` could mean it, or if there is nothing else to read.
    """
    import h5py

    found, broken, seen = {}, {}, set()
    with decoding("HDF5"), h5py.File(path, "r") as file:
        for name, node, is_link in _walk(file, "", (), False):
            if isinstance(node, str):
                broken[name] = f"{name} is a link to {node}, which is missing or unreadable"
            elif isinstance(node, h5py.Dataset) and node.shape is not None:
                is_link = is_link or node in seen  # A second hard link.
                seen |= set() if is_link else {node}
                found[name] = replace(dataset(path, node, "HDF5", name), is_link=is_link)
    has_others = any(stored.is_numeric and stored.n_long_axes for stored in found.values())
    for name, cause in broken.items():
        if not has_others or (variable is not None and _could_mean(str(variable), name)):
            raise RecordingError(f"{cause}. Put it back: a linked file belongs beside this one.")
        if variable is None:
            warn(f"{path.name}: {cause}")
    return found


def _walk(
    group: Any, prefix: str, parents: tuple[Any, ...], is_linked: bool
) -> Iterator[tuple[str, Any, bool]]:
    """Yield each member's path, its node or a broken link's target, and whether it is linked."""
    import h5py

    for key in group:
        link = group.get(key, getlink=True)
        is_link = is_linked or not isinstance(link, h5py.HardLink)
        try:
            node = group[key]
        except (KeyError, OSError, RuntimeError):
            if isinstance(link, h5py.HardLink):
                raise
            node = link.path + (f" in {link.filename}" if hasattr(link, "filename") else "")
        if not isinstance(node, h5py.Group):
            yield f"{prefix}{key}", node, is_link
        elif node not in (group, *parents):  # A link may lead back up.
            yield from _walk(node, f"{prefix}{key}/", (group, *parents), is_link)


def _could_mean(variable: str, link: str) -> bool:
    """Whether a name or a pattern could mean a link, or something in a group that it leads to."""
    steps = variable.lstrip("/").split("/")
    starts = ("/".join(steps[: count + 1]) for count in range(len(steps)))
    return any(fnmatchcase(link, "*".join(map(escape, start.split("*")))) for start in starts)

"""HDF5 files, with their axes as h5py shows them."""

from pathlib import Path
from typing import Any

import numpy as np

from ppbss.recordings.errors import RecordingError, decoding
from ppbss.recordings.limits import check_packing
from ppbss.recordings.stored import Key, Stored, Values

EXTENSIONS = (".h5", ".hdf5", ".hdf", ".he5")


def open_hdf5(path: Path) -> dict[str, Stored]:
    """Describe each dataset, named by its path as in ``run/iq``."""
    import h5py

    found = {}

    def visit(name: str, node: Any) -> None:
        if isinstance(node, h5py.Dataset) and node.shape is not None:
            found[name] = dataset(path, node, "HDF5")

    with decoding("HDF5"), h5py.File(path, "r") as file:
        file.visititems(visit)
    return found


def dataset(path: Path, node: Any, kind: str) -> Stored:
    """Describe a dataset, which is read from the file anew for each piece."""
    import h5py

    name, size = node.name, node.nbytes

    def fetch(key: Key) -> Values:
        with decoding(kind), h5py.File(path, "r") as file:
            source = file[name]
            if not (source.is_virtual or source.external):
                check_packing(size, Path(source.file.filename).stat().st_size)
            try:
                return np.asarray(source[key])
            except OSError:
                _check_filters(source)
                raise

    return Stored(node.shape, node.dtype, fetch)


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

"""MATLAB's .mat files: up to v7 through scipy, and v7.3, which is HDF5, through h5py."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.recordings.errors import decoding
from ppbss.recordings.stored import Key, Stored, Values, in_memory

# HDF5 holds these classes as integers, though they are not samples.
_NOT_NUMBERS = (b"char", b"logical", b"string", "char", "logical", "string")


def open_mat(path: Path) -> dict[str, Stored]:
    """Describe each variable. A struct's fields are named as in ``capture.samples``."""
    import h5py

    with decoding("MATLAB"):
        if h5py.is_hdf5(path):
            with h5py.File(path, "r") as file:
                return dict(_hdf5_variables(path, file))
        return dict(_classic_variables(path))


def _classic_variables(path: Path) -> Iterator[tuple[str, Stored]]:
    from scipy.io import loadmat

    # loadmat joins the parts by arithmetic, which warns about the infinities we report later.
    with np.errstate(invalid="ignore"):
        variables = loadmat(str(path), appendmat=False)
    for name, value in variables.items():
        if not name.startswith("__"):
            yield from _fields(name, value)


def _fields(name: str, value: object) -> Iterator[tuple[str, Stored]]:
    """Walk into structs and cell arrays, naming their contents as MATLAB does."""
    if not isinstance(value, np.ndarray):
        return
    if not value.dtype.hasobject:
        yield name, in_memory(value)
        return
    for number, item in enumerate(value.ravel(order="F"), start=1):
        if value.dtype.names is None:
            yield from _fields(f"{name}{{{number}}}", item)
        else:
            struct = name if value.size == 1 else f"{name}({number})"
            for field in value.dtype.names:
                yield from _fields(f"{struct}.{field}", item[field])


def _hdf5_variables(path: Path, group: Any, prefix: str = "") -> Iterator[tuple[str, Stored]]:
    for name, node in group.items():
        if not name.startswith("#"):  # MATLAB's own bookkeeping.
            yield from _hdf5_fields(path, prefix + name, node)


def _hdf5_fields(path: Path, name: str, node: Any) -> Iterator[tuple[str, Stored]]:
    import h5py

    if isinstance(node, h5py.Group):
        yield from _hdf5_variables(path, node, f"{name}.")
    elif not isinstance(node, h5py.Dataset) or node.shape is None:
        return
    elif h5py.check_ref_dtype(node.dtype):
        for number, reference in enumerate(np.ravel(node[()]), start=1):
            yield from _hdf5_fields(path, f"{name}{{{number}}}", node.file[reference])
    elif node.attrs.get("MATLAB_class") not in _NOT_NUMBERS:
        yield name, _dataset(path, node.name, node.shape, node.dtype)


def _dataset(path: Path, name: str, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Stored:
    """Describe a dataset with its axes as MATLAB shows them, the reverse of HDF5's order."""
    import h5py

    def fetch(key: Key) -> Values:
        with decoding("MATLAB"), h5py.File(path, "r") as file:
            return np.asarray(file[name][key[::-1]]).T

    return Stored(shape[::-1], dtype, fetch)

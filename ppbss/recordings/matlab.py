"""MATLAB's .mat files: up to v7 through scipy, and v7.3, which is HDF5, through h5py."""

import math
import re
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.recordings.errors import decoding
from ppbss.recordings.hdf5 import dataset
from ppbss.recordings.indexing import transpose
from ppbss.recordings.limits import check_unpacking
from ppbss.recordings.stored import Stored, in_memory

# HDF5 holds these classes as integers, though they are not samples.
_NOT_NUMBERS = (b"char", b"logical", b"string", "char", "logical", "string")
_HEADER_BYTES = 128
_COMPRESSED = 15
_COMPLEX = 0x800
_SPARSE = 5
_OPAQUE = 17  # The class of strings and tables, whose header has no dimensions.


def open_mat(path: Path, variable: str | None) -> dict[str, Stored]:
    """Describe `variable`, or all. A struct's fields are named as in ``capture.samples``."""
    import h5py

    with decoding("MATLAB"):
        if h5py.is_hdf5(path):
            with h5py.File(path, "r") as file:
                return dict(_hdf5_variables(path, file))
        return dict(_classic_variables(path, variable))


def _classic_variables(path: Path, variable: str | None) -> Iterator[tuple[str, Stored]]:
    from scipy.io import loadmat

    sizes = dict(_unpacked_sizes(path))
    outermost = re.split(r"[.({]", variable or "")[0]
    wanted = [outermost] if outermost in sizes else None
    check_unpacking(sum(sizes[name] for name in wanted or sizes), path.stat().st_size)
    # loadmat joins the parts by arithmetic, which warns about the infinities we report later.
    with np.errstate(invalid="ignore"):
        variables = loadmat(str(path), appendmat=False, variable_names=wanted)
    for name, value in variables.items():
        if not name.startswith("__"):
            yield from _fields(name, value)


def _unpacked_sizes(path: Path) -> Iterator[tuple[str, int]]:
    """Yield the name and the size in memory of each compressed variable, from its first bytes.

    scipy's `whosmat` gives no size for a struct or a cell.
    """
    with path.open("rb") as file:
        order = {b"IM": "<", b"MI": ">"}.get(file.read(_HEADER_BYTES)[-2:])
        while order and len(tag := file.read(8)) == 8:
            kind, length = struct.unpack(f"{order}2I", tag)
            end = file.tell() + length
            if kind == _COMPRESSED:
                yield _name_and_size(zlib.decompressobj().decompress(file.read(4096), 512), order)
            file.seek(end)


def _name_and_size(head: bytes, order: str) -> tuple[str, int]:
    """Read the start of a matrix: its tag, its flags, its dimensions and its name."""
    size, flags, dimension_bytes = struct.unpack_from(f"{order}4xI8xI8xI", head)
    start = 24
    if flags & 0xFF != _OPAQUE:
        start += 8 + math.ceil(dimension_bytes / 8) * 8
    if flags & _COMPLEX and flags & 0xFF != _SPARSE:
        # MATLAB stores small whole numbers as bytes, and scipy widens them if they are complex.
        shape = struct.unpack_from(f"{order}{dimension_bytes // 4}i", head, 32)
        size = max(size, 8 * math.prod(shape))
    kind, length = struct.unpack_from(f"{order}2I", head, start)
    # A name of up to four letters shares eight bytes with its type and its length.
    first, length = (start + 4, kind >> 16) if kind >> 16 else (start + 8, length)
    return head[first : first + length].decode("latin-1"), size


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
            element = name if value.size == 1 else f"{name}({number})"
            for field in value.dtype.names:
                yield from _fields(f"{element}.{field}", item[field])


def _hdf5_variables(path: Path, file: Any) -> Iterator[tuple[str, Stored]]:
    for name, node in file.items():
        if not name.startswith("#"):  # MATLAB's own bookkeeping.
            yield from _hdf5_fields(path, name, node)


def _hdf5_fields(path: Path, name: str, node: Any) -> Iterator[tuple[str, Stored]]:
    import h5py

    if isinstance(node, h5py.Group):
        for field, child in node.items():
            # A struct array's field refers to each element's value. Unlike a cell, it has no class.
            if _holds_references(child) and "MATLAB_class" not in child.attrs:
                for number, value in _referred(child):
                    element = name if child.size == 1 else f"{name}({number})"
                    yield from _hdf5_fields(path, f"{element}.{field}", value)
            else:
                yield from _hdf5_fields(path, f"{name}.{field}", child)
    elif _holds_references(node):
        for number, value in _referred(node):
            yield from _hdf5_fields(path, f"{name}{{{number}}}", value)
    elif isinstance(node, h5py.Dataset) and node.shape is not None:
        kind = node.attrs.get("MATLAB_class")
        if kind not in _NOT_NUMBERS and not node.attrs.get("MATLAB_empty"):
            notes = () if kind else ("axes reversed as in MATLAB (as .h5, they are h5py's)",)
            yield name, replace(transpose(dataset(path, node, "MATLAB")), notes=notes)


def _holds_references(node: Any) -> bool:
    import h5py

    is_array = isinstance(node, h5py.Dataset) and node.shape is not None
    return is_array and h5py.check_ref_dtype(node.dtype) is not None


def _referred(node: Any) -> Iterator[tuple[int, Any]]:
    return enumerate((node.file[reference] for reference in np.ravel(node[()])), start=1)

"""MATLAB's .mat files: up to v7 through scipy, and v7.3, which is HDF5, through h5py."""

import math
import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ppbss.recordings.description import Description
from ppbss.recordings.errors import decoding
from ppbss.recordings.hdf5.datasets import dataset
from ppbss.recordings.indexing import transpose
from ppbss.recordings.limits import check_unpacking
from ppbss.recordings.stored import Stored, in_memory

# HDF5 holds these classes as integers, though they are not samples.
_NOT_NUMBERS = (b"char", b"logical", b"string", "char", "logical", "string")
_FLOATS = (b"double", b"single", "double", "single")
_HEADER_BYTES = 128
_COMPRESSED = 15
_COMPLEX = 0x800
_SPARSE = 5
_DOUBLE = 6
_UNSIGNED_MID_SCALES = {9: 2.0**7, 11: 2.0**15, 13: 2.0**31}
_OBJECTS = (16, 17)  # Function handles; and strings, tables and the like.


def open_mat(path: Path, variable: str | None) -> dict[str, Stored]:
    """Describe `variable`, or every variable. A struct's field is named as ``capture.samples``."""
    import h5py

    with decoding("MATLAB"):
        if h5py.is_hdf5(path):
            with h5py.File(path, "r") as file:
                return dict(_hdf5_variables(path, file))
        return dict(_classic_variables(path, variable))


class _Header(NamedTuple):
    """The start of a variable in a v5, v6 or v7 file. An object's name is left empty."""

    name: str
    flags: int
    unpacked_bytes: int
    """Its size in memory if it is compressed, and otherwise 0."""


def _classic_variables(path: Path, variable: str | None) -> Iterator[tuple[str, Stored]]:
    # MATLAB's own store for the contents of objects has no name either.
    headers = {header.name: header for header in _headers(path) if header.name}
    outermost = re.split(r"[.({]", variable or "")[0]
    wanted = [outermost] if outermost in headers else list(headers)
    check_unpacking(sum(headers[name].unpacked_bytes for name in wanted), path.stat().st_size)
    is_v4 = _byte_order(path) is None
    for name, value in _load(path, None if is_v4 else wanted).items():
        arrays = dict(_fields(name, value))
        # MATLAB stores whole numbers in the smallest type that holds them, whatever their class.
        # scipy can restore the class, but then drops imaginary parts, hence a second reading.
        if unsigned := [key for key, stored in arrays.items() if stored.dtype.kind == "u"]:
            by_class = value.astype(float) if is_v4 else _load(path, [name], mat_dtype=True)[name]
            arrays |= {key: found for key, found in _fields(name, by_class) if key in unsigned}
        if not is_v4 and (flags := headers[name].flags) & _COMPLEX:
            mid_scale = _UNSIGNED_MID_SCALES.get(flags & 0xFF)
            description = Description(mid_scale=mid_scale)
            arrays = {key: replace(found, description=description) for key, found in arrays.items()}
        yield from arrays.items()


def _load(path: Path, names: list[str] | None, mat_dtype: bool = False) -> dict[str, Any]:
    from scipy.io import loadmat

    # loadmat joins the parts by arithmetic, which warns about the infinities we report later.
    with np.errstate(invalid="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Casting complex values")
        found = loadmat(str(path), appendmat=False, variable_names=names, mat_dtype=mat_dtype)
    return {name: value for name, value in found.items() if not name.startswith("__")}


def _byte_order(path: Path) -> str | None:
    """Return a file's byte order for `struct`, or None for v4, which has no file header."""
    with path.open("rb") as file:
        head = file.read(_HEADER_BYTES)
    return None if 0 in head[:4] else {b"IM": "<", b"MI": ">"}.get(head[-2:])


def _headers(path: Path) -> Iterator[_Header]:
    """Yield each variable's header. scipy's `whosmat` gives no size for a struct or a cell."""
    order = _byte_order(path)
    with path.open("rb") as file:
        file.seek(_HEADER_BYTES)
        while order and len(tag := file.read(8)) == 8:
            kind, length = struct.unpack(f"{order}2I", tag)
            end = file.tell() + length
            if kind == _COMPRESSED:
                yield _header(zlib.decompressobj().decompress(file.read(4096), 512), order)
            else:
                yield _header(tag + file.read(512), order)._replace(unpacked_bytes=0)
            file.seek(end)


def _header(head: bytes, order: str) -> _Header:
    """Read the start of a matrix: its tag, its flags, its dimensions and its name."""
    size, flags, dimension_bytes = struct.unpack_from(f"{order}4xI8xI8xI", head)
    if flags & 0xFF in _OBJECTS:
        return _Header("", flags, size)
    start = 32 + math.ceil(dimension_bytes / 8) * 8
    if flags & 0xFF == _DOUBLE or (flags & _COMPLEX and flags & 0xFF != _SPARSE):
        # Whole numbers that are stored as bytes are widened.
        shape = struct.unpack_from(f"{order}{dimension_bytes // 4}i", head, 32)
        size = max(size, 8 * math.prod(shape))
    kind, length = struct.unpack_from(f"{order}2I", head, start)
    # A name of up to four letters shares eight bytes with its type and its length.
    first, length = (start + 4, kind >> 16) if kind >> 16 else (start + 8, length)
    return _Header(head[first : first + length].decode("latin-1"), flags, size)


def _fields(name: str, value: object) -> Iterator[tuple[str, Stored]]:
    """Walk into structs and cell arrays, naming their contents as MATLAB does."""
    from scipy.io.matlab import MatlabFunction, MatlabOpaque

    if not isinstance(value, np.ndarray) or isinstance(value, MatlabFunction | MatlabOpaque):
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

    if node is None or "MATLAB_object_decode" in node.attrs:  # Strings, handles, tables, ...
        return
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
            stored = transpose(dataset(path, node, "MATLAB"))
            if kind in _FLOATS and stored.dtype.kind == "u":  # MATLAB's class decides the type.
                stored = replace(stored, dtype=np.dtype(float))
            yield name, replace(stored, notes=notes)


def _holds_references(node: Any) -> bool:
    import h5py

    is_array = isinstance(node, h5py.Dataset) and node.shape is not None
    return is_array and h5py.check_ref_dtype(node.dtype) is not None


def _referred(node: Any) -> Iterator[tuple[int, Any]]:
    return enumerate((node.file[reference] for reference in np.ravel(node[()])), start=1)

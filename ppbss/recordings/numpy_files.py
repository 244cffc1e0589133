"""NumPy's .npy and .npz files. Pickles are never loaded, since loading one can run code."""

import zipfile
from functools import cache
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ppbss.recordings.errors import RecordingError, decoding
from ppbss.recordings.mapping import Content, mapped
from ppbss.recordings.packing import zip_member
from ppbss.recordings.stored import Stored


def open_npy(path: Path) -> Stored:
    """Describe the array in a .npy file, without loading it."""
    with decoding(".npy"), path.open("rb") as file:
        shape, fortran_order, dtype = _read_header(file)
        offset = file.tell()
    if dtype.hasobject:
        raise RecordingError(
            "it holds pickled Python objects, which are never loaded because they can run code. "
            "Save the samples as a plain complex array."
        )
    return mapped(Content.of(path), dtype, shape, offset, "F" if fortran_order else "C")


def open_npz(path: Path) -> dict[str, Stored]:
    """Describe each array in a .npz file. Only one that is read gets unpacked."""
    with decoding(".npz"), zipfile.ZipFile(path) as archive:
        return {
            name.removesuffix(".npy"): _member(path, archive, name)
            for name in archive.namelist()
            if name.endswith(".npy")
        }


def _member(path: Path, archive: zipfile.ZipFile, name: str) -> Stored:
    with archive.open(name) as file:
        shape, fortran_order, dtype = _read_header(file)
        offset = file.tell()

    @cache
    def unpacked() -> Stored:
        with decoding(".npz"):
            content = zip_member(path, name)
        return mapped(content, dtype, shape, offset, "F" if fortran_order else "C")

    return Stored(shape, dtype, lambda key: unpacked().fetch(key))


def _read_header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    if npy.read_magic(file) == (1, 0):
        return npy.read_array_header_1_0(file)
    return npy.read_array_header_2_0(file)

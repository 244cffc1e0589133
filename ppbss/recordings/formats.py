"""Choose a file's reader by its extension, and its array by name or by elimination."""

import errno
import os
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from pathlib import Path

from ppbss.recordings import matlab, numpy_files, sigmf_files
from ppbss.recordings.errors import RecordingError, Setting, dimensions, listing
from ppbss.recordings.stored import Stored
from ppbss.recordings.text import tables

_READERS: dict[str, Callable[[Path], Stored | dict[str, Stored]]] = {
    ".npy": numpy_files.open_npy,
    ".npz": numpy_files.open_npz,
    ".mat": matlab.open_mat,
    ".csv": tables.open_table,
    ".tsv": tables.open_table,
    ".txt": tables.open_table,
    ".sigmf-meta": sigmf_files.open_pair,
    ".sigmf-data": sigmf_files.open_pair,
    ".sigmf-collection": sigmf_files.open_collection,
    ".sigmf": sigmf_files.open_archive,
    ".sigmf.gz": sigmf_files.open_archive,
    ".sigmf.xz": sigmf_files.open_archive,
    ".sigmf.zip": sigmf_files.open_archive,
}

# A file's first bytes, the extensions that may start so, and the advice for any other.
_SIGNATURES = (
    (b"\x93NUMPY", (".npy",), "it is a NumPy array. Rename it to end in .npy."),
    (b"MATLAB 5.0 MAT", (".mat",), "it is a MATLAB file. Rename it to end in .mat."),
    (b"MATLAB 7.3 MAT", (".mat",), "it is a MATLAB file. Rename it to end in .mat."),
    (b"\x89HDF", (".mat",), "it is an HDF5 file. Rename it to end in .mat."),
    (
        b"PK\x03\x04",
        (".npz", ".sigmf.zip"),
        "it is a zip archive. If numpy.savez wrote it, rename it to end in .npz; "
        "if it is a workbook, save it as CSV.",
    ),
    (b"# Created by Octave", (), "it is in Octave's text format. Write it with save -v7."),
)


def locate(path: str | os.PathLike[str]) -> Path:
    """Return the file that `path` means. SigMF recordings go by their name without extension."""
    given = Path(path).expanduser()
    for candidate in (given, Path(f"{given}.sigmf-meta")):
        if candidate.is_file():
            return candidate
    code = errno.EISDIR if given.is_dir() else errno.ENOENT
    raise OSError(code, os.strerror(code), str(given))


def open_stored(path: Path, variable: str | None) -> tuple[str | None, Stored]:
    """Return the array that holds a file's samples, with its name if it has one."""
    content = _READERS[_extension(path)](path)
    if isinstance(content, dict):
        name = _only_candidate(content) if variable is None else _known(variable, content)
        return name, content[name]
    if variable is not None:
        raise RecordingError(
            "this format has no named variables. Leave out ", Setting("variable", variable), "."
        )
    return None, content


def _extension(path: Path) -> str:
    extension = next((known for known in _READERS if path.name.lower().endswith(known)), None)
    with path.open("rb") as file:
        head = file.read(32)
    if not head:
        raise RecordingError("the file is empty.")
    for signature, extensions, advice in _SIGNATURES:
        if head.startswith(signature) and extension not in extensions:
            raise RecordingError(advice)
    if extension is None:
        raise RecordingError(f"unknown type of file. The known types are {', '.join(_READERS)}.")
    return extension


def _known(variable: str, variables: Mapping[str, Stored]) -> str:
    if variable in variables:
        return variable
    message = f"there is no variable {variable!r}. It has {_catalogue(variables)}."
    if close := get_close_matches(variable, variables, n=1):
        raise RecordingError(f"{message} Did you mean ", Setting("variable", close[0]), "?")
    raise RecordingError(message)


def _only_candidate(variables: Mapping[str, Stored]) -> str:
    """Prefer complex matrices, then real matrices, then a complex vector: one snapshot."""
    numeric = {name: stored for name, stored in variables.items() if stored.is_numeric}
    axes = {name: sum(length > 1 for length in numeric[name].shape) for name in numeric}
    names = (
        [name for name in numeric if axes[name] > 1 and numeric[name].is_complex]
        or [name for name in numeric if axes[name] > 1]
        or [name for name in numeric if axes[name] == 1 and numeric[name].is_complex]
    )
    if len(names) == 1:
        return names[0]
    if names:
        raise RecordingError(
            f"{len(names)} variables could be the recording: "
            f"{_catalogue({name: variables[name] for name in names})}. Choose one, as in ",
            Setting("variable", names[0]),
            ".",
        )
    raise RecordingError(
        f"no variable is a matrix of numbers. It has {_catalogue(variables)}. "
        "Save the samples as a plain complex array."
    )


def _catalogue(variables: Mapping[str, Stored]) -> str:
    entries = [
        f"{name} ({'pickled, never loaded' if s.dtype.hasobject else dimensions(s.shape)})"
        for name, s in variables.items()
    ]
    return listing(entries, most=6) or "no variables"

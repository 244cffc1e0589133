"""Choose a file's reader by its extension, checked against its first bytes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ppbss.recordings import kraken, matlab, numpy_files, raw, sound
from ppbss.recordings.errors import NotApplicable, RecordingError, Setting, naming
from ppbss.recordings.hdf5 import files as hdf5
from ppbss.recordings.options import Options
from ppbss.recordings.sigmf import files as sigmf
from ppbss.recordings.stored import Stored
from ppbss.recordings.text import tables
from ppbss.recordings.variables import choose

_ARRAYS: dict[str, Callable[[Path], Stored]] = {
    ".npy": numpy_files.open_npy,
    **dict.fromkeys((".csv", ".tsv", ".txt"), tables.open_table),
    **dict.fromkeys((".sigmf-meta", ".sigmf-data"), sigmf.open_pair),
    ".sigmf-collection": sigmf.open_collection,
    **dict.fromkeys(sound.EXTENSIONS, sound.open_sound),
}
_VARIABLES: dict[str, Callable[[Path, Options], dict[str, Stored]]] = {
    ".npz": lambda path, options: numpy_files.open_npz(path),
    ".mat": lambda path, options: matlab.open_mat(path, options.variable),
    **dict.fromkeys(hdf5.EXTENSIONS, lambda path, options: hdf5.open_hdf5(path, options.variable)),
}
_ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")

# A format's first bytes, its extensions, and the message for such a file with another extension.
_SIGNATURES = (
    (b"\x93NUMPY", (".npy",), "it is a NumPy array. Rename it to end in .npy."),
    (b"MATLAB 5.0 MAT", (".mat",), "it is a MATLAB file. Rename it to end in .mat."),
    (b"MATLAB 7.3 MAT", (".mat",), "it is a MATLAB file. Rename it to end in .mat."),
    (b"\x89HDF", (".mat", *hdf5.EXTENSIONS), "it is an HDF5 file. Rename it to end in .h5."),
    (b"RIFF", sound.EXTENSIONS, "it is a WAV file. Rename it to end in .wav."),
    (b"RF64\xff\xff\xff\xff", sound.EXTENSIONS, "it is a WAV file. Rename it to end in .wav."),
    (kraken.SYNC_WORD, (".iqf",), "it holds KrakenSDR frames. Rename it to end in .iqf."),
    (b"fLaC", sound.EXTENSIONS, "it is a FLAC file. Rename it to end in .flac."),
    (
        b"PK\x03\x04",
        (".npz", ".sigmf.zip"),
        "it is a zip archive. If numpy.savez wrote it, rename it to end in .npz; "
        "if it is a workbook, save it as CSV.",
    ),
    (b"# Created by Octave", (), "it is in Octave's text format. Write it with save -v7."),
)


def open_files(
    files: Sequence[Path], options: Options, noise_source: bool = False
) -> dict[tuple[Path, str | None], Stored]:
    """Return the arrays that hold the samples, by their file and their name in it."""
    are_frames = [file.suffix.lower() == kraken.EXTENSION for file in files]
    parts: dict[tuple[Path, str | None], Stored] = {}
    for file, is_frames in zip(files, are_frames, strict=True):
        with naming(str(file)):
            if not is_frames:
                found = _open_arrays(file, options, len(files))
                parts |= {(file, name): stored for name, stored in found.items()}
            elif not all(are_frames):
                raise RecordingError("it holds all the sensors, so it cannot join other formats.")
            else:
                _extension(file, options)
                _refuse_variable(options)
    # Heimdall's recorder writes a file for each frame, so these follow one another in time.
    return parts or {(files[0], None): kraken.open_frames(files, noise_source)}


def _refuse_variable(options: Options) -> None:
    if options.variable is not None:
        raise NotApplicable(
            "this format has no named variables. Leave out ",
            Setting("variable", options.variable),
            ".",
        )


def _open_arrays(path: Path, options: Options, n_files: int) -> dict[str | None, Stored]:
    """Return the arrays that hold a file's samples, by name: one, unless a pattern finds more."""
    extension = _extension(path, options)
    if extension in _VARIABLES:
        variables = _VARIABLES[extension](path, options)
        names = choose(variables, options, one_antenna=n_files > 1)
        return {name: _held_in(path, variables[name]) for name in names}
    if extension in _ARCHIVES:
        found = sigmf.open_archive(path, options.variable)
        return {name: _held_in(path, stored) for name, stored in found.items()}
    _refuse_variable(options)
    stored = _ARRAYS[extension](path) if extension else _open_raw(path, options, n_files)
    return {None: _held_in(path, stored)}


def _extension(path: Path, options: Options) -> str | None:
    """Return the extension of a format that describes itself, or None for raw samples."""
    known = (*_ARRAYS, *_VARIABLES, *_ARCHIVES, kraken.EXTENSION)
    extension = next((end for end in known if path.name.lower().endswith(end)), None)
    with path.open("rb") as file:
        head = file.read(256)
    if not head:
        raise RecordingError("the file is empty.")
    if extension is None and head.startswith(b"\x89HDF\r\n"):  # HDF5 has many extensions.
        extension = ".h5"
    for signature, extensions, advice in _SIGNATURES:
        if head.startswith(signature) and extension not in extensions:
            raise RecordingError(advice)
    if extension is None and b"rx_rate" in head and b"rx_time" in head:
        raise RecordingError(
            "it has the headers of GNU Radio's File Meta Sink among its samples. "
            "Record it with a File Sink, or with the header detached."
        )
    if extension is None or options.format is None:
        return extension
    if extension == ".sigmf-data" and not path.with_suffix(".sigmf-meta").exists():
        return None
    raise NotApplicable(
        f"a {extension} file gives its own type. Leave out ", Setting("format", options.format), "."
    )


def _open_raw(path: Path, options: Options, n_files: int) -> Stored:
    sample = raw.named_type(path.suffix if options.format is None else str(options.format))
    if sample is None and options.format is not None:
        raise RecordingError(
            Setting("format", options.format),
            " is not a type of sample. Write c for complex or r for real; then f32, f64, i32, "
            "i16, i8, u32, u16 or u8; then _be if it is big-endian: cf32, cu8 or ri16_be.",
        )
    if sample is None:
        count = [", and the number of interleaved channels with ", Setting("sensors", ...)]
        raise RecordingError(
            "unknown type of file. If it holds raw samples, give their type, as in ",
            Setting("format", "cf32"),
            " (GNU Radio), ci16 (UHD) or cu8 (rtl_sdr)",
            *(count if n_files == 1 and options.sensors is None else []),
            ". If not, give it its format's extension: .npy, .npz, .mat, .h5, .csv, .wav, .flac, "
            ".iqf or SigMF's.",
        )
    if options.sensors is None and n_files == 1:
        return raw.open_raw(path, sample, None)
    each = max(int(options.sensors or 1) // n_files, 1)
    return raw.open_raw(path, sample, each * (2 if options.iq and not sample.is_complex else 1))


def _held_in(path: Path, stored: Stored) -> Stored:
    files = tuple(dict.fromkeys((path, *stored.description.files)))
    return replace(stored, description=replace(stored.description, files=files))

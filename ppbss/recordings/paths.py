"""From the names that a user gives to files, in the order of their antennas."""

import errno
import glob
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ppbss.recordings.errors import RecordingError, Setting, listing, warn

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def find_files(paths: Paths) -> list[Path]:
    """Return the files that one or several names or patterns mean."""
    names = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if not names:
        raise RecordingError("no file was given.")
    files = [file for name in names for file in _matches(Path(name).expanduser())]
    # A pattern finds both halves of a SigMF recording.
    described = {file.with_suffix("") for file in files if file.suffix.lower() == ".sigmf-meta"}
    files = [
        file
        for file in files
        if file.suffix.lower() != ".sigmf-data" or file.with_suffix("") not in described
    ]
    return _in_order(files)


def natural_key(name: object) -> list[str | int]:
    """Return a key that sorts the numbers in a name by value, so that 2 comes before 10."""
    pieces = re.split(r"(\d+)", str(name).casefold())
    return [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)]


def _matches(given: Path) -> list[Path]:
    """Return the files that a name means: itself, a SigMF recording, or a pattern's matches.

    Patterns are expanded here because Windows shells do not expand them.
    """
    for candidate in (given, Path(f"{given}.sigmf-meta")):
        if candidate.is_file():
            return [candidate]
    # Unlike Path.glob, this takes an absolute pattern and leaves out hidden files.
    found = map(Path, glob.glob(str(given)))  # noqa: PTH207
    if files := sorted(filter(Path.is_file, found), key=natural_key):
        return files
    code = errno.EISDIR if given.is_dir() else errno.ENOENT
    raise OSError(code, os.strerror(code), str(given))


def _in_order(files: list[Path]) -> list[Path]:
    """Sort numbered names. Others, such as north and east, stay as they were typed."""
    ordered = sorted(files, key=natural_key)
    if ordered == files or _as_a_shell_sorts(files):
        return ordered
    if len({tuple(natural_key(file)[::2]) for file in files}) > 1:
        return files
    warn(
        f"the files were put in the order of their numbers ({listing([f.name for f in ordered])}); "
        "for another order, list the channels with ",
        Setting("channels", ...),
    )
    return ordered


def _as_a_shell_sorts(files: Sequence[Path]) -> bool:
    """Whether the files are in a shell's order, with or without case and punctuation."""
    names = list(map(str, files))
    plain = [re.sub(r"[\W_]", "", name).casefold() for name in names]
    return names == sorted(names) or plain == sorted(plain)

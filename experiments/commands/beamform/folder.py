"""The folder that the results go to."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from experiments.files import new_output_folder

WEIGHTS = "weights.csv"
OUTPUT = "output.npy"
REPORT = "report.json"
PICTURE = "beampattern.png"
FILES = (WEIGHTS, OUTPUT, REPORT, PICTURE)


def check_free(folder: Path, overwrite: bool, recording: Path) -> None:
    """Refuse a folder where writing would fail at the end, or lose something unasked."""
    existing = [folder / name for name in FILES if (folder / name).exists()]
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, but --out needs a folder.")
    for path in existing:
        if path.is_dir() or path.samefile(recording):
            kind = "a folder" if path.is_dir() else "the recording itself"
            raise ValueError(f"{path} is {kind}, so it cannot be replaced. Choose another --out.")
    if existing and not overwrite:
        raise ValueError(
            f"{folder} already holds {', '.join(path.name for path in existing)}. "
            "Add --overwrite to replace them, or choose another --out."
        )


@contextmanager
def results_folder(chosen: Path | None) -> Iterator[Path]:
    """Make the folder, and remove it again if it is new and the run fails."""
    is_new = chosen is None or not chosen.exists()
    folder = chosen or new_output_folder("beamform")
    folder.mkdir(parents=True, exist_ok=True)
    try:
        yield folder
    except BaseException:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise

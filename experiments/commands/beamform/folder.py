"""The folder that the results go to."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

WEIGHTS = "weights.csv"
OUTPUT = "output.npy"
REPORT = "report.json"
PICTURE = "beampattern.png"
SOUND = "output.wav"
FILES = (WEIGHTS, OUTPUT, REPORT, PICTURE)


def check_free(
    folder: Path | None, overwrite: bool, names: Sequence[str], inputs: Sequence[Path] = ()
) -> None:
    """Refuse a folder where writing `names` would fail at the end, or lose something unasked."""
    if folder is None:
        return
    existing = [folder / name for name in names if (folder / name).exists()]
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, but --out needs a folder.")
    for path in existing:
        if path.is_dir() or any(map(path.samefile, inputs)):
            kind = "a folder" if path.is_dir() else "the recording itself"
            raise ValueError(f"{path} is {kind}, so it cannot be replaced. Choose another --out.")
    if existing and not overwrite:
        raise ValueError(
            f"{folder} already holds {', '.join(path.name for path in existing)}. "
            "Add --overwrite to replace them, or choose another --out."
        )


def earlier_sound(folder: Path | None) -> bool:
    """Whether the folder's report says that the output.wav there is that run's."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        if folder is not None:
            return SOUND in json.loads((folder / REPORT).read_bytes())["outputs"]
    return False

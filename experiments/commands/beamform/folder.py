"""The folder that the results go to."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from experiments.staging import check_folder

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
    for path in (folder / name for name in names):
        if path.is_dir() or (path.exists() and any(map(path.samefile, inputs))):
            kind = "a folder" if path.is_dir() else "the recording itself"
            raise ValueError(f"{path} is {kind}, so it cannot be replaced. Choose another --out.")
    check_folder(
        folder, () if overwrite else names, "already, which --overwrite would replace", "--out"
    )


def earlier_sound(folder: Path | None) -> bool:
    """Whether the folder's report says that the output.wav there is that run's."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        if folder is not None:
            return SOUND in json.loads((folder / REPORT).read_bytes())["outputs"]
    return False

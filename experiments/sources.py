"""The one parser of a method's name and source, as in `--method NAME=SOURCE`.

A source is `FILE.m`, `FILE.py:THING`, `module.Thing`, or a job folder such as `job/`.
"""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

FORMS = "FILE.m, FILE.py:THING or a job folder such as job/"


@dataclass(frozen=True)
class Source:
    """Where a user's code is."""

    kind: Literal["matlab", "python", "module", "job"]
    place: str  # the file, module or folder, as it was typed
    thing: str  # the name of the function, class or folder

    @classmethod
    def read(cls, text: str) -> "Source":
        """The source that the text names. It need not exist."""
        path = Path(text).expanduser()
        if text.endswith(("/", os.sep)) or (text and (path / "run_job.m").is_file()):
            return cls("job", text, path.absolute().name)
        if text.lower().endswith(".m") and (path.is_file() or not _python_file(text[:-2])):
            return cls("matlab", text, path.stem)
        place, _, thing = text.rpartition(":" if ":" in text else ".")
        if path.is_dir() and not place:
            raise ValueError(f"{text} is a folder; to use it as a job folder, write {text}/")
        if not place or text.endswith(".py"):
            raise ValueError(f"{text!r} must be file.m, file.py:Thing, module.Thing or folder/")
        return cls("python" if place.endswith(".py") else "module", place, thing)

    @property
    def file(self) -> Path | None:
        """The file with its code, if there is one. A module may be in the current folder."""
        if self.kind == "module":
            return _python_file(self.place)
        path = Path(self.place).expanduser()
        return path if self.kind != "job" and path.is_file() else None


def is_source(text: str) -> bool:
    """Whether the text names a user's code, and not a built-in method."""
    return bool({".", ":", "/", os.sep} & set(text)) or (
        bool(text) and Path(text, "run_job.m").is_file()
    )


def split_method(text: str) -> tuple[str | None, str]:
    """`[NAME=]SOURCE` as the name, if one is given, and the source or built-in method."""
    # A name and a path may both hold "=", so the file that exists decides.
    starts = [0, *(index + 1 for index, letter in enumerate(text) if letter == "=")]
    start = next((start for start in starts if _exists(text[start:])), starts[-1])
    return text[: max(start - 1, 0)] or None, text[start:]


def _exists(text: str) -> bool:
    try:
        source = Source.read(text)
        if source.kind == "job":
            return Path(source.place).expanduser().is_dir()
        return source.file is not None
    except (ValueError, OSError):
        return False


def _python_file(module: str) -> Path | None:
    path = Path(module.replace(".", "/") + ".py").expanduser()
    return path if path.is_file() else None

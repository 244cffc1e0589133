"""Bytes to text, for files saved by any editor or spreadsheet."""

import codecs
from collections.abc import Generator
from pathlib import Path
from typing import NamedTuple

from ppbss.recordings.errors import RecordingError

_BATCH_CHARACTERS = 2**18

# UTF-32's marks come first because one of them starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class Batch(NamedTuple):
    """Consecutive lines, and the number of the first, counted from 1 as an editor shows it."""

    first: int
    lines: list[str]


def batches(path: Path) -> Generator[Batch, None, None]:
    """Yield a file's lines, decoded as `decode` does. All but the last end in a line feed."""
    with path.open("rb") as file:
        encoding = _encoding(file.read(4096))
    first = 1
    with path.open(encoding=encoding, errors="replace") as text:
        while lines := text.readlines(_BATCH_CHARACTERS):
            lines[-1] = lines[-1].rstrip("\0").rstrip("\x1a")
            joined = "".join(lines)
            if "\0" in joined:
                raise RecordingError(
                    "it is not a text file. Give it the extension of its real format."
                )
            if "\ufeff" in joined:
                lines = [line.replace("\ufeff", "") for line in lines]
            yield Batch(first, lines)
            first += len(lines)


def decode(content: bytes) -> str:
    """Decode by the byte-order mark, or as UTF-8 or unmarked UTF-16.

    Numbers are the same in every legacy code page, so a wrong guess can only spoil a label.
    """
    return content.decode(_encoding(content), errors="replace").replace("\ufeff", "")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    for high_bytes, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if high_bytes.count(0) > 0.75 * len(high_bytes):
            return encoding
    return "utf-8"

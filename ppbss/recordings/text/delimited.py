"""Split text into rows of cells, finding the delimiter from the text itself."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ppbss.recordings.errors import RecordingError
from ppbss.recordings.text.cells import is_number

# The comma comes late because the others allow a decimal comma. A tie goes to the earlier one.
_DELIMITERS = "\t;|, "
_LINES_TRIED = 40


class Row(NamedTuple):
    """The cells of one line, which is counted from 1 as an editor shows it."""

    line: int
    cells: list[str]


def split_rows(text: str) -> list[Row]:
    """Return the rows that are not empty."""
    lines = re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))
    filled = [line for line in lines if line.strip(_DELIMITERS)]
    # The last lines are tried because the first may be a long preamble.
    delimiter = max(_DELIMITERS, key=lambda d: _share_of_numbers(filled[-_LINES_TRIED:], d))
    return list(_rows(lines, delimiter))


def _rows(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    for number, line in enumerate(lines, start=1):
        try:
            cells = _split(line, delimiter)
        except csv.Error as error:
            raise RecordingError(f"line {number} is not a row of a table ({error}).") from error
        if any(cells):
            yield Row(number, cells)


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        # MATLAB prints 1.5 - 2i, which is one number.
        return re.sub(r"\s+([+-])\s+", r"\1", line).split()
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _share_of_numbers(lines: Sequence[str], delimiter: str) -> float:
    rows = [row.cells for row in _rows([line[:2000] for line in lines], delimiter)]
    cells = [cell for row in rows if len(row) > 1 for cell in row if cell]
    return sum(map(is_number, cells)) / max(len(cells), len(rows), 1)

"""Split text into rows of cells, finding the delimiter from the text itself."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ppbss.recordings.errors import RecordingError
from ppbss.recordings.text.cells import is_number
from ppbss.recordings.text.encoding import Batch

# The comma comes late because the others allow a decimal comma. A tie goes to the earlier one.
_DELIMITERS = "\t;|, "
_LINES_TRIED = 40
_CELLS_KEPT = 2000
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))


class Row(NamedTuple):
    """A line that is not empty. It may hold a sensor's whole recording, so few cells are kept."""

    line: int
    text: str
    delimiter: str
    cells: list[str]
    """The first 2,000 cells."""
    width: int
    filled_width: int
    """The width without any empty cells at the end."""

    def all_cells(self) -> list[str]:
        return self.cells if self.width == len(self.cells) else _split(self.text, self.delimiter)

    def cells_through(self, column: int) -> list[str]:
        """Return at least the cells up to `column`."""
        return self.cells if column < len(self.cells) else self.all_cells()


def find_delimiter(lines: Sequence[str]) -> str:
    filled = [line for line in lines if line.strip(_DELIMITERS + "\n")]
    # The last lines are tried because the first may be a long preamble.
    return max(_DELIMITERS, key=lambda d: _share_of_numbers(filled[-_LINES_TRIED:], d))


def split_rows(batch: Batch, delimiter: str) -> Iterator[Row]:
    """Yield the rows that are not empty."""
    for number, line in enumerate(batch.lines, start=batch.first):
        try:
            row = _row(number, line, delimiter)
        except csv.Error as error:
            raise RecordingError(f"line {number} is not a row of a table ({error}).") from error
        if row.filled_width:
            yield row


def _row(number: int, line: str, delimiter: str) -> Row:
    if delimiter == " " or '"' in line:
        cells = _split(line, delimiter)
        width = filled = len(cells)
        while filled and not cells[filled - 1]:
            filled -= 1
    else:  # The cells of a long line can be counted without making each.
        cells = list(map(str.strip, line.split(delimiter, _CELLS_KEPT)[:_CELLS_KEPT]))
        width, used = line.count(delimiter) + 1, line.rstrip(delimiter + _SPACES)
        filled = width - line.count(delimiter, len(used)) if used else 0
    return Row(number, line, delimiter, cells[:_CELLS_KEPT], width, filled)


def close_up_signs(text: str) -> str:
    """Remove the spaces in MATLAB's 1.5 - 2i, so that it stays one cell when spaces delimit."""
    if not any(sign + space in text for sign in "+-" for space in " \t\N{NO-BREAK SPACE}"):
        return text
    return re.sub(r"[^\S\n]+([+-])[^\S\n]+", r"\1", text)


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return close_up_signs(line).split()
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return list(map(str.strip, cells))


def _share_of_numbers(lines: Sequence[str], delimiter: str) -> float:
    starts = Batch(1, [line[:2000] for line in lines])
    rows = [row.cells for row in split_rows(starts, delimiter)]
    cells = [cell for row in rows if len(row) > 1 for cell in row if cell]
    return sum(map(is_number, cells)) / max(len(cells), len(rows), 1)

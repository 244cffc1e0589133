"""Find a table's samples among its titles, headings, comments, labels and time columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ppbss.recordings.errors import RecordingError, counted
from ppbss.recordings.text.cells import is_number, parse_number, resembles_number
from ppbss.recordings.text.delimited import Row
from ppbss.recordings.text.headings import iq_pairs, is_time, names_sensor
from ppbss.types import Indices

COMMENT_MARKS = ("#", "%", "//", "```")
_ROWS_TRIED = 1000
MOST_NAMED = 2**14
"""An axis longer than this holds snapshots, so its labels are not read as sensor names."""


@dataclass(frozen=True)
class Layout:
    """What the start of a table says about all of it. Columns count from 0."""

    headings: list[str]
    """Each column's heading, or an empty string."""
    body: list[Row]
    """The first rows of samples."""
    skipped: set[int]
    """The columns of text, times or a counter."""
    blank: set[int]
    """The columns that are empty so far, and hold samples only if a number turns up."""

    @property
    def width(self) -> int:
        return len(self.headings)

    @cached_property
    def kept(self) -> Indices:
        """The columns that hold samples, or may hold them later in the file."""
        return np.delete(np.arange(self.width), list(self.skipped))


def find_layout(rows: list[Row]) -> Layout:
    start = next((n for n in range(len(rows)) if _starts_samples(rows[n : n + 50])), None)
    if start is None:
        raise RecordingError("it holds no table of numbers.")
    body = [row for row in rows[start:] if not is_comment(row)]
    # Empty cells at the end of every line are padding.
    width = max(_usual_width(body), min(row.width for row in body))
    for row in body:
        check_width(row, width)
    headings = _headings(rows[:start], width, _usual_width(body))
    skipped, blank = set(), set()
    for column, (cells, leads) in _doubtful_columns(headings, body[:_ROWS_TRIED]).items():
        if not any(cells):
            blank |= set() if names_sensor(headings[column]) else {column}
        elif not _holds_samples(headings[column], cells, leads):
            skipped.add(column)
    return Layout(headings, body, skipped, blank)


def check_width(row: Row, width: int) -> None:
    if row.width < width or row.filled_width > width:
        raise RecordingError(
            f"line {row.line} has {counted(row.filled_width, 'value')} where the other "
            f"lines have {width}. Complete or delete that line."
        )


def is_comment(row: Row) -> bool:
    # A spreadsheet's errors, such as #N/A and #NUM!, stand where samples should be.
    first = row.cells[0]
    is_error = first == "#N/A" or first.endswith(("!", "?", "##"))
    return first.startswith(COMMENT_MARKS) and not (is_error and any(map(is_number, row.cells)))


def _doubtful_columns(headings: list[str], body: list[Row]) -> dict[int, tuple[list[str], bool]]:
    """Return the cells of each column that may not be samples, and whether it comes first.

    Any later column that starts with a number is samples, unless its heading says time.
    """
    first = body[0].all_cells()
    lead = next(column for column, cell in enumerate(first) if cell)
    columns: dict[int, list[str]] = {
        column: []
        for column, (heading, cell) in enumerate(zip(headings, first, strict=False))
        if column <= lead
        or (heading and is_time(heading))
        # With many thousands of columns, testing only the first digit saves time.
        or not (cell.lstrip("(+-")[:1].isdigit() if column > MOST_NAMED else is_number(cell))
    }
    for row in body:
        cells = row.cells_through(max(columns))
        for column, found in columns.items():
            found.append(cells[column])
    return {column: (found, column <= lead) for column, found in columns.items()}


def _holds_samples(heading: str, cells: Sequence[str], leads: bool) -> bool:
    """Whether a column holds samples, rather than text, times or a counter."""
    if not any(map(is_number, cells)):
        # Dates and clock times look like damaged numbers, but come first or under a heading.
        is_text = leads or is_time(heading) or not any(map(resembles_number, cells))
        return names_sensor(heading) or not is_text
    values = np.array([parse_number(cell) for cell in cells if is_number(cell)])
    if np.nan_to_num(values.imag).any():
        return True
    steps = np.diff(values.real[np.isfinite(values)])
    if is_time(heading):
        return bool(np.any(steps < 0))
    if names_sensor(heading) or not leads or not steps.size:
        return True
    if steps.size < 4:  # Too few to tell a clock from a signal, unless it is a plain count.
        return not (cells[0] in ("0", "1") and np.all(steps == 1))
    return not (steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.1, atol=0))


def _headings(preamble: Sequence[Row], width: int, filled: int) -> list[str]:
    """Return the headings: the row that names I and Q if there is one, or else the last row."""
    candidates = []
    for row in reversed(preamble):
        first, *rest = row.all_cells()
        # numpy puts "# " before a header, which spaces as delimiters make a cell of its own.
        cells = (
            rest if first in COMMENT_MARKS and row.width > width else [first.lstrip("#%/ "), *rest]
        )
        if len(cells) >= filled and sum(map(bool, cells)) > 1:
            candidates.append((cells + [""] * width)[:width])
    paired = (c for c in candidates if iq_pairs(list(filter(names_sensor, c[:MOST_NAMED]))))
    return next(paired, candidates[0] if candidates else [""] * width)


def _starts_samples(rows: Sequence[Row]) -> bool:
    """Whether the first of `rows` holds samples, rather than a title, a setting or headings."""
    if is_comment(rows[0]):
        return False
    cells = [cell for cell in rows[0].cells if cell]
    spans_table = rows[0].width >= _usual_width(rows)
    numbers = sum(map(resembles_number if spans_table else is_number, cells))
    if len(cells) == 1:
        return is_number(cells[0]) and _usual_width(rows) == 1
    # pandas heads unnamed columns with their numbers.
    counts = [list(map(str, range(first, first + len(cells)))) for first in (0, 1)]
    if cells in counts and len(rows) > 1:
        return False
    if any(is_number(cell) and cell.rstrip(")").endswith(("i", "j")) for cell in cells):
        return True
    return 2 * numbers > len(cells)


def _usual_width(rows: Sequence[Row]) -> int:
    return Counter(row.filled_width for row in rows).most_common(1)[0][0]

"""Find a table's samples among its titles, headings, comments, labels and time columns."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ppbss.recordings.errors import RecordingError, counted
from ppbss.recordings.text.cells import is_number, parse_number, resembles_number
from ppbss.recordings.text.delimited import Row
from ppbss.recordings.text.headings import iq_pairs, is_time, names_sensor

_COMMENT = ("#", "%", "//", "```")
_ROWS_TRIED = 1000


def separate(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Return a heading for each column, empty if there is none, and the rows of samples."""
    start = next((n for n in range(len(rows)) if _starts_samples(rows[n : n + 50])), None)
    if start is None:
        raise RecordingError("it holds no table of numbers.")
    body = [row for row in rows[start:] if not _is_comment(row)]
    # Empty cells at the end of every line are padding.
    width = max(_usual_width(body), min(len(row.cells) for row in body))
    for row in body:
        if len(row.cells) < width or _filled_width(row) > width:
            raise RecordingError(
                f"line {row.line} has {counted(_filled_width(row), 'value')} where the other "
                f"lines have {width}. Complete or delete that line."
            )
    return _headings(rows[:start], width, _usual_width(body)), body


def holds_samples(heading: str, body: Sequence[Row], column: int) -> bool:
    """Whether a column holds samples, rather than nothing, text, times or a counter."""
    cells = [row.cells[column] for row in body[:_ROWS_TRIED]]
    if not any(cells):
        return names_sensor(heading) or any(is_number(row.cells[column]) for row in body)
    leads = not any(body[0].cells[:column]) or column == 0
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
    """Take the row that names I and Q if there is one, since units may follow it, or the last."""
    candidates = []
    for row in reversed(preamble):
        # numpy puts "# " before a header, which spaces as delimiters make a cell of its own.
        first = [] if row.cells[0] in _COMMENT and len(row.cells) > width else [row.cells[0]]
        cells = [cell.lstrip("#%/ ") for cell in first] + row.cells[1:]
        if len(cells) >= filled and sum(map(bool, cells)) > 1:
            candidates.append((cells + [""] * width)[:width])
    paired = (cells for cells in candidates if iq_pairs(list(filter(names_sensor, cells))))
    return next(paired, candidates[0] if candidates else [""] * width)


def _starts_samples(rows: Sequence[Row]) -> bool:
    """Whether the first of `rows` holds samples, rather than a title, a setting or headings."""
    if _is_comment(rows[0]):
        return False
    cells = [cell for cell in rows[0].cells if cell]
    spans_table = len(rows[0].cells) >= _usual_width(rows)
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


def _is_comment(row: Row) -> bool:
    # A spreadsheet's errors, such as #N/A and #NUM!, stand where samples should be.
    first = row.cells[0]
    is_error = first == "#N/A" or first.endswith(("!", "?", "##"))
    return first.startswith(_COMMENT) and not (is_error and any(map(is_number, row.cells)))


def _usual_width(rows: Sequence[Row]) -> int:
    return Counter(map(_filled_width, rows)).most_common(1)[0][0]


def _filled_width(row: Row) -> int:
    width = len(row.cells)
    while not row.cells[width - 1]:
        width -= 1
    return width

"""Lines to numbers: through numpy where they are plain, and cell by cell where they are not."""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from ppbss.recordings.errors import RecordingError
from ppbss.recordings.stored import Values
from ppbss.recordings.text.cells import parse_number
from ppbss.recordings.text.delimited import close_up_signs, split_rows
from ppbss.recordings.text.encoding import Batch
from ppbss.recordings.text.layout import COMMENT_MARKS, Layout, check_width, is_comment


def parse_batch(batch: Batch, layout: Layout) -> Values:
    """Return the kept columns of each row of samples, in the smallest type that holds them."""
    values = _parse_plain(batch, layout)
    if values is None:
        values = _parse_cells(batch, layout)
    if np.iscomplexobj(values) and not np.nan_to_num(values.imag).any():
        values = values.real.copy()
    with np.errstate(over="ignore"):
        single = values.astype(np.complex64 if np.iscomplexobj(values) else np.float32)
    return single if np.array_equal(single, values, equal_nan=True) else values


def _parse_plain(batch: Batch, layout: Layout) -> Values | None:
    """Parse quickly with numpy. Return None if a line needs the slower `_parse_cells`."""
    delimiter, text = layout.body[0].delimiter, "".join(batch.lines)
    text = close_up_signs(text) if delimiter == " " else text
    text = text.replace("i", "j") if delimiter == "," else text.replace("i", "j").replace(",", ".")
    # numpy would read a spreadsheet's (1.5) as positive, and a comment's numbers as samples.
    if text.count("(") != text.count("j)") or any(mark in text for mark in COMMENT_MARKS):
        return None
    if delimiter != " " and not layout.blank and delimiter * 2 in text:
        if any(not line.strip(delimiter + ' \t"\n') for line in batch.lines):
            return None
        for _ in range(2):  # Neighbouring empty cells share a delimiter.
            text = text.replace(delimiter * 2, f"{delimiter}nan{delimiter}")
    converters: dict[Any, Any] = dict.fromkeys(layout.skipped, len)
    converters |= dict.fromkeys(layout.blank, _nothing)
    with suppress(ValueError), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "loadtxt: input contained no data")
        values = np.loadtxt(
            text.split("\n"),
            complex if "j" in text else float,
            comments=None,
            delimiter=None if delimiter == " " else delimiter,
            converters=converters,
            ndmin=2,
            quotechar='"' if '"' in text else None,
        )
        if values.shape[1] == layout.width:
            return values[:, layout.kept] if layout.skipped else values
    return None


def _nothing(cell: str) -> float:
    if cell.strip():
        raise ValueError(cell)
    return np.nan


def _parse_cells(batch: Batch, layout: Layout) -> Values:
    columns, rows = layout.kept.tolist(), []
    for row in split_rows(batch, layout.body[0].delimiter):
        if is_comment(row):
            continue
        check_width(row, layout.width)
        cells = row.all_cells()
        numbers = [parse_number(cells[column]) for column in columns]
        while None in numbers:
            place = numbers.index(None)
            if (column := columns[place]) not in layout.blank:
                raise RecordingError(
                    f"{cells[column][:40]!r} on line {row.line}, column {column + 1} is not a "
                    "number such as 1.5 or 1.5-2i. Correct it, or delete that line."
                )
            numbers[place] = np.nan
        rows.append(numbers)
    return np.array(rows, complex).reshape(len(rows), len(columns))

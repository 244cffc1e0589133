"""CSV and TSV files, of complex numbers or of their real and imaginary parts."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ppbss.recordings.errors import RecordingError, listing, warn
from ppbss.recordings.stored import Stored, Values, complex_type
from ppbss.recordings.text.cells import find_thousands_mark, seems_cut
from ppbss.recordings.text.delimited import find_delimiter, split_rows
from ppbss.recordings.text.encoding import Batch, batches
from ppbss.recordings.text.headings import iq_pairs, numbered_order
from ppbss.recordings.text.layout import MOST_NAMED, Layout, find_layout, is_comment
from ppbss.recordings.text.parsing import parse_batch

# The layout is found from the first batches that hold this many lines.
_LINES_SEEN = 60


def open_table(path: Path) -> Stored:
    """Load the samples of a table, a batch of lines at a time."""
    with closing(batches(path)) as rest:
        start = _first_batches(rest)
        layout = _layout(start)
        values, labels = _parse(start, rest, layout)
    columns = layout.kept
    if layout.blank:
        is_used = ~(np.isin(columns, list(layout.blank)) & np.isnan(values).all(axis=0))
        values, columns = values[:, is_used], columns[is_used]
    if not columns.size:
        raise RecordingError("it holds no table of numbers.")

    line = layout.body[0].line
    notes = [f"samples start on line {line}"] if line > 1 else []
    inner = {column for column in layout.blank if column < columns[-1] and column not in columns}
    if left_out := [column + 1 for column in sorted(layout.skipped | inner)]:
        notes.append(f"column {listing(left_out)} left out (empty, text or times)")
    names = [layout.headings[column] for column in columns] if columns.size <= MOST_NAMED else []
    if np.iscomplexobj(values):
        return _in_double_precision(_in_order(values, names), None, notes)
    for axis, titles in ((1, names), (0, labels)):
        if pairs := iq_pairs(titles):
            parts = np.take(values if axis else values.T, np.ravel(pairs), axis=1)
            paired = _in_order(parts.view(complex_type(parts.dtype)), [titles[i] for i, _ in pairs])
            notes.append("I and Q paired by their headings")
            return _in_double_precision(paired if axis else paired.T, axis, notes)
    return _in_double_precision(_in_order(values, names), None, notes)


def _first_batches(source: Iterator[Batch]) -> list[Batch]:
    start = []
    for batch in source:
        start.append(batch)
        if batch.first + len(batch.lines) > _LINES_SEEN:
            break
    return start


def _layout(start: Sequence[Batch]) -> Layout:
    delimiter = find_delimiter([line for batch in start for line in batch.lines])
    layout = find_layout([row for batch in start for row in split_rows(batch, delimiter)])
    if doubtful := find_thousands_mark(_first_cells(layout)):
        line = next(row.line for row in layout.body if doubtful in row.cells)
        raise RecordingError(
            f"{doubtful!r} on line {line} may have a thousands separator or a decimal mark. "
            "Save the table with one kind of decimal mark and no thousands separators."
        )
    return layout


def _first_cells(layout: Layout) -> list[str]:
    cells = (
        cell
        for row in layout.body
        for column, cell in enumerate(row.cells)
        if cell and column not in layout.skipped
    )
    return list(islice(cells, 5000))


def _parse(
    start: Sequence[Batch], rest: Iterator[Batch], layout: Layout
) -> tuple[Values, list[str]]:
    """Return the kept columns, and each row's label if the rows are few enough to be sensors."""
    first_row = layout.body[0]
    label = next((c for c in layout.kept if c not in layout.blank), 0) - 1
    pieces, labels = [], []
    for whole in chain(start, rest):
        skip = max(first_row.line - whole.first, 0)
        batch = Batch(whole.first + skip, whole.lines[skip:])
        pieces.append(parse_batch(batch, layout))
        if label >= 0 and len(labels) <= MOST_NAMED:
            rows = split_rows(batch, first_row.delimiter)
            labels += [row.all_cells()[label] for row in rows if not is_comment(row)]
    _check_ending(batch, layout)
    return np.concatenate(pieces), labels if len(labels) <= MOST_NAMED else []


def _check_ending(batch: Batch, layout: Layout) -> None:
    """A file that stops inside a number would give a wrong one, as 1.5 for 1.5e-06."""
    if batch.lines[-1].endswith("\n"):
        return
    last_line = Batch(batch.first + len(batch.lines) - 1, batch.lines[-1:])
    for row in split_rows(last_line, layout.body[0].delimiter):
        last = row.all_cells()[-1]
        if row.width - 1 in layout.skipped | layout.blank or is_comment(row):
            return
        if seems_cut(last, _first_cells(layout)[:-1]):
            raise RecordingError(
                f"it ends with {last[:40]!r} on line {row.line}, unlike the other numbers, so it "
                "seems cut short. Delete that line, or end it with a line break if it is whole."
            )


def _in_order(values: Values, headings: Sequence[str]) -> Values:
    """Undo a sort of the columns such as ch1, ch10, ch2, which would scramble the array."""
    order = numbered_order(headings)
    if order == sorted(order):
        return values
    warn(
        f"the headings ({listing(headings)}) are out of order, so the samples were sorted by "
        "their numbers; to keep the file's order, renumber the headings"
    )
    return values.take(order, axis=1)


def _in_double_precision(values: Values, sensor_axis: int | None, notes: list[str]) -> Stored:
    """Whole numbers are held in single precision, but text always reads as double."""
    dtype = np.result_type(values.dtype, np.float64)
    return Stored(
        values.shape, dtype, lambda key: values[key].astype(dtype), sensor_axis, notes=tuple(notes)
    )

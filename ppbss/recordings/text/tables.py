"""CSV and TSV files, of complex numbers or of their real and imaginary parts."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from ppbss.recordings.errors import RecordingError, listing, warn
from ppbss.recordings.indexing import transpose
from ppbss.recordings.mapping import parked
from ppbss.recordings.stored import Key, Stored, Values
from ppbss.recordings.text.cells import find_thousands_mark, lacks_ending
from ppbss.recordings.text.delimited import find_delimiter, split_rows
from ppbss.recordings.text.encoding import Batch, batches
from ppbss.recordings.text.headings import iq_pairs, numbered_order
from ppbss.recordings.text.layout import MOST_NAMED, Layout, find_layout, is_comment
from ppbss.recordings.text.parsing import parse_batch
from ppbss.types import Indices

# The layout is found from the first batches that hold this many lines.
_LINES_SEEN = 60
_PAIRED = "I and Q paired by their headings"


def open_table(path: Path) -> Stored:
    """Load the samples of a table, a batch of lines at a time."""
    with closing(batches(path)) as rest:
        start = _first_batches(rest)
        layout = _layout(start)
        values, labels = _parse(start, rest, layout)
    places = np.arange(layout.kept.size)
    blank = np.searchsorted(layout.kept, list(layout.blank))
    places = np.delete(places, [place for place in blank if np.isnan(values[:, place]).all()])
    columns = layout.kept[places]
    if not columns.size:
        raise RecordingError("it holds no table of numbers.")

    line = layout.body[0].line
    notes = [f"samples start on line {line}"] if line > 1 else []
    inner = {column for column in layout.blank if column < columns[-1] and column not in columns}
    if left_out := [column + 1 for column in sorted(layout.skipped | inner)]:
        notes.append(f"column {listing(left_out)} left out (empty, text or times)")
    names = [layout.headings[column] for column in columns] if columns.size <= MOST_NAMED else []
    if not np.iscomplexobj(values):
        if pairs := iq_pairs(names):
            stored = _picked(values, places[_sorted_pairs(pairs, names)])
            return replace(stored, sensor_axis=1, notes=(*notes, _PAIRED))
        if pairs := iq_pairs(labels):
            stored = transpose(_picked(values.T.take(places, axis=0), _sorted_pairs(pairs, labels)))
            return replace(stored, sensor_axis=0, notes=(*notes, _PAIRED))
    if names:
        places = places[_sensor_order(names)]
    return replace(_picked(values, places), notes=tuple(notes))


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
    # Without their text, the first lines are freed as they are parsed.
    return replace(layout, body=[row._replace(text="") for row in layout.body])


def _first_cells(layout: Layout) -> list[str]:
    cells = (
        cell
        for row in layout.body
        for column, cell in enumerate(row.cells)
        if cell and column not in layout.skipped
    )
    return list(islice(cells, 5000))


def _parse(start: list[Batch], rest: Iterator[Batch], layout: Layout) -> tuple[Values, list[str]]:
    """Return the kept columns, and each row's label if the rows are few enough to be sensors."""
    first_row = layout.body[0]
    label = next((c for c in layout.kept if c not in layout.blank), 0) - 1
    values: Values = np.empty((0, layout.kept.size), np.float32)
    labels: list[str] = []
    while whole := start.pop(0) if start else next(rest, None):
        skip = max(first_row.line - whole.first, 0)
        batch = Batch(whole.first + skip, whole.lines[skip:])
        piece = parse_batch(batch, layout)
        values = values.astype(np.result_type(values, piece), copy=False)
        # Growing in place takes half the memory of joining the pieces at the end.
        values.resize((len(values) + len(piece), values.shape[1]), refcheck=False)
        values[len(values) - len(piece) :] = piece
        if label >= 0 and len(labels) <= MOST_NAMED:
            rows = split_rows(batch, first_row.delimiter)
            labels += [row.cells_through(label)[label] for row in rows if not is_comment(row)]
    _check_ending(batch, layout)
    return values, labels if len(labels) <= MOST_NAMED else []


def _check_ending(batch: Batch, layout: Layout) -> None:
    """Refuse or warn of a file cut inside its last number, where 1.5e-06 would read as 1.5."""
    if batch.lines[-1].endswith("\n"):
        return
    last_line = Batch(batch.first + len(batch.lines) - 1, batch.lines[-1:])
    for row in split_rows(last_line, layout.body[0].delimiter):
        last = row.all_cells()[-1]
        if row.width - 1 in layout.skipped | layout.blank or is_comment(row):
            return
        others = _first_cells(layout)[:-1]
        cause = f"ends with {last[:40]!r} on line {row.line}, unlike the other numbers, so it"
        is_unfinished = lacks_ending(last, others)
        # A short table may have been typed, with its numbers spelled in several ways.
        if is_unfinished and len(others) >= 8:
            raise RecordingError(
                f"it {cause} seems cut short. Delete that line, or end it with a line break if it "
                "is whole."
            )
        if is_unfinished or len(last.lstrip("-")) < min(map(len, others), default=0):
            warn(f"the table {cause} may be cut short")


def _sorted_pairs(pairs: list[tuple[int, int]], headings: Sequence[str]) -> Indices:
    return np.array(pairs)[_sensor_order([headings[i] for i, _ in pairs])]


def _sensor_order(headings: Sequence[str]) -> list[int]:
    """Undo a sort such as ch1, ch10, ch2, which would scramble the array."""
    order = numbered_order(headings)
    if order != sorted(order):
        warn(
            f"the headings ({listing(headings)}) are out of order, so the samples were sorted by "
            "their numbers; to keep the file's order, renumber the headings"
        )
    return order


def _picked(values: Values, columns: Indices) -> Stored:
    """Describe some columns, or some pairs of I and Q columns, in double precision."""
    are_pairs = columns.ndim == 2
    dtype = np.result_type(values.dtype, np.float64)
    view = parked(values)

    def fetch(key: Key) -> Values:
        x = np.asarray(view())[key[0]].take(columns[key[1]], axis=-1).astype(dtype, copy=False)
        return x.view(complex)[..., 0] if are_pairs else x

    return Stored((len(values), len(columns)), np.dtype(complex) if are_pairs else dtype, fetch)

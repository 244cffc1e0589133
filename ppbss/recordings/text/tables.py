"""CSV and TSV files, of complex numbers or of their real and imaginary parts."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from ppbss.checks import DataWarning
from ppbss.recordings.errors import RecordingError, listing
from ppbss.recordings.stored import Stored, Values, in_memory, join_parts
from ppbss.recordings.text.cells import find_thousands_mark, parse_number
from ppbss.recordings.text.delimited import Row, split_rows
from ppbss.recordings.text.encoding import decode
from ppbss.recordings.text.headings import iq_pairs, numbered_order
from ppbss.recordings.text.layout import holds_samples, separate


def open_table(path: Path) -> Stored:
    """Load the samples of a table."""
    text = decode(path.read_bytes()).rstrip("\0")
    if "\0" in text:
        raise RecordingError("it is not a text file. Give it the extension of its real format.")
    headings, body = separate(split_rows(text))
    columns = [c for c, heading in enumerate(headings) if holds_samples(heading, body, c)]
    if not columns:
        raise RecordingError("it holds no table of numbers.")
    notes = [f"samples start on line {body[0].line}"] if body[0].line > 1 else []
    others = [c for c in range(len(headings)) if c not in columns]
    if skipped := [c + 1 for c in others if c < columns[-1] or any(r.cells[c] for r in body)]:
        notes.append(f"column {listing(skipped)} left out (empty, text or times)")

    values = _parse(body, columns)
    names = [headings[column] for column in columns]
    if np.nan_to_num(values.imag).any():
        return replace(in_memory(_in_order(values, names, axis=1)), notes=tuple(notes))
    labels = [row.cells[columns[0] - 1] for row in body] if columns[0] else []
    for axis, titles in ((1, names), (0, labels)):
        if pairs := iq_pairs(titles):
            real, imaginary = (values.real.take(part, axis) for part in np.transpose(pairs))
            paired = _in_order(join_parts(real, imaginary), [titles[i] for i, _ in pairs], axis)
            notes.append("I and Q paired by their headings")
            return replace(in_memory(paired), sensor_axis=axis, notes=tuple(notes))
    return replace(in_memory(values.real), notes=tuple(notes))


def _in_order(values: Values, headings: Sequence[str], axis: int) -> Values:
    """Undo a sort such as ch1, ch10, ch2, which would scramble the array."""
    order = numbered_order(headings)
    if order == sorted(order):
        return values
    warnings.warn(
        f"the headings ({listing(headings)}) are out of order, so the samples were sorted by "
        "their numbers; to keep the file's order, renumber the headings",
        DataWarning,
        stacklevel=2,
    )
    return values.take(order, axis)


def _parse(body: Sequence[Row], columns: Sequence[int]) -> Values:
    doubtful = find_thousands_mark(islice((r.cells[c] for r in body for c in columns), 5000))
    if doubtful:
        line = next(row.line for row in body if doubtful in row.cells)
        raise RecordingError(
            f"{doubtful!r} on line {line} may have a thousands separator or a decimal mark. "
            "Save the table with one kind of decimal mark and no thousands separators."
        )
    values = np.empty((len(body), len(columns)), complex)
    for target, row in zip(values, body, strict=True):
        numbers = [parse_number(row.cells[column]) for column in columns]
        if None in numbers:
            column = columns[numbers.index(None)]
            raise RecordingError(
                f"{row.cells[column][:40]!r} on line {row.line}, column {column + 1} is not a "
                "number such as 1.5 or 1.5-2i. Correct it, or delete that line."
            )
        target[:] = numbers
    return values

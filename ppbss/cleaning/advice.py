"""Warnings whose advice reads right both in Python and on the command line."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ppbss.checks import DataWarning
from ppbss.recordings.errors import RecordingError, Setting


class Advice(RecordingError, DataWarning):
    """A warning made of pieces of text and `Setting`s, which `worded` spells for its reader."""


def advise(*parts: str | Setting) -> None:
    warnings.warn(Advice(*parts), stacklevel=3)


@contextmanager
def collected_warnings(found: list[Warning]) -> Iterator[None]:
    """Hold back the block's warnings, and add each to `found` unless its text is there."""

    def keep(message: Warning | str, *_: object, **__: object) -> None:
        if isinstance(message, Warning) and str(message) not in seen:
            seen.add(str(message))
            found.append(message)

    seen = set(map(str, found))
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = keep
        yield

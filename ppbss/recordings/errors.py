"""Errors whose advice names an option: as a keyword in Python, and as a flag in a command."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ppbss.checks import DataWarning


class Setting(NamedTuple):
    """A reading option that a message recommends. ``...`` leaves its value to the user."""

    name: str
    value: object


def as_keyword(setting: Setting) -> str:
    """Spell a setting as an argument of `read_recording`."""
    return f"{setting.name}={'...' if setting.value is ... else repr(setting.value)}"


class RecordingError(ValueError):
    """A file that cannot be read as asked. Its arguments are pieces of text and `Setting`s."""

    def worded(self, spell: Callable[[Setting], str]) -> str:
        """Return the message, with each setting written by `spell`."""
        return "".join(spell(part) if isinstance(part, Setting) else part for part in self.args)

    def __str__(self) -> str:
        return self.worded(as_keyword)


class NotApplicable(RecordingError):
    """The first setting that the message names has no meaning for this file."""

    @property
    def option(self) -> str:
        return next(part.name for part in self.args if isinstance(part, Setting))


class Advice(RecordingError, DataWarning):
    """A warning whose message, like a `RecordingError`'s, can name reading options."""


def warn(*parts: str | Setting) -> None:
    """Tell the user about a defect that was worked around."""
    warnings.warn(Advice(*parts), stacklevel=3)


@contextmanager
def naming(origin: str) -> Iterator[None]:
    """Start the message of any `RecordingError` with the file or variable at fault."""
    try:
        yield
    except RecordingError as error:
        error.args = (f"{origin}: ", *error.args)
        raise


@contextmanager
def decoding(kind: str) -> Iterator[None]:
    """Turn whatever another library's parser raises on a damaged file into a `RecordingError`."""
    try:
        yield
    except (RecordingError, MemoryError, PermissionError):
        raise
    except Exception as error:  # The parsers raise a dozen unrelated types.
        detail = str(error).strip().partition("\n")[0] or type(error).__name__
        raise RecordingError(
            f"not a valid {kind} file ({detail}). It may be cut short or damaged: "
            "copy or save it again."
        ) from error


def listing(items: Sequence[object], most: int = 5) -> str:
    """Join items with commas, leaving out the middle of a long list."""
    shown = items if len(items) <= most else [*items[: most - 2], "...", items[-1]]
    return ", ".join(map(str, shown))


def dimensions(shape: Sequence[int]) -> str:
    """Write a shape as in ``6 x 4 x 128``."""
    return " x ".join(map(str, shape)) or "1"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, as in ``1 sensor`` or ``2,000 snapshots``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

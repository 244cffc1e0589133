"""Between the flags and the library's keywords, in both directions."""

import re
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from experiments.commands.beamform.reading import as_flag
from ppbss.adapter.warning_log import collected_warnings
from ppbss.checks import DataWarning
from ppbss.cleaning.preparing import KEYWORDS
from ppbss.recordings.errors import RecordingError, Setting


def keywords(args: Namespace) -> dict[str, Any]:
    """The flags that are keywords of `clean`."""
    given = {name: value for name, value in vars(args).items() if name in KEYWORDS}
    return given | {"progress": not args.quiet}


def worded(message: Exception) -> str:
    return message.worded(as_flag) if isinstance(message, RecordingError) else str(message)


@contextmanager
def speaking_in_flags() -> Iterator[list[Warning]]:
    """Name flags in errors and warnings, and issue the warnings once no progress bar is in the way.

    The list holds the warnings so far.
    """
    warned: list[Warning] = []
    try:
        with collected_warnings(warned):
            yield warned
    except RecordingError as error:
        raise ValueError(worded(error)) from error
    except ValueError as error:
        if named := re.match(r"(look|calibrate_from)( must be .*)", str(error)):
            raise ValueError(as_flag(Setting(named[1], ...)) + named[2]) from error
        raise
    finally:
        for warning in warned:
            is_ours = isinstance(warning, RecordingError)
            warnings.warn(DataWarning(worded(warning)) if is_ours else warning, stacklevel=3)


def table(rows: list[tuple[str, str]]) -> str:
    return "\n".join(f"{label:13}{text}" for label, text in rows)

"""Progress bars, warnings and errors, as a command that reads recordings shows them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from experiments.commands.beamform.reading import as_flag
from ppbss.adapter.warning_log import collected_warnings
from ppbss.checks import DataWarning
from ppbss.recordings.errors import RecordingError
from ppbss.recordings.recording import Recording

# From this many samples a run gets progress bars at once, and below it only if it proves slow.
LONG_RECORDING = 10**7


def progress(label: str, recording: Recording, quiet: bool) -> tqdm:
    is_long = recording.n_sensors * recording.n_snapshots >= LONG_RECORDING
    return tqdm(
        desc=label,
        total=recording.n_snapshots,
        unit=" snapshots",
        unit_scale=True,
        delay=0 if is_long else 2,
        mininterval=0.5,
        disable=quiet,
    )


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
    finally:
        for warning in warned:
            is_ours = isinstance(warning, RecordingError)
            warnings.warn(DataWarning(worded(warning)) if is_ours else warning, stacklevel=3)


def table(rows: list[tuple[str, str]]) -> str:
    return "\n".join(f"{label:13}{text}" for label, text in rows)

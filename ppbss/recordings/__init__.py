"""Read array recordings from NumPy, MATLAB, HDF5, SigMF, KrakenSDR, raw, sound and text files.

Only `read_recording` is public. Each format's module describes what a file holds as `Stored`
arrays, `opening` makes a sensors × snapshots `Recording` of them, and `screening` checks it.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ppbss.recordings.reader import read_recording

__all__ = ["read_recording"]


def __getattr__(name: str) -> Any:
    # Imported on demand, so that `--help` can use `options` without loading numpy.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ppbss.recordings.reader import read_recording

    return read_recording


def __dir__() -> list[str]:
    return [*globals(), *__all__]

"""Read array recordings from NumPy, MATLAB, SigMF and text files.

Only `read_recording` is public. Each format's module describes what a file holds as `Stored`
arrays, `shaping` makes a sensors × snapshots `Recording` of one, and `screening` checks it.
"""

from ppbss.recordings.reader import read_recording

__all__ = ["read_recording"]

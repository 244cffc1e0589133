"""Read array recordings from NumPy, MATLAB, HDF5, SigMF, raw, sound and text files.

Only `read_recording` is public. Each format's module describes what a file holds as `Stored`
arrays, `opening` makes a sensors × snapshots `Recording` of them, and `screening` checks it.
"""

from ppbss.recordings.reader import read_recording

__all__ = ["read_recording"]

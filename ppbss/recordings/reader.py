"""From a path to snapshots."""

import os
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ppbss.recordings.errors import naming
from ppbss.recordings.formats import locate, open_stored
from ppbss.recordings.indexing import select
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import screen
from ppbss.recordings.shaping import IQLayout, SensorsIn, shape_recording


def read_recording(
    path: str | os.PathLike[str],
    *,
    variable: str | None = None,
    index: str | None = None,
    sensors: int | None = None,
    sensors_in: SensorsIn | None = None,
    iq: IQLayout | None = None,
    drop_nonfinite: bool = False,
) -> NDArray[np.complexfloating]:
    """Read a NumPy, MATLAB, SigMF, CSV or TSV file into memory, ready for a beamformer.

    Parameters
    ----------
    path
        The file. Its extension, in any letter case, gives the format.
    variable
        The array to read from a .mat or .npz file that holds several matrices.
    index
        The part of the stored array to read, written as in numpy: ``"0,:,:"``.
    sensors
        The number of sensors. Without it they are taken to lie along the shorter axis.
    sensors_in
        ``"rows"`` or ``"columns"``, for a square matrix.
    iq
        How real numbers make complex ones: ``"interleaved"`` (I0, Q0, I1, Q1, ...),
        ``"split"`` (every I, then every Q) or ``"last-axis"`` (a third axis of length 2).
    drop_nonfinite
        Leave out the snapshots that hold a NaN or an infinity, rather than refuse the file.

    Returns
    -------
    x : (sensors, snapshots)
        In single precision if that holds the file's samples exactly, otherwise in double.

    Raises
    ------
    ValueError
        If the file is damaged or ambiguous. The message names the cause and the remedy.
    OSError
        If the file is missing or cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "three snapshots.csv")
    ...     _ = path.write_text("1+2i,3-1i\\n0.5i,2\\n-1,1+1i\\n")
    ...     read_recording(path).shape
    (2, 3)
    """
    recording = open_recording(
        path, variable=variable, index=index, sensors=sensors, sensors_in=sensors_in, iq=iq
    )
    recording, _ = screen(recording, drop_nonfinite)
    x = np.empty((recording.n_sensors, recording.n_snapshots), recording.read(0, 1).dtype)
    for first, chunk in recording.chunks():
        x[:, first : first + chunk.shape[1]] = chunk
    return x


def open_recording(
    path: str | os.PathLike[str],
    *,
    variable: str | None = None,
    index: str | None = None,
    sensors: int | None = None,
    sensors_in: SensorsIn | None = None,
    iq: IQLayout | None = None,
) -> Recording:
    """Open a file as `read_recording` does, but neither load nor screen its samples."""
    file = locate(path)
    with naming(str(file)):
        name, stored = open_stored(file, variable)
    origin = str(file) if name is None else f"{file}, variable {name}"
    if index is not None:
        with naming(origin):
            stored = select(stored, index)
        origin += f", index [{str(index).strip('[]() ')}]"
    with naming(origin):
        return replace(shape_recording(stored, origin, sensors, sensors_in, iq), files=(file,))

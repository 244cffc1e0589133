"""From a path to snapshots."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ppbss.recordings.errors import Setting, listing, warn
from ppbss.recordings.offsets import check_dc
from ppbss.recordings.opening import open_recording
from ppbss.recordings.options import IQLayout, Options, SensorsIn
from ppbss.recordings.paths import Paths
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import screen


def read_recording(
    path: Paths,
    *,
    variable: str | None = None,
    index: str | None = None,
    format: str | None = None,
    sensors: int | None = None,
    sensors_in: SensorsIn | None = None,
    channels: str | Sequence[int] | None = None,
    iq: IQLayout | None = None,
    frequency: float | None = None,
    bandwidth: float | None = None,
    sample_rate: float | None = None,
    drop_nonfinite: bool = False,
    remove_dc: bool = False,
) -> NDArray[np.complexfloating]:
    """Read a NumPy, MATLAB, HDF5, SigMF, KrakenSDR, raw, sound or text recording.

    Parameters
    ----------
    path : str, path-like or a sequence of them
        The file, whose extension gives the format; or a file for each antenna, as a list or a
        pattern such as ``"ant*.cf32"``. Numbered files are read in the order of their numbers.
    variable : str, optional
        The array or recording to read from a file that holds several. A pattern such as
        ``"ch*"`` reads one for each antenna.
    index : str, optional
        The part of the stored array to read, written as in numpy: ``"0,:,:"``.
    format : str, optional
        The type of raw samples, by its SigMF name: ``"cf32"``, ``"ci16"``, ``"cu8"``.
    sensors : int, optional
        The number of sensors stored. Without it they are taken to lie along the shorter axis.
    sensors_in : {"rows", "columns"}, optional
        Where the sensors are. A square matrix needs it.
    channels : str or sequence of int, optional
        The stored channels to keep, counted from 0, in the array's order. Text may hold ranges,
        as in ``"0-3,7"``.
    iq : {"interleaved", "split", "last-axis"}, optional
        How I and Q are stored as real numbers: ``"interleaved"`` (I0, Q0, I1, Q1, ...),
        ``"split"`` (every I, then every Q) or ``"last-axis"`` (a third axis of length 2).
    frequency, bandwidth : float, optional
        The centre and the width, in hertz, of the band to take from real-valued samples.
    sample_rate : float, optional
        The rate of the stored samples, in hertz. Taking a band needs it if the file has none.
    drop_nonfinite : bool, default=False
        Leave out the snapshots that hold a NaN or an infinity, rather than refuse the file.
    remove_dc : bool, default=False
        Subtract each sensor's mean, and with it a receiver's DC offset or a carrier at 0 Hz.

    Returns
    -------
    x : complex ndarray of shape (sensors, snapshots)
        The snapshots, in single precision if that holds the file's samples exactly, and otherwise
        in double precision.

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
    options = Options(
        variable=variable,
        index=index,
        format=format,
        sensors=sensors,
        sensors_in=sensors_in,
        channels=channels,
        iq=iq,
        frequency=frequency,
        bandwidth=bandwidth,
        sample_rate=sample_rate,
        remove_dc=remove_dc,
    )
    recording, _ = screen(open_recording(path, options), drop_nonfinite)
    x = np.empty((recording.n_sensors, recording.n_snapshots), recording.read(0, 1).dtype)
    for first, chunk in recording.chunks():
        x[:, first : first + chunk.shape[1]] = chunk
    check_dc(recording)
    _warn_of_unused_metadata(recording)
    return x


def _warn_of_unused_metadata(recording: Recording) -> None:
    """Warn of metadata that `ppbss beamform` would use, but a plain matrix cannot carry."""
    captures = recording.captures
    if len({capture.frequency_hz for capture in captures}) > 1:
        starts = listing([capture.start for capture in captures])
        warn(
            f"{recording.origin}: the captures, which start at snapshots {starts}, differ in "
            "frequency, so one set of weights cannot suit them all; read each with ",
            Setting("index", ...),
        )
    if any(len(set(capture.phase_offsets_deg or ())) > 1 for capture in captures):
        warn(
            f"{recording.origin}: the channels have a spatial:phase_offset, which is still in the "
            "samples; multiply each by exp(-1j * radians(offset)) to align them"
        )

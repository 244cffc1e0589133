"""`clean`, which opens and calibrates a recording, beamforms it, and checks the result."""

import os
import warnings
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ppbss.adapter.objects import adapt
from ppbss.adapter.warning_log import collected_warnings
from ppbss.array import SensorArray
from ppbss.auto import Auto
from ppbss.cleaning.blocks import Block, Plan, Result, beamform
from ppbss.cleaning.outputs import output_writer, write_sound, write_weights
from ppbss.cleaning.preparing import Settings, prepare, progress_bar
from ppbss.cleaning.receiver import Prepared
from ppbss.cleaning.spectrum import Interferer
from ppbss.recordings.errors import RecordingError, Setting
from ppbss.recordings.paths import Paths
from ppbss.types import Complex, Indices


@dataclass(frozen=True, eq=False)
class Cleaned:
    """The result of `clean`.

    Parameters
    ----------
    output : complex ndarray of shape (snapshots,)
        The beamformer's output, y[k] = Σ conj(weights[l]) · x[l, k + lags[l]].
    weights : complex ndarray of shape (sensors,) or (blocks, sensors)
        The weights for the samples as they were given. There is a row for each block if `block`
        was set, or if the recording has several captures.
    interferers : list
        The interferers of the first block, strongest first. Each has a `direction_deg` and a
        `null_depth_db`. They are unreliable if there is a `fault`.
    evidence : str or None
        What `Auto` relied on in the first block, as in `Explanation`. None for other methods.
    fault : {"lags", "misfit", "mirror", "silence"} or None
        The reason why the recording does not seem to fit its description, if there is one.
    warnings : list of str
        The text of each warning that was issued.
    lags : int ndarray of shape (sensors,)
        The number of samples by which each channel is late. They are zero without `calibrate`.
    blocks : list
        Each block's `start` and `stop` snapshots, `weights`, `interferers`, `evidence`,
        `power_removed_db` and `signal_cancelled`.
    source, plan, result : object
        The opened recording, the settings and the diagnostics, which the command's report reads.
        Their contents may change between versions.
    """

    output: Complex = field(repr=False)
    weights: Complex = field(repr=False)
    interferers: list[Interferer]
    evidence: str | None
    fault: str | None
    warnings: list[str]
    lags: Indices = field(repr=False)
    blocks: list[Block] = field(repr=False)
    source: Prepared = field(repr=False)
    plan: Plan = field(repr=False)
    result: Result = field(repr=False)

    def save_weights(self, path: str | os.PathLike[str]) -> None:
        """Write the weights as a CSV file, like the weights.csv of `ppbss beamform`.

        Parameters
        ----------
        path : str or path-like
            The file to write.
        """
        by_block = self.plan.block_length is not None or len(self.blocks) > 1
        write_weights(Path(path), self.source, self.blocks, by_block)

    def save_sound(self, path: str | os.PathLike[str]) -> None:
        """Write the output as a WAV file, like the output.wav of `ppbss beamform`.

        A band taken from real samples is written as real sound, and any other output as I and Q.

        Parameters
        ----------
        path : str or path-like
            The file to write.

        Raises
        ------
        ValueError
            If the recording has no sample rate.
        """
        if not self.source.recording.sample_rate_hz:
            raise ValueError("a sound file needs a sample rate, and the recording gives none")
        write_sound(Path(path), self.source.recording, self.output)


def clean(
    x: ArrayLike | Paths,
    array: SensorArray | None = None,
    look: float = 0.0,
    *,
    method: Any = None,
    block: int | None = None,
    train: int | None = None,
    opposite_sign: bool = False,
    calibrate: ArrayLike | Paths | None = None,
    calibrate_from: float | None = None,
    drop_nonfinite: bool = False,
    remove_dc: bool = False,
    out: str | os.PathLike[str] | None = None,
    progress: bool = False,
    **description: Any,
) -> Cleaned:
    """Beamform a recording: keep the signal from the look direction, and null the interferers.

    Parameters
    ----------
    x : array_like of shape (sensors, snapshots), or a path or paths
        Complex snapshots, or files as `read_recording` takes them. Files are read in pieces, so
        with `out` they may be larger than memory.
    array : LinearArray or PlanarArray, optional
        The nominal array. Without it or a layout in `description`, the array is the one that the
        file declares, or else a line with a spacing of half a wavelength.
    look : float, default=0.0
        The direction of the wanted signal, in degrees.
    method : object, optional
        An object with ``weights(x, array, look)``, a `MatlabFunction`, or a function whose
        arguments are filled by name, as docs/guide.md describes. The default is ``Auto()``.
    block : int, optional
        Compute new weights every so many snapshots. A remainder joins the last block.
    train : int, optional
        The most snapshots to compute one set of weights from. The default is up to 50,000.
    opposite_sign : bool, default=False
        Whether the data's steering vectors are the conjugates of the array's.
    calibrate : array_like of shape (sensors, snapshots), or a path or paths, optional
        A recording of one source, from which each channel's gain, phase and lag are measured. The
        source is taken to be wired to every channel, unless `calibrate_from` is given.
    calibrate_from : float, optional
        The direction of that source in degrees, if it is a beacon in the far field.
    drop_nonfinite : bool, default=False
        Leave out the snapshots that hold a NaN or an infinity, rather than refuse the recording.
    remove_dc : bool, default=False
        Subtract each sensor's mean.
    out : str or path-like, optional
        A .npy file to write the output to. The result's `output` is then mapped from that file.
    progress : bool, default=False
        Show progress bars during long passes over the recording.
    **description
        The keywords of `read_recording`, and a layout in place of `array`. The layout is one of
        `spacing`, `positions` and `ring` (the radius) in wavelengths. Or it is one of `spacing_m`,
        `positions_m` and `ring_m` in metres, with `frequency` in hertz and `speed` in m/s, which
        is the speed of light by default.

    Returns
    -------
    Cleaned
        The output, the weights, the interferers that were found, and any warnings.

    Raises
    ------
    ValueError
        If the recording, its description or the method cannot be used.

    Warns
    -----
    DataWarning
        If the data do not fit their description, or the weights may have lost the wanted signal.

    Examples
    --------
    >>> from ppbss import LinearArray
    >>> array, rng = LinearArray.uniform(8), np.random.default_rng(0)
    >>> sources = [[10], [300]] * rng.normal(size=(2, 2000)).view(complex)
    >>> x = array.steering([10, -35]).T @ sources + rng.normal(size=(8, 2000)).view(complex)
    >>> result = clean(x, array, look=10)
    >>> result.output.shape, round(result.interferers[0].direction_deg)
    ((1000,), -35)
    """
    method = Auto() if method is None else method
    adapt(method)  # Refuses an unusable method before any file is read.
    settings = Settings.of(
        array=array,
        look=look,
        block=block,
        train=train,
        opposite_sign=opposite_sign,
        calibrate=calibrate,
        calibrate_from=calibrate_from,
        drop_nonfinite=drop_nonfinite,
        remove_dc=remove_dc,
        progress=progress,
        **description,
    )
    warned: list[Warning] = []
    try:
        with collected_warnings(warned):
            source = prepare(x, settings)
            plan = Plan(method, float(look), block, settings.max_training(source.recording))
            result, output = _beamform_into(out, source, plan, progress)
    finally:  # Only now, so that no progress bar is in the way.
        for warning in warned:
            warnings.warn(warning, stacklevel=2)
    weights = np.stack([each.weights for each in result.blocks])
    return Cleaned(
        output=output,
        weights=weights if block or len(weights) > 1 else weights[0],
        interferers=result.first.interferers,
        evidence=result.first.evidence,
        fault=result.fault,
        warnings=[str(warning) for warning in warned],
        lags=source.lags,
        blocks=result.blocks,
        source=source,
        plan=plan,
        result=result,
    )


def _beamform_into(
    out: str | os.PathLike[str] | None, source: Prepared, plan: Plan, progress: bool
) -> tuple[Result, Complex]:
    """The result, and the output: in memory, or mapped from the file `out`."""
    pieces: list[Complex] = []
    path = None if out is None else Path(out).expanduser()
    if path and (path.is_dir() or path.suffix != ".npy" or not path.parent.is_dir()):
        raise RecordingError(
            Setting("out", str(path)), " must name a .npy file in a folder that exists."
        )
    if path and path.exists() and any(map(path.samefile, source.files)):
        raise RecordingError(Setting("out", str(path)), " is the recording itself.")
    with (
        output_writer(path, source.recording) if path else nullcontext(pieces.append) as write,
        progress_bar("Beamforming", source.recording, progress) as bar,
    ):
        result = beamform(source, plan, lambda y: (write(y), bar.update(y.size)))
    return result, np.load(path, mmap_mode="r") if path else np.concatenate(pieces)

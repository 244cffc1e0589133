"""`clean`: open → describe the array → calibrate and screen → train, weigh, check → write."""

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
    """What `clean` returns. With blocks, `interferers` and `evidence` are those of the first."""

    output: Complex = field(repr=False)
    """One value for each snapshot: y[k] = Σ conj(weights[l]) · x[l, k + lags[l]]."""
    weights: Complex = field(repr=False)
    """(sensors,), or with `block` or several captures (blocks, sensors), for x as given."""
    interferers: list[Interferer]
    """Each has `direction_deg` and `null_depth_db`. Strongest first; unsure if there is a fault."""
    evidence: str | None
    """What `Auto` relied on. None for other methods."""
    fault: str | None
    """"lags", "misfit", "mirror" or "silence", if x does not seem to fit its description."""
    warnings: list[str]
    """The text of each warning that was issued."""
    lags: Indices = field(repr=False)
    """(sensors,): by how many snapshots each channel is late. Zeros without `calibrate`."""
    blocks: list[Block] = field(repr=False)
    """Each has `start`, `stop`, `weights`, `interferers`, `evidence`, `power_removed_db` and
    `signal_cancelled`."""
    source: Prepared = field(repr=False)
    plan: Plan = field(repr=False)
    result: Result = field(repr=False)

    def save_weights(self, path: str | os.PathLike[str]) -> None:
        """Write the command's weights.csv."""
        by_block = self.plan.block_length is not None or len(self.blocks) > 1
        write_weights(Path(path), self.source, self.blocks, by_block)

    def save_sound(self, path: str | os.PathLike[str]) -> None:
        """Write the command's output.wav: real sound for a band, and otherwise I and Q."""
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
    """Keep the signal from `look` degrees, and null the interferers.

    x is a (sensors, snapshots) matrix, or a path or paths as `read_recording` takes them. Files
    are read in pieces, so with `out` they may be larger than memory. Without `array` or a layout
    in `description`, the array is the file's own, or else a line at half a wavelength.

    Options:
        method: an object with `weights(x, array, look)`, a `MatlabFunction`, or a function whose
            arguments are among x, r, a, look, positions and array. The default is `Auto()`.
        block: renew the weights every so many snapshots. A remainder joins the last block.
        train: the most snapshots to compute one set of weights from; by default up to 50,000.
        opposite_sign: the data's steering vectors are the conjugates of the array's.
        calibrate: snapshots or files of one source, which give each channel's gain, phase and
            lag. The source is wired to every channel, unless `calibrate_from` is given.
        calibrate_from: the direction of that source in degrees, if it is a beacon.
        drop_nonfinite: leave out the snapshots that hold a NaN or an infinity.
        remove_dc: subtract each sensor's mean.
        out: a .npy file to write the output to. The result's `output` is then mapped from it.
        progress: show progress bars during long passes.
        description: `read_recording`'s keywords; and in place of `array`, one of `spacing`,
            `positions` and `ring` (the radius) in wavelengths, or `spacing_m`, `positions_m` and
            `ring_m` in metres, with `frequency` in Hz and `speed` in m/s (by default light's).

    Unusable input raises ValueError. Data that do not fit their description give a DataWarning.

    >>> from ppbss import LinearArray
    >>> array, rng = LinearArray.uniform(8), np.random.default_rng(0)
    >>> sources = [[10], [300]] * rng.normal(size=(2, 2000)).view(complex)
    >>> x = array.steering([10, -35]).T @ sources + rng.normal(size=(8, 2000)).view(complex)
    >>> result = clean(x, array, look=10)
    >>> result.output.shape, round(result.interferers[0].direction_deg)
    ((1000,), -35)
    """
    method = Auto() if method is None else method
    adapt(method)  # Refuses what is no method, before any file is read.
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

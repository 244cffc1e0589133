"""`clean`: what `ppbss beamform` does, on an array in memory."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ppbss.adapter.warning_log import collected_warnings
from ppbss.array import SensorArray
from ppbss.auto import Auto
from ppbss.checks import MAX_SENSORS, check_count, check_flag
from ppbss.cleaning.alignment import screened_in_step
from ppbss.cleaning.blocks import Block, Plan, beamform
from ppbss.cleaning.calibration import measure_channels
from ppbss.cleaning.receiver import Receiver, Tuning
from ppbss.cleaning.survey import Interferer
from ppbss.cleaning.training import training_limit
from ppbss.observation import as_snapshots
from ppbss.recordings.recording import Recording
from ppbss.recordings.stored import complex_type
from ppbss.types import Complex, Indices


@dataclass(frozen=True, eq=False)
class Cleaned:
    """What `clean` returns. With blocks, `interferers` and `evidence` are those of the first."""

    output: Complex = field(repr=False)
    """One value for each snapshot: y[k] = Σ conj(weights[l]) · x[l, k + lags[l]]."""
    weights: Complex = field(repr=False)
    """(sensors,), or with `block` (blocks, sensors). They apply to x as it was given."""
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


def clean(
    x: ArrayLike,
    array: SensorArray,
    look: float = 0.0,
    *,
    method: Any = None,
    block: int | None = None,
    train: int | None = None,
    opposite_sign: bool = False,
    calibrate: ArrayLike | None = None,
    calibrate_from: float | None = None,
    drop_nonfinite: bool = False,
) -> Cleaned:
    """Keep the signal from `look` degrees in x (sensors, snapshots), and null the interferers.

    Options:
        method: any object with `weights(x, array, look)`. The default is `Auto()`.
        block: renew the weights every so many snapshots. A remainder joins the last block.
        train: the most snapshots to compute one set of weights from; by default up to 50,000.
        opposite_sign: the data's steering vectors are the conjugates of the array's.
        calibrate: snapshots (sensors, any) of one source, which give each channel's gain, phase
            and lag. The source is wired to every channel, unless `calibrate_from` is given.
        calibrate_from: the direction of that source in degrees, if it is a beacon.
        drop_nonfinite: leave out the snapshots that hold a NaN or an infinity.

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
    if isinstance(method, type) or not callable(getattr(method, "weights", None)):
        raise ValueError(
            f"method must be an object with a `weights` method, such as PPBSS(), not {method!r}"
        )
    for name, count in (("block", block), ("train", train)):
        if count is not None:
            check_count(name, count, 1)
    check_flag("opposite_sign", opposite_sign)
    check_flag("drop_nonfinite", drop_nonfinite)
    if calibrate is None and calibrate_from is not None:
        raise ValueError("calibrate_from is a beacon's direction: give its snapshots as calibrate")

    def tuning(recording: Recording) -> Tuning:
        return Tuning(0, recording.n_snapshots, array, opposite_sign=opposite_sign)

    warned: list[Warning] = []
    with collected_warnings(warned):
        recording, channels = _as_recording("x", x, array), None
        array.check_direction("look", look)
        if calibrate is not None:
            if calibrate_from is not None:
                array.check_direction("calibrate_from", calibrate_from)
            reference = _as_recording("calibrate", calibrate, array)
            channels = measure_channels(
                reference, tuning(reference), calibrate_from, drop_nonfinite
            )
        recording, _ = screened_in_step(recording, channels, drop_nonfinite)
        receiver = Receiver.of([tuning(recording)], channels)
        plan = Plan(method, receiver, float(look), block, train or training_limit(array.n_sensors))
        pieces: list[Complex] = []
        result = beamform(recording, plan, pieces.append)
    for warning in warned:
        warnings.warn(warning, stacklevel=2)
    weights = np.stack([each.weights for each in result.blocks])
    return Cleaned(
        output=np.concatenate(pieces),
        weights=weights if block else weights[0],
        interferers=result.first.interferers,
        evidence=result.first.evidence,
        fault=result.fault,
        warnings=[str(warning) for warning in warned],
        lags=receiver.lags,
        blocks=result.blocks,
    )


def _as_recording(name: str, values: ArrayLike, array: SensorArray) -> Recording:
    """Read an array piece by piece, so that a long or memory-mapped one is never copied whole."""
    x = np.asarray(values)
    is_plain = x.ndim == 2 and x.size and x.dtype.kind in "iufc" and not np.ma.is_masked(values)
    if not (is_plain and isinstance(array, SensorArray) and len(x) == array.n_sensors):
        try:
            as_snapshots(values, array)
            raise ValueError(f"x has shape {x.shape}, but must be one (sensors, snapshots) matrix")
        except ValueError as error:
            raise ValueError(str(error).replace("x ", f"{name} ", 1)) from None
    if len(x) > MAX_SENSORS:
        raise ValueError(f"{len(x):,} sensors are more than the limit of {MAX_SENSORS:,}")
    dtype = complex_type(x.dtype)
    return Recording(name, len(x), x.shape[1], lambda start, stop: x[:, start:stop].astype(dtype))

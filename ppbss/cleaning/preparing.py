"""The first half of the pipeline: open, describe the array, calibrate and screen."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from tqdm import tqdm

from ppbss.array import LinearArray, SensorArray
from ppbss.checks import MAX_SENSORS, check_count, check_flag, unknown
from ppbss.cleaning.alignment import aligned
from ppbss.cleaning.calibration import calibrate
from ppbss.cleaning.diagnosis import check_band, check_clipping
from ppbss.cleaning.geometry import Geometry, describe_array
from ppbss.cleaning.passes import fits_in_memory, screen_alongside
from ppbss.cleaning.receiver import Calibration, CaptureArray, Prepared, blocks_of
from ppbss.cleaning.training import Span, choose_stretches, training_limit
from ppbss.observation import as_snapshots
from ppbss.recordings.errors import RecordingError, Setting
from ppbss.recordings.offsets import check_dc
from ppbss.recordings.opening import open_recording
from ppbss.recordings.options import Options
from ppbss.recordings.paths import find_files
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import Damage, screen
from ppbss.recordings.stored import complex_type

# A pass over this many samples shows its progress bar at once, and a shorter one after 2 s.
LONG_RECORDING = 10**7
GEOMETRY, READING = ([field.name for field in fields(kind)] for kind in (Geometry, Options))


@dataclass(frozen=True)
class Settings:
    """All that `prepare` needs beside the samples. `clean` explains each field."""

    geometry: Geometry
    reading: Options
    look: float
    block: int | None = None
    train: int | None = None
    calibrate: Any = None
    calibrate_from: float | None = None
    drop_nonfinite: bool = False
    progress: bool = False

    @classmethod
    def of(cls, **keywords: Any) -> "Settings":
        """Sort `clean`'s keywords into their groups."""
        for name in keywords.keys() - KEYWORDS:
            raise TypeError(str(unknown("keyword", name, sorted(KEYWORDS))))
        geometry, reading = (
            {k: keywords[k] for k in keywords.keys() & group} for group in (GEOMETRY, READING)
        )
        rest = {name: keywords[name] for name in keywords.keys() - geometry - reading.keys()}
        return cls(Geometry(**geometry), Options(**reading), **rest)

    def __post_init__(self) -> None:
        for name in ("block", "train"):
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name), 1)
        check_flag("drop_nonfinite", self.drop_nonfinite)
        if self.calibrate is None and self.calibrate_from is not None:
            raise RecordingError(
                *(Setting("calibrate_from", ...), " is a beacon's direction: give its snapshots "),
                *("as ", Setting("calibrate", ...), "."),
            )

    def max_training(self, recording: Recording) -> int:
        return self.train or training_limit(recording.n_sensors)


KEYWORDS = {*GEOMETRY, *READING, *(field.name for field in fields(Settings)[2:])}


def prepare(x: Any, settings: Settings, *, like: Recording | None = None) -> Prepared:
    """Read files or an array through once, and make them ready for any method.

    `like` is a recording from the same receiver, to which the reading options chiefly apply.
    """
    opened = _open("x", x, settings, like)
    captures, angles = describe_array(opened, settings.geometry, settings.look)
    calibration = _calibration(opened, captures, settings)
    recording, damage, training = _screen(opened, captures, calibration, settings)
    captures, _ = describe_array(recording, settings.geometry, settings.look)
    if calibration:  # Measured gains include any that the file declares.
        captures = [replace(capture, gains=calibration.gains) for capture in captures]
    check_clipping(recording)
    check_dc(recording)
    check_band(recording, captures[0])
    return Prepared(recording, captures, angles, damage, calibration, training)


def progress_bar(label: str, recording: Recording, is_shown: bool) -> tqdm:
    is_long = recording.n_sensors * recording.n_snapshots >= LONG_RECORDING
    return tqdm(
        desc=label,
        total=recording.n_snapshots,
        unit=" snapshots",
        unit_scale=True,
        delay=0 if is_long else 2,
        mininterval=0.5,
        disable=not is_shown,
    )


def _open(
    name: str, source: Any, settings: Settings, like: Recording | None, noise_source: bool = False
) -> Recording:
    first = source[0] if isinstance(source, list | tuple) and source else source
    if isinstance(first, str | os.PathLike):
        recording = open_recording(
            source,
            settings.reading,
            to_beamform=True,
            secondary=bool(like),
            noise_source=noise_source,
        )
    else:
        recording = _in_memory(name, source, settings.geometry.array, settings.reading.remove_dc)
        for option in () if like else READING:
            if (
                option not in ("frequency", "remove_dc")
                and getattr(settings.reading, option) is not None
            ):
                raise ValueError(f"{option} says how to read a file, but {name} is an array")
    if like:
        _check_alike(like, recording, noise_source)
    return recording


def _in_memory(name: str, values: Any, array: SensorArray | None, remove_dc: bool) -> Recording:
    """Read an array piece by piece, so that a long or memory-mapped one is never copied whole."""
    x = np.asarray(values)
    if x.ndim != 2 and not array:
        raise ValueError(f"{name} must be a path, or one (sensors, snapshots) matrix")
    if x.ndim == 2 and len(x) > MAX_SENSORS and (not array or array.n_sensors == len(x)):
        raise ValueError(f"{len(x):,} sensors are more than the limit of {MAX_SENSORS:,}")
    array = array or LinearArray.uniform(len(x))
    is_plain = x.ndim == 2 and x.size and x.dtype.kind in "iufc" and not np.ma.is_masked(values)
    if not (is_plain and len(x) == array.n_sensors):
        try:
            as_snapshots(values, array)
            raise ValueError(f"x has shape {x.shape}, but must be one (sensors, snapshots) matrix")
        except ValueError as error:
            raise ValueError(str(error).replace("x ", f"{name} ", 1)) from None
    dtype = complex_type(x.dtype)
    return Recording(
        name,
        len(x),
        x.shape[1],
        lambda start, stop: x[:, start:stop].astype(dtype),
        remove_dc=remove_dc,
    )


def _check_alike(first: Recording, second: Recording, noise_source: bool) -> None:
    """Refuse two recordings that one receiver cannot have made with the same settings."""
    rates = first.sample_rate_hz, second.sample_rate_hz
    factor = _decimation(first, second) if noise_source else 1
    # A receiver's header rounds the decimated rate down to whole hertz.
    tolerance = 1 if factor > 1 else 1e-6 * (rates[1] or 0)
    if first.n_sensors != second.n_sensors:
        difference = f"has {first.n_sensors} sensors, but {second.origin} has {second.n_sensors}"
    elif rates[0] and rates[1] and abs(rates[0] - rates[1] / factor) > tolerance:
        difference = f"has {rates[0]:.10g} snapshots a second, but {second.origin} {rates[1]:.10g}"
    else:
        return
    raise ValueError(f"{first.origin} {difference}. Both must come from the same receiver.")


def _decimation(recording: Recording, reference: Recording) -> int:
    """The number of the reference's samples that one snapshot of the recording spans.

    KrakenSDR's firmware decimates its data frames, but not its calibration frames.
    """
    rates = recording.sample_rate_hz, reference.sample_rate_hz
    if rates[0] and rates[1] and all(capture.is_calibration for capture in reference.captures):
        return max(round(rates[1] / rates[0]), 1)
    return 1


def _calibration(
    recording: Recording, captures: list[CaptureArray], settings: Settings
) -> Calibration | None:
    if settings.calibrate is None:
        return None
    if settings.calibrate_from is not None:
        captures[0].array.check_direction("calibrate_from", settings.calibrate_from)
    is_wired = settings.calibrate_from is None
    try:
        reference = _open("calibrate", settings.calibrate, settings, recording, is_wired)
    except RecordingError as error:
        # A shell expands a bare pattern, and all but its first file then pass for data.
        if len(recording.files) > 2 and len(find_files(settings.calibrate)) == 1:
            hint = " takes one word: quote a pattern, as in 'cal*.cu8'."
            error.args += (" ", Setting("calibrate", ...), hint)
        raise
    frequencies = [capture.frequency_hz for capture in recording.captures]
    by_frequency = dict(zip(frequencies, captures, strict=True))
    found = calibrate(reference, by_frequency, settings.calibrate_from, settings.drop_nonfinite)
    return replace(found, lags=np.rint(found.lags / _decimation(recording, reference)).astype(int))


def _screen(
    opened: Recording,
    captures: list[CaptureArray],
    calibration: Calibration | None,
    settings: Settings,
) -> tuple[Recording, Damage, list[Span]]:
    """The finite snapshots with their lags undone, what was dropped, and stretches to train on."""
    lags = calibration.lags if calibration else np.zeros(opened.n_sensors, dtype=int)
    most, chosen = settings.max_training(opened), list[Span]()

    def choose(view: Recording) -> Iterator[int]:
        view = aligned(view, lags)
        for _, start, stop in blocks_of(captures, settings.block):
            start, stop = view.whole(start, stop)
            if stop - start > most > 1 and not fits_in_memory(view, start, stop):
                chosen.extend((yield from choose_stretches(view, start, stop, most)))

    with progress_bar("Checking", opened, settings.progress) as bar:
        stored, damage = screen_alongside(opened, settings.drop_nonfinite, choose, bar.update)
    if damage.n_snapshots and lags.any():
        # Snapshots that are dropped first would put the channels out of step around each gap.
        recording, damage = screen(aligned(opened, lags), settings.drop_nonfinite)
        recording = replace(recording, clipped=stored.clipped)
    else:
        recording = aligned(stored, lags)
    return recording, damage, _renumbered(chosen, damage, opened.band.step if opened.band else 1)


def _renumbered(spans: list[Span], damage: Damage, step: int) -> list[Span]:
    """Where stretches lie once the damage is dropped. A snapshot is `step` stored samples.

    Past the runs that `damage` lists, the rest of it is taken to be evenly spread.
    """
    if not (spans and damage.runs):
        return spans
    runs = np.array(damage.runs)
    counts = np.diff(runs).ravel().cumsum()
    places = np.r_[runs.ravel(), max(spans[-1][1] * step, runs[-1, 1] + 1)]
    dropped = np.r_[0, counts.repeat(2)[:-1], damage.n_snapshots]
    moved = spans - np.interp(np.multiply(spans, step), places, dropped) // step
    return [(int(low), int(high)) for low, high in moved]

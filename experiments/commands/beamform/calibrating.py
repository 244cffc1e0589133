"""--calibrate: the receiver that the flags and a recording of a known source describe."""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path

from experiments.commands.beamform.console import progress
from experiments.commands.beamform.geometry import tunings
from experiments.commands.beamform.reading import open_files
from ppbss.cleaning.alignment import screened_in_step
from ppbss.cleaning.calibration import measure_channels
from ppbss.cleaning.receiver import Channels, Receiver
from ppbss.recordings.errors import RecordingError, listing, warn
from ppbss.recordings.paths import find_files
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import Damage


@dataclass(frozen=True)
class Calibrated:
    origin: str
    files: tuple[Path, ...]
    direction: float | None
    channels: Channels


def add_calibration(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("calibration").add_argument
    add(
        "--calibrate",
        action="append",
        metavar="FILE",
        help="a recording of one noise source on every channel, which gives their gains, phases "
        "and lags; for a file per antenna, repeat the flag or quote a pattern such as 'cal*.cf32'",
    )
    add(
        "--calibrate-from",
        type=float,
        metavar="DEG",
        help="that source is a beacon in this direction, and not wired to the channels",
    )


def prepare(
    args: argparse.Namespace, opened: Recording
) -> tuple[Recording, Damage, Receiver, Calibrated | None]:
    """Screen a recording and put its channels in step, once the flags are known to be usable."""
    calibrated = _calibrate(args, opened)
    channels = calibrated.channels if calibrated else None
    with progress("Checking", opened, args.quiet) as bar:
        recording, damage = screened_in_step(opened, channels, args.drop_nonfinite, bar.update)
    return recording, damage, Receiver.of(tunings(args, recording), channels), calibrated


def _calibrate(args: argparse.Namespace, recording: Recording) -> Calibrated | None:
    tuned = tunings(args, recording)
    if args.calibrate is None:
        if args.calibrate_from is not None:
            raise ValueError("--calibrate-from is a beacon's direction: add --calibrate FILE.")
        return None
    if args.calibrate_from is not None:
        tuned[0].array.check_direction("--calibrate-from", args.calibrate_from)
    reference = _open_reference(args, recording)

    by_frequency = {s.frequency_hz: t for s, t in zip(recording.stretches, tuned, strict=True)}
    stretch = max(
        reference.stretches,
        key=lambda s: (s.frequency_hz in by_frequency, s.is_calibration, s.stop - s.start),
    )
    if len(frequencies := {stretch.frequency_hz, *by_frequency} - {None}) > 1:
        warn(
            "one calibration is used for different frequencies "
            f"({listing([f'{hz:.10g}' for hz in sorted(filter(None, frequencies))])} Hz), but most "
            "receivers change their phases when they are retuned"
        )
    tuning = by_frequency.get(stretch.frequency_hz, tuned[0])
    tuning = replace(tuning, start=stretch.start, stop=stretch.stop)
    channels = measure_channels(reference, tuning, args.calibrate_from, args.drop_nonfinite)
    return Calibrated(reference.origin, reference.files, args.calibrate_from, channels)


def _open_reference(args: argparse.Namespace, recording: Recording) -> Recording:
    try:
        reference = open_files(args.calibrate, args, secondary=True)
    except RecordingError as error:
        # A shell expands a bare pattern, and all but its first file then pass for data.
        if len(find_files(args.calibrate)) == 1 and len(getattr(args, "files", ())) > 1:
            error.args += (" --calibrate takes one word: quote a pattern, as in 'cal*.cu8'.",)
        raise
    check_alike(recording, reference)
    return reference


def check_alike(first: Recording, second: Recording) -> None:
    """Refuse two recordings that one receiver, in one setting, cannot have made."""
    rates = first.sample_rate_hz, second.sample_rate_hz
    if first.n_sensors != second.n_sensors:
        difference = f"has {first.n_sensors} sensors, but {second.origin} has {second.n_sensors}"
    elif rates[0] and rates[1] and abs(rates[0] / rates[1] - 1) > 1e-6:
        difference = f"has {rates[0]:.10g} snapshots a second, but {second.origin} {rates[1]:.10g}"
    else:
        return
    raise ValueError(f"{first.origin} {difference}. Both must come from the same receiver.")

"""--calibrate: the receiver that the flags and a recording of a known source describe."""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path

from experiments.commands.beamform.geometry import tunings
from experiments.commands.beamform.reading import open_files
from ppbss.cleaning.calibration import Channels, measure_channels
from ppbss.cleaning.diagnosis import check_clipping
from ppbss.cleaning.receiver import Receiver
from ppbss.recordings.errors import listing, warn
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import screen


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


def build_receiver(
    args: argparse.Namespace, recording: Recording
) -> tuple[Receiver, Calibrated | None]:
    receiver = Receiver.in_step(*tunings(args, recording))
    if args.calibrate is None:
        if args.calibrate_from is not None:
            raise ValueError("--calibrate-from is a beacon's direction: add --calibrate FILE.")
        return receiver, None
    if args.calibrate_from is not None:
        receiver.tunings[0].array.check_direction("--calibrate-from", args.calibrate_from)
    reference = open_files(args.calibrate, args, secondary=True)
    check_alike(recording, reference)
    reference, _ = screen(reference, args.drop_nonfinite)
    check_clipping(reference)

    by_frequency = {
        stretch.frequency_hz: tuning
        for stretch, tuning in zip(recording.stretches, receiver.tunings, strict=True)
    }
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
    tuning = by_frequency.get(stretch.frequency_hz, receiver.tunings[0])
    tuning = replace(tuning, start=stretch.start, stop=stretch.stop)
    channels = measure_channels(reference, tuning, args.calibrate_from)
    calibrated = Calibrated(reference.origin, reference.files, args.calibrate_from, channels)
    return channels.applied_to(receiver), calibrated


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

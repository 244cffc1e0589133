"""The array that the flags describe."""

import argparse

import numpy as np

from ppbss import LinearArray
from ppbss.recordings.recording import Recording

SPEED_OF_LIGHT = 299_792_458.0
# Beyond this, taking the long axis for the sensors would exhaust the memory.
PLAUSIBLE_SENSORS = 2048


def build_array(args: argparse.Namespace, recording: Recording) -> LinearArray:
    if recording.n_sensors > max(recording.n_snapshots, PLAUSIBLE_SENSORS):
        raise ValueError(
            f"{recording.n_sensors:,} sensors with {recording.n_snapshots} snapshots looks "
            "like swapped axes. Check --sensors and --sensors-in."
        )
    if args.spacing_m is None and args.positions_m is None:
        if args.frequency or args.speed:
            raise ValueError(
                "--frequency and --speed only convert metres to wavelengths: "
                "give --spacing-m or --positions-m with them."
            )
        spacing, positions, wavelength = args.spacing or 0.5, args.positions, 1.0
    else:
        frequency = args.frequency or recording.frequency_hz
        if not frequency or frequency < 0:
            raise ValueError("lengths in metres need the carrier: add it as in --frequency 2.4e9.")
        spacing, positions = args.spacing_m, args.positions_m
        wavelength = (args.speed or SPEED_OF_LIGHT) / frequency
    if positions is None:
        return LinearArray.uniform(recording.n_sensors, spacing / wavelength)
    if len(positions) != recording.n_sensors:
        hint = f", or add --sensors {len(positions)}" * (len(positions) == recording.n_snapshots)
        raise ValueError(
            f"{len(positions)} positions were given, but the recording has "
            f"{recording.n_sensors} sensors. Give one for each, separated by commas{hint}."
        )
    return LinearArray(np.array(positions) / wavelength)

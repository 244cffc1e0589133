"""Write the weights as CSV, and the output as a NumPy or sound file."""

import csv
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from ppbss.cleaning.blocks import Block
from ppbss.cleaning.receiver import Prepared
from ppbss.recordings.recording import Recording
from ppbss.types import Complex, Real

PIECE = 2**18
# A WAV file counts its bytes in 32 bits. RF64 is the same without that limit.
LARGEST_WAV = 2**32 - 2**16


def write_weights(path: Path, source: Prepared, blocks: list[Block], by_block: bool) -> None:
    """Write the weights as CSV, with every digit, since rounding would fill in their nulls."""
    per_sensor: dict[str, list[int]] = {}
    if source.recording.channels is not None:
        per_sensor["channel"] = list(source.recording.channels)
    if source.lags.any():
        per_sensor["lag"] = source.lags.tolist()
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        places = ["block", "start", "stop"] * by_block
        table.writerow(["sensor", "real", "imag", *places, *per_sensor])
        for number, block in enumerate(blocks):
            place = [number, block.start, block.stop] * by_block
            rows = zip(block.weights.tolist(), *per_sensor.values(), strict=True)
            for sensor, (weight, *more) in enumerate(rows):
                table.writerow([sensor, weight.real, weight.imag, *place, *more])


@contextmanager
def output_writer(path: Path, recording: Recording) -> Iterator[Callable[[Complex], object]]:
    """A function that takes the output piece by piece, for a .npy file that appears when whole."""
    dtype = recording.read(0, 1).dtype
    header = {"descr": dtype.str, "fortran_order": False, "shape": (recording.n_snapshots,)}
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            npy.write_array_header_1_0(file, header)
            yield lambda piece: file.write(piece.tobytes())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_sound(path: Path, recording: Recording, y: Complex) -> None:
    """Write the output as sound: a band as real samples at the input's rate, or else I and Q."""
    import soundfile

    source = recording.band.source if recording.band else recording
    pieces: Iterator[Real]
    if recording.band:
        pieces = recording.band.restore(y)
    else:
        parts = y.view(y.real.dtype).reshape(-1, 2)
        pieces = (parts[first : first + PIECE] for first in range(0, len(y), PIECE))
    channels = 1 if recording.band else 2
    kind = "WAV" if 4 * channels * source.n_snapshots < LARGEST_WAV else "RF64"
    rate = max(round(source.sample_rate_hz or 1), 1)
    # By name: through a Python file object, soundfile cannot pass on a failed write.
    name = os.fsencode(path) if os.name == "posix" else path
    try:
        with soundfile.SoundFile(name, "w", rate, channels, "FLOAT", format=kind) as file:
            for piece in pieces:
                # Unit gain towards a unit-norm vector is √L times the level at one sensor.
                file.write(piece / np.sqrt(recording.n_sensors))
    except (soundfile.SoundFileError, AssertionError) as error:  # It asserts on a short write.
        raise OSError(None, f"{path.name} could not be written; is the disk full?", path) from error

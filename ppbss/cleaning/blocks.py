"""Weights for each block of a recording, applied as it streams from the file."""

import inspect
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from ppbss.array import LinearArray
from ppbss.checks import DataWarning
from ppbss.cleaning.survey import Interferer, Survey, survey
from ppbss.foreign import describe, usable_weights
from ppbss.recordings.recording import Recording
from ppbss.types import Complex, Indices


@dataclass(frozen=True)
class Plan:
    """What to do with a recording."""

    method: Any
    array: LinearArray
    look: float
    opposite_sign: bool
    block_length: int | None
    max_training: int


@dataclass(frozen=True)
class Block:
    """Snapshots `start` up to `stop`, and weights that apply to them as the file holds them."""

    start: int
    stop: int
    n_training: int
    weights: Complex
    interferers: list[Interferer]
    power_removed_db: float


@dataclass(frozen=True)
class Result:
    blocks: list[Block]
    shown: dict[int, Survey]  # The first, middle and last block that has a signal, by number.


def beamform(
    recording: Recording, plan: Plan, output: Path, progress: Callable[[int], object]
) -> Result:
    """Write y = wᴴx to the .npy file `output`."""
    spans = block_spans(recording.n_snapshots, plan.block_length)
    dtype = recording.read(0, 1).dtype
    header = {"descr": dtype.str, "fortran_order": False, "shape": (recording.n_snapshots,)}
    blocks, latest = [], None
    with output.open("wb") as file:
        npy.write_array_header_1_0(file, header)
        for start, stop in spans:
            block, found = _train(recording, plan, start, stop)
            blocks.append(block)
            latest = found or latest
            for _, x in recording.chunks(start, stop):
                # Deep nulls need double precision, even where the result is single.
                file.write((block.weights.conj() @ x.astype(complex)).astype(dtype).tobytes())
                progress(x.shape[1])
    heard = [number for number, block in enumerate(blocks) if block.n_training]
    if latest is None:
        raise ValueError(f"{recording.origin}: the samples are all zeros.")
    if len(heard) < len(blocks):
        warnings.warn(
            f"{len(blocks) - len(heard)} of {len(blocks)} blocks are all zeros, "
            "and were given delay-and-sum weights",
            DataWarning,
            stacklevel=2,
        )
    # Only the last survey is kept, since there may be very many blocks. The others are redone.
    shown = {}
    for number in sorted({heard[0], heard[len(heard) // 2]} - {heard[-1]}):
        x = _convention(plan, training_snapshots(recording, *spans[number], plan.max_training))
        shown[number] = _survey(x, _convention(plan, blocks[number].weights), plan)
    return Result(blocks, shown | {heard[-1]: latest})


def block_spans(n_snapshots: int, length: int | None) -> list[tuple[int, int]]:
    """Start and stop of each block. A remainder joins the last, being too short to train on."""
    length = min(length or n_snapshots, n_snapshots)
    return list(pairwise([*range(0, n_snapshots - length + 1, length), n_snapshots]))


def training_limit(n_sensors: int) -> int:
    """Enough snapshots for any method, in about 32 MB, since methods make several copies."""
    return max(min(50_000, 2**21 // n_sensors), 4 * n_sensors)


def training_snapshots(recording: Recording, start: int, stop: int, most: int) -> Complex:
    """The snapshots from `start` to `stop`, or `most` of them evenly spread, in time order."""
    if stop - start <= most:
        return recording.read(start, stop).astype(complex)
    picks = _spread(start, stop, most)
    pieces = []
    for first, x in recording.chunks(start, stop):
        low, high = np.searchsorted(picks, [first, first + x.shape[1]])
        pieces.append(x[:, picks[low:high] - first])
    return np.concatenate(pieces, axis=1).astype(complex)


def _spread(start: int, stop: int, count: int) -> Indices:
    """One index from each of `count` equal stretches.

    A fixed stride could fall between a radar's pulses, or make two tones look coherent.
    """
    edges = start + np.arange(count + 1) * (stop - start) // count
    return np.random.default_rng(0).integers(edges[:-1], edges[1:])


def _train(recording: Recording, plan: Plan, start: int, stop: int) -> tuple[Block, Survey | None]:
    x = _convention(plan, training_snapshots(recording, start, stop, plan.max_training))
    if not x.any():
        plain = _convention(plan, plan.array.steering(plan.look))
        return Block(start, stop, 0, plain, [], 0.0), None
    weights = _checked_weights(x, plan, f"snapshots {start} to {stop - 1}")
    found = _survey(x, weights, plan)
    as_stored = _convention(plan, weights)
    block = Block(start, stop, x.shape[1], as_stored, found.interferers, found.power_removed_db)
    return block, found


def _checked_weights(x: Complex, plan: Plan, place: str) -> Complex:
    """Call a method that may be a user's, and so may change x, raise or return anything."""
    try:
        returned = plan.method.weights(x.copy(), plan.array, plan.look)
    except (ValueError, MemoryError):
        raise
    except Exception as error:
        source = getattr(inspect.getmodule(plan.method), "__file__", "")
        raise ValueError(f"the method failed on {place}: {describe(error, source)}") from error
    try:
        return usable_weights(returned, (len(x),))
    except (TypeError, ValueError) as error:
        raise ValueError(f"the method failed on {place}: {error}") from error


def _survey(x: Complex, weights: Complex, plan: Plan) -> Survey:
    return survey(x, weights, plan.array, plan.look, getattr(plan.method, "sector_deg", 4.0))


def _convention(plan: Plan, values: Complex) -> Complex:
    """Go between the file's sign convention and the library's, either way."""
    return values.conj() if plan.opposite_sign else values

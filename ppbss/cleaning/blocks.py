"""Weights for each block of a recording, applied as it streams from the file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ppbss.adapter.calling import explained_weights
from ppbss.cleaning.diagnosis import check_band, check_clipping, diagnose
from ppbss.cleaning.hearing import Hearing, Look
from ppbss.cleaning.receiver import Receiver, Tuning
from ppbss.cleaning.survey import DEEPEST, Curves, Interferer, Survey
from ppbss.cleaning.training import training_snapshots
from ppbss.linalg import abs2
from ppbss.recordings.errors import Setting, warn
from ppbss.recordings.recording import Recording
from ppbss.types import Complex

# Of many blocks, this many evenly spread ones are diagnosed.
MOST_HEARINGS = 15
# A piece that stays in the processor's cache while it is converted and combined.
CACHED_SAMPLES = 2**15


@dataclass(frozen=True)
class Plan:
    """What to do with a recording."""

    method: Any
    receiver: Receiver
    look: float
    block_length: int | None
    max_training: int


@dataclass(frozen=True)
class Block:
    """Snapshots `start` up to `stop`, and weights that apply to them as they are stored."""

    start: int
    stop: int
    tuning: Tuning
    n_training: int  # 0 where the block is all zeros
    weights: Complex
    evidence: str | None  # what the method says it relied on, if it says
    interferers: list[Interferer]
    power_removed_db: float  # of the output, against delay-and-sum's at equal gain towards `look`
    signal_cancelled: bool  # That power is, or includes, the wanted signal's.


@dataclass(frozen=True)
class Result:
    blocks: list[Block]
    shown: dict[int, Curves]  # The first, middle and last block that has a signal, by number.
    fault: str | None  # Why the directions found cannot be trusted, if they cannot.
    is_silent: bool  # Beside strong sources, nothing was found in the look direction.

    @property
    def first(self) -> Block:
        """The first block that is not all zeros."""
        return self.blocks[min(self.shown)]


def beamform(recording: Recording, plan: Plan, write: Callable[[Complex], object]) -> Result:
    """Hand y = wᴴx of a screened and aligned recording to `write`, piece by piece and in order."""
    check_clipping(recording)
    check_band(recording, plan.receiver)
    spans = plan.receiver.blocks(plan.block_length)
    blocks: list[Block] = []
    hearings: list[Hearing | None] = []
    latest = None
    for number, span in enumerate(spans):
        block, survey = _run_block(recording, plan, *span, write)
        blocks.append(block)
        latest = survey or latest
        if survey and len(hearings) * len(spans) <= number * MOST_HEARINGS:
            hearings.append(survey.hearing())
    if latest is None:
        raise ValueError(f"{recording.origin}: the samples are all zeros.")
    heard = {number: block for number, block in enumerate(blocks) if block.n_training}
    longest = max((block.tuning for block in heard.values()), key=lambda t: t.stop - t.start)
    judged = [*filter(None, hearings)]
    fault = diagnose(recording, longest, plan.look, judged, plan.receiver.is_calibrated)
    is_silent = bool(judged) and all(hearing.look is Look.SILENT for hearing in judged)
    _warn_of_blocks(blocks, plan.look)
    return Result(blocks, _shown(recording, plan, heard, latest), fault, is_silent)


def _run_block(
    recording: Recording,
    plan: Plan,
    tuning: Tuning,
    start: int,
    stop: int,
    write: Callable[[Complex], object],
) -> tuple[Block, Survey | None]:
    x = _training(recording, plan, tuning, start, stop)
    nominal = tuning.array.steering(plan.look)
    if not x.any():
        plain = tuning.stored_weights(nominal)
        _stream(recording, start, stop, plain[None], 1.0, write)
        return Block(start, stop, tuning, 0, plain, None, [], 0.0, False), None

    place = f"snapshots {start} to {stop - 1}"
    weights, evidence = explained_weights(plan.method, x, tuning.array, plan.look, place)
    beams = np.stack([tuning.stored_weights(w) for w in (weights, nominal)])
    powers = _stream(recording, start, stop, beams, np.abs(x).max(), write)
    # Unlike the depth of a null, this is measured on the data, so it shows sensor errors' toll.
    gain = max(abs2(np.vdot(weights, nominal) / np.abs(beams[0]).max()), DEEPEST)
    adapted, plain = powers / [gain, np.abs(beams[1]).max() ** -2]
    survey = _survey(x, plan, tuning)
    block = Block(
        start=start,
        stop=stop,
        tuning=tuning,
        n_training=x.shape[1],
        weights=beams[0],
        evidence=evidence,
        interferers=survey.interferers(weights),
        power_removed_db=round(float(10 * np.log10(plain / adapted)), 1) + 0.0,
        signal_cancelled=survey.cancels_signal(weights),
    )
    return block, survey


def _training(recording: Recording, plan: Plan, tuning: Tuning, start: int, stop: int) -> Complex:
    """Nominal snapshots to train on, moved in from an end that some channel lacks."""
    first, last = recording.whole(tuning.start, tuning.stop)
    if first < last:
        length = min(stop - start, last - first)
        start = min(max(start, first), last - length)
        stop = start + length
    return tuning.nominal(training_snapshots(recording, start, stop, plan.max_training))


def _stream(
    recording: Recording,
    start: int,
    stop: int,
    beams: Complex,
    scale: float,
    write: Callable[[Complex], object],
) -> Complex:
    """Write the first beam's output. Return each one's power, for peaks of 1 in it and `scale`."""
    peaks = scale * np.abs(beams).max(axis=1, keepdims=True)
    energies = np.zeros(len(beams))
    for _, chunk in recording.chunks(start, stop):
        step = max(CACHED_SAMPLES // len(chunk), 1)
        for first in range(0, chunk.shape[1], step):
            # Deep nulls need double precision, even where the result is single.
            outputs = beams.conj() @ chunk[:, first : first + step].astype(complex)
            write(outputs[0].astype(chunk.dtype))
            parts = outputs.view(float)
            parts *= 1 / peaks
            energies += np.vecdot(parts, parts)
    return np.maximum(energies / (stop - start), DEEPEST)


def _survey(x: Complex, plan: Plan, tuning: Tuning) -> Survey:
    return Survey(x, tuning.array, plan.look, getattr(plan.method, "sector_deg", 4.0))


def _shown(
    recording: Recording, plan: Plan, heard: dict[int, Block], last: Survey
) -> dict[int, Curves]:
    """Only the last survey is kept, since there may be very many blocks. The others are redone."""
    numbers, shown = list(heard), {}
    for number in sorted({numbers[0], numbers[len(numbers) // 2], numbers[-1]}):
        block, survey = heard[number], last
        if number != numbers[-1]:
            x = _training(recording, plan, block.tuning, block.start, block.stop)
            survey = _survey(x, plan, block.tuning)
        shown[number] = survey.curves(block.tuning.nominal_weights(block.weights))
    return shown


def _warn_of_blocks(blocks: list[Block], look: float) -> None:
    if silent := sum(not block.n_training for block in blocks):
        warn(
            f"{silent} of {len(blocks)} blocks are all zeros, and were given delay-and-sum weights"
        )
    if cancelled := sum(block.signal_cancelled for block in blocks):
        where = f" in {cancelled} of {len(blocks)} blocks" * (len(blocks) > 1)
        warn(
            f"the method has cancelled the wanted signal{where}: the output is at least 10 dB "
            f"weaker than the source at {look:g} deg. Choose a more robust one with ",
            Setting("method", ...),
            ", or correct the channels with ",
            Setting("calibrate", ...),
        )

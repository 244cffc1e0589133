"""Weights for each block of a recording, applied as it streams from the file."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ppbss.adapter.calling import explained_weights
from ppbss.cleaning.diagnosis import diagnose
from ppbss.cleaning.doubts import Message
from ppbss.cleaning.drift import check_drift
from ppbss.cleaning.passes import holding
from ppbss.cleaning.plane_waves import Look, PlaneWaveFit
from ppbss.cleaning.receiver import CaptureArray, Prepared, blocks_of
from ppbss.cleaning.spectrum import DEEPEST, Curves, Interferer, SpatialSpectrum
from ppbss.cleaning.training import training_snapshots
from ppbss.linalg import abs2
from ppbss.recordings.errors import Setting, warn
from ppbss.recordings.recording import Recording
from ppbss.types import Complex

# Of many blocks, this many evenly spread ones are diagnosed.
MOST_FITS = 15
# A piece that stays in the processor's cache while it is converted and combined.
CACHED_SAMPLES = 2**15


@dataclass(frozen=True)
class Plan:
    """How to compute the weights."""

    method: Any
    look: float
    block_length: int | None
    max_training: int


@dataclass(frozen=True)
class Block:
    """Snapshots `start` up to `stop`, and weights that apply to them as they are stored."""

    start: int
    stop: int
    capture: CaptureArray
    n_training: int  # 0 where the block is all zeros
    weights: Complex
    evidence: str | None  # what the method says it relied on, if it says
    interferers: list[Interferer]
    power_removed_db: float  # of the output, against delay-and-sum's at equal gain towards `look`
    signal_cancelled: bool  # The removed power includes the wanted signal's.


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


def beamform(source: Prepared, plan: Plan, write: Callable[[Complex], object]) -> Result:
    """Train, weigh and check each block. `write` gets y = wᴴx, piece by piece and in order."""
    spans = blocks_of(source.captures, plan.block_length)
    blocks: list[Block] = []
    fits: list[PlaneWaveFit | None] = []
    doubts: list[dict[str, Message]] = []
    latest = None
    for number, (capture, start, stop) in enumerate(spans):
        held = replace(source, recording=holding(source.recording, start, stop))
        block, spectrum = _run_block(held, plan, capture, start, stop, write)
        blocks.append(block)
        latest = spectrum or latest
        if spectrum and len(fits) * len(spans) <= number * MOST_FITS:
            fits.append(spectrum.fit())
            doubts.append(
                spectrum.doubts(capture.nominal_weights(block.weights), block.interferers)
            )
    if latest is None:
        raise ValueError(f"{source.recording.origin}: the samples are all zeros.")
    trained = {number: block for number, block in enumerate(blocks) if block.n_training}
    longest = max((block.capture for block in trained.values()), key=lambda c: c.stop - c.start)
    judged = [*filter(None, fits)]
    fault = diagnose(held.recording, longest, plan.look, judged, bool(source.calibration))
    is_silent = bool(judged) and all(fit.look is Look.SILENT for fit in judged)
    if fault != "lags":
        check_drift(held.recording, longest)
    if fault is None:  # With a fault, the directions that a doubt names would mislead.
        _warn_of_doubts(doubts)
    _warn_of_blocks(blocks, plan.look)
    return Result(blocks, _shown(held, plan, trained, latest), fault, is_silent)


def _run_block(
    source: Prepared,
    plan: Plan,
    capture: CaptureArray,
    start: int,
    stop: int,
    write: Callable[[Complex], object],
) -> tuple[Block, SpatialSpectrum | None]:
    recording, x = source.recording, _training(source, plan, capture, start, stop)
    nominal = capture.array.steering(plan.look)
    if not x.any():
        plain = capture.stored_weights(nominal)
        _stream(recording, start, stop, plain[None], 1.0, write)
        return Block(start, stop, capture, 0, plain, None, [], 0.0, False), None

    place = f"snapshots {start} to {stop - 1}"
    weights, evidence = explained_weights(plan.method, x, capture.array, plan.look, place)
    beams = np.stack([capture.stored_weights(w) for w in (weights, nominal)])
    powers = _stream(recording, start, stop, beams, np.abs(x).max(), write)
    # Unlike the depth of a null, this is measured on the data, so it includes sensor errors.
    gain = max(abs2(np.vdot(weights, nominal) / np.abs(beams[0]).max()), DEEPEST)
    adapted, plain = powers / [gain, np.abs(beams[1]).max() ** -2]
    spectrum = _spectrum(x, plan, capture)
    block = Block(
        start=start,
        stop=stop,
        capture=capture,
        n_training=x.shape[1],
        weights=beams[0],
        evidence=evidence,
        interferers=spectrum.interferers(weights),
        power_removed_db=round(float(10 * np.log10(plain / adapted)), 1) + 0.0,
        signal_cancelled=spectrum.cancels_signal(weights),
    )
    return block, spectrum


def _training(
    source: Prepared, plan: Plan, capture: CaptureArray, start: int, stop: int
) -> Complex:
    """The block's nominal training snapshots, shifted away from any predicted samples at an end."""
    first, last = source.recording.whole(capture.start, capture.stop)
    if first < last:
        length = min(stop - start, last - first)
        start = min(max(start, first), last - length)
        stop = start + length
    x = training_snapshots(source.recording, start, stop, plan.max_training, source.training)
    return capture.nominal(x)


def _stream(
    recording: Recording,
    start: int,
    stop: int,
    beams: Complex,
    scale: float,
    write: Callable[[Complex], object],
) -> Complex:
    """Write the first beam's output, and return each beam's output power.

    The powers are those of the samples divided by `scale`, through beams whose largest weight is 1.
    """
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


def _spectrum(x: Complex, plan: Plan, capture: CaptureArray) -> SpatialSpectrum:
    return SpatialSpectrum(x, capture.array, plan.look, getattr(plan.method, "sector_deg", 4.0))


def _shown(
    source: Prepared, plan: Plan, trained: dict[int, Block], last: SpatialSpectrum
) -> dict[int, Curves]:
    """The curves of the first, middle and last block. Only the last block's spectrum was kept."""
    numbers, shown = list(trained), {}
    for number in sorted({numbers[0], numbers[len(numbers) // 2], numbers[-1]}):
        block, spectrum = trained[number], last
        if number != numbers[-1]:
            x = _training(source, plan, block.capture, block.start, block.stop)
            spectrum = _spectrum(x, plan, block.capture)
        shown[number] = spectrum.curves(block.capture.nominal_weights(block.weights))
    return shown


def _warn_of_doubts(doubts: list[dict[str, Message]]) -> None:
    """Warn once of each kind that over a fifth of the examined blocks have."""
    for kind, count in Counter(kind for block in doubts for kind in block).items():
        if 5 * count > len(doubts):
            where = f"in {count} of the {len(doubts)} blocks examined, " * (len(doubts) > 1)
            warn(where, *next(block[kind] for block in doubts if kind in block))


def _warn_of_blocks(blocks: list[Block], look: float) -> None:
    if silent := sum(not block.n_training for block in blocks):
        warn(
            f"{silent} of {len(blocks)} blocks are all zeros, and were given delay-and-sum weights"
        )
    if cancelled := sum(block.signal_cancelled for block in blocks):
        where = f" in {cancelled} of {len(blocks)} blocks" * (len(blocks) > 1)
        warn(
            f"the method has cancelled the wanted signal{where}: the output is at least 10 dB "
            f"weaker than the source at {look:g} deg. Choose a more robust method with ",
            Setting("method", ...),
            ", or correct the channels with ",
            Setting("calibrate", ...),
        )

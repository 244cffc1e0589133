"""Rank methods on a user's two recordings, block by block, by the score of `mixtures`."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from experiments.benchmark.mixtures import LEVELS_DB, ceiling_weights, mix, reference, score_db
from ppbss.adapter.calling import explained_weights
from ppbss.cleaning.receiver import CaptureArray, Prepared
from ppbss.linalg import abs2, inner, unit
from ppbss.recordings.errors import RecordingError, Setting, counted, warn
from ppbss.types import Complex

CEILING = "ceiling"
# A block is held in memory several times over.
MOST_BLOCK_SAMPLES = 2**22
# Waveforms that share more of their power than this are one signal to a beamformer.
ALIKE = 0.5
# Delay-and-sum passes less than this share of a source that is outside its main beam.
OFF_BEAM = 0.25


@dataclass(frozen=True)
class Comparison:
    """`scores` has a row for each level and method, and `ranking` one for each method, best first.

    The level `interferer_db` is NaN for the wanted part alone. A score is NaN where the method
    failed on half of the blocks or more.
    """

    scores: pd.DataFrame  # interferer_db, method, score_db
    ranking: pd.DataFrame  # method, shortfall_db, failed_blocks, blocks
    n_blocks: int
    block_length: int


def compare(
    wanted: Prepared,
    interferer: Prepared | None,
    methods: Mapping[str, Any],
    look: float,
    block: int | None,
    progress: Callable[[int], object] = lambda n_snapshots: None,
) -> Comparison:
    length = _block_length(wanted, interferer, block)
    scores: dict[float | None, list[list[float]]] = {}
    failures: dict[str, Counter[str]] = {name: Counter() for name in methods}
    likeness, on_beam = [], []
    for capture, signal, other in _blocks(wanted, interferer, length, progress):
        waveform = reference(signal)
        vector = unit(signal @ waveform.conj())
        on_beam.append(abs2(inner(capture.array.steering(look), vector)))
        mixtures: dict[float | None, Complex] = {None: signal}
        if other is not None:
            likeness.append(abs2(inner(waveform, reference(other))))
            mixtures |= {level: mix(signal, other, level) for level in LEVELS_DB}
        for level, x in mixtures.items():
            row = [float(score_db(ceiling_weights(x, waveform), x, waveform))]
            for name, method in methods.items():
                try:
                    weights, _ = explained_weights(method, x, capture.array, look, "a block")
                    row.append(float(score_db(weights / np.abs(weights).max(), x, waveform)))
                except ValueError as error:
                    failures[name][str(error).removeprefix("the method failed on a block: ")] += 1
                    row.append(-np.inf)
            scores.setdefault(level, []).append(row)
    if np.median(on_beam) < OFF_BEAM:
        warn(
            f"the strongest source in {wanted.recording.origin}, which the score takes for the "
            f"wanted signal, does not come from {look:g} deg on this array. Check ",
            Setting("look", ...),
            " and the array's description, or try ",
            Setting("opposite_sign", True),
            " or ",
            Setting("calibrate", ...),
        )
    if likeness and np.median(likeness) > ALIKE:
        warn(
            "the two recordings hold nearly the same waveform, so the score counts the interferer "
            "as wanted signal. Delay one of them, or shift its frequency"
        )
    table, ranking = _tables(scores, failures)
    return Comparison(table, ranking, len(scores[None]), length)


def _spans(part: Prepared) -> list[tuple[CaptureArray, int, int]]:
    """The start and stop of what every channel holds of each capture."""
    return [(t, *part.recording.whole(t.start, t.stop)) for t in part.captures]


def _block_length(wanted: Prepared, interferer: Prepared | None, block: int | None) -> int:
    n_sensors = wanted.recording.n_sensors
    parts = [part for part in (wanted, interferer) if part]
    lengths = [max(stop - start for _, start, stop in _spans(part)) for part in parts]
    most = MOST_BLOCK_SAMPLES // n_sensors
    if block and min(block, *lengths) > most:
        raise RecordingError(
            Setting("block", block),
            f" is too long: with {n_sensors} sensors the limit is {most:,}.",
        )
    length = min(block or most, *lengths)
    if length <= n_sensors:
        raise RecordingError(
            f"a block of {counted(max(length, 0), 'snapshot')} cannot be scored: {n_sensors} "
            "weights fit any waveform that short. The recordings and ",
            Setting("block", ...),
            f" must be longer than {n_sensors} snapshots, and better ten times that.",
        )
    return length


def _blocks(
    wanted: Prepared, interferer: Prepared | None, length: int, progress: Callable[[int], object]
) -> Iterator[tuple[CaptureArray, Complex, Complex | None]]:
    """Each block of the wanted part that has a signal, with the next such one of the interferer.

    Both are at a peak of 1, which the score does not see.
    """
    signals = _nonzero_blocks(wanted, length, progress)
    if interferer is None:
        yield from ((capture, signal, None) for capture, signal in signals)
        return
    others = _nonzero_blocks(interferer, length, lambda n_snapshots: None)
    used = 0
    # Both are read to their ends, so that all of their silent blocks are counted.
    for signal, other in zip_longest(signals, others):
        if signal is None or other is None:
            continue
        if not np.allclose(signal[0].array.xy, other[0].array.xy, rtol=0, atol=0.01):
            raise ValueError(
                f"{wanted.recording.origin} and {interferer.recording.origin} differ in frequency "
                "or geometry, so no array can have received their sum."
            )
        used += length
        yield signal[0], signal[1], other[1]
    shorter, longer = sorted([wanted.recording, interferer.recording], key=lambda r: r.n_snapshots)
    if shorter.n_snapshots < longer.n_snapshots:
        warn(
            f"{longer.origin} is the longer recording: only {used:,} of its "
            f"{longer.n_snapshots:,} snapshots are used"
        )


def _nonzero_blocks(
    part: Prepared, length: int, progress: Callable[[int], object]
) -> Iterator[tuple[CaptureArray, Complex]]:
    """A part's whole blocks with gains and sign corrected, without those of zeros."""
    recording = part.recording
    n_blocks = n_silent = 0
    for capture, first, last in _spans(part):
        for start in range(first, last - length + 1, length):
            x = capture.nominal(recording.read(start, start + length).astype(complex))
            n_blocks += 1
            if x.any():
                yield capture, x / np.abs(x).max()
            else:
                n_silent += 1
            progress(length)
    if n_silent == n_blocks:
        raise ValueError(f"{recording.origin}: the samples are all zeros.")
    if n_silent:
        warn(f"{recording.origin}: {n_silent} of {n_blocks} blocks are all zeros, and left out")


def _tables(
    scores: Mapping[float | None, list[list[float]]], failures: Mapping[str, Counter[str]]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A failed block is the lowest of its cell, so that failing never helps a method."""
    n_trials = sum(map(len, scores.values()))
    problems = {
        name: f"{name} failed on {causes.total():,} of {n_trials:,} blocks: "
        + causes.most_common(1)[0][0]
        for name, causes in failures.items()
        if causes
    }
    if all(causes.total() == n_trials for causes in failures.values()):
        raise ValueError("; ".join(problems.values()))
    for problem in problems.values():
        warn(problem)
    cells = pd.DataFrame(
        [np.median(rows, axis=0) for rows in scores.values()],
        index=pd.Index(list(scores), dtype=float, name="interferer_db"),
        columns=[CEILING, *failures],
    ).replace(-np.inf, np.nan)
    ranking = pd.DataFrame(
        {
            "method": list(failures),
            "shortfall_db": [
                (cells[CEILING] - cells[name]).mean(skipna=False) for name in failures
            ],
            "failed_blocks": [causes.total() for causes in failures.values()],
            "blocks": n_trials,
        }
    ).sort_values("shortfall_db", kind="stable", ignore_index=True)
    ranked = cells[[CEILING, *ranking["method"]]].reset_index()
    return ranked.melt("interferer_db", var_name="method", value_name="score_db"), ranking

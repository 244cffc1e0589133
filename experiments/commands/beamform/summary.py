"""What the command prints."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from experiments.commands.beamform.console import table
from ppbss.array import LinearArray, PlanarArray, SensorArray
from ppbss.cleaning.blocks import Block, Plan
from ppbss.cleaning.geometry import BROADSIDE, CLOCKWISE
from ppbss.cleaning.pipeline import Cleaned
from ppbss.cleaning.receiver import Prepared
from ppbss.recordings.errors import counted, listing

Rows = list[tuple[str, str]]
MOST_LISTED = 16


def summary(cleaned: Cleaned, method: str, call: list[tuple[str, str]], wrote: str) -> str:
    blocks, look = cleaned.blocks, cleaned.plan.look
    rows = reading_rows("Read", cleaned.source) + array_rows(cleaned.source, look)
    rows.append(("Method", f"{method}, {_training(cleaned.plan, blocks)}"))
    rows += call
    if used := Counter(block.evidence for block in blocks if block.evidence):
        tally = [f"{name} in {counted(n, 'block')}" for name, n in used.most_common()]
        rows.append(("Evidence", ", ".join(tally if len(blocks) > 1 else used)))
    if cleaned.result.is_silent:
        rows.append(("Signal", f"none found at {look:g} deg: it is faint, or elsewhere"))
    for number in cleaned.result.shown:
        where = f" in block {number}" * (len(blocks) > 1)
        rows += _findings(blocks[number], where, is_sure=cleaned.result.fault is None)
    rows.append(("Wrote", wrote))
    return table(rows)


def reading_rows(label: str, source: Prepared) -> Rows:
    recording, damage = source.recording, source.damage
    size = f"{recording.n_sensors} sensors, {counted(recording.n_snapshots, 'snapshot')}"
    rows = [(label, recording.origin), ("", "; ".join([size, *recording.notes]))]
    return rows + [("Dropped", str(damage))] * bool(damage.n_snapshots)


def array_rows(source: Prepared, look: float) -> Rows:
    first, angles = source.captures[0], source.angles
    layout = _layout(first.array) + " from the file" * (angles == CLOCKWISE)
    sign = "; opposite phase sign" * first.opposite_sign
    rows = [("Array", f"{layout}; looking at {look:g} deg{sign}")]
    if angles != BROADSIDE:
        rows.append(("", f"directions are in {angles}"))
    if len(source.captures) > 1:
        tuned = dict.fromkeys(f"{t.frequency_hz:.10g}" for t in source.captures if t.frequency_hz)
        at = f", at {listing([*tuned])} Hz" * bool(tuned)
        rows.append(("", f"that is for the first of {len(source.captures):,} captures{at}"))
    if calibration := source.calibration:
        gains, direction = calibration.gains, calibration.direction
        kind = "a common source" if direction is None else f"a beacon at {direction:g} deg"
        rows += [
            ("Calibration", f"{calibration.reference.origin}, {kind}"),
            ("", f"gains {_numbers(20 * np.log10(np.abs(gains)), 1)} dB"),
            ("", f"phases {_numbers(np.angle(gains, deg=True), 0)} deg"),
            ("", f"lags {_numbers(source.lags, 0)} samples"),
        ]
    elif any(capture.gains is not None for capture in source.captures):
        rows.append(("Calibration", "the file's own phase offsets"))
    return rows


def _findings(block: Block, where: str, is_sure: bool) -> Rows:
    count = len(block.interferers)
    if is_sure:
        caveat = " (depths are for the nominal array)" * bool(count)
        rows = [("Interferers", f"{count or 'none'} found{where}{caveat}")]
        rows += [
            ("", f"{found.direction_deg:5.1f} deg: null depth {found.null_depth_db:.1f} dB")
            for found in block.interferers
        ]
    else:
        peaks = _numbers([found.direction_deg for found in block.interferers], 1)
        rows = [("Interferers", f"uncertain{where}: the array may not be as described")]
        rows += [("", f"peaks at {peaks} deg, which may not be true directions")] * bool(count)
    side = "below" if block.power_removed_db >= 0 else "above"
    power = f"{abs(block.power_removed_db)} dB {side} delay-and-sum's"
    if block.signal_cancelled:
        power += ", but the wanted signal was cancelled"
    elif block.power_removed_db >= 3 and not (is_sure and count):
        power += "; what was removed may include the wanted signal"
    return [*rows, ("Output power", power)]


def _numbers(values: Iterable[float], digits: int) -> str:
    return listing([f"{value:z.{digits}f}" for value in values], MOST_LISTED)


def _layout(array: SensorArray) -> str:
    if array.spacing is not None:
        return f"spacing {array.spacing:.4g} wavelengths"
    if isinstance(array, LinearArray):
        places = [f"{position:.4g}" for position in array.positions]
    elif (radius := array.xy[0, 0]) > 0 and np.allclose(
        array.xy, PlanarArray.ring(array.n_sensors, radius).xy, atol=1e-6 * radius
    ):
        return f"ring of radius {radius:.4g} wavelengths"
    else:
        places = [f"({x:z.3g}, {y:z.3g})" for x, y in array.xy]
    return f"positions {listing(places, MOST_LISTED)} wavelengths"


def _training(plan: Plan, blocks: list[Block]) -> str:
    used = "every snapshot"
    if any(block.stop - block.start > plan.max_training for block in blocks):
        most = max(block.n_training for block in blocks)
        used = f"{most:,} snapshots in stretches (see --train)"
    if len(blocks) == 1:
        return f"trained on {used}"
    each = f"blocks of {plan.block_length:,}" if plan.block_length else "captures"
    return f"renewed for {len(blocks):,} {each}, trained in each on {used}"

"""weights.csv, report.json and the summary."""

import argparse
import csv
from dataclasses import asdict
from pathlib import Path
from typing import Any

from experiments.commands.beamform.folder import FILES
from experiments.versions import version
from ppbss import LinearArray
from ppbss.cleaning.blocks import Block, Plan, Result
from ppbss.recordings.errors import counted
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import Damage

FORMAT_VERSION = 1


def write_weights(path: Path, blocks: list[Block], by_block: bool) -> None:
    """Write every digit, since rounding the weights would fill in their nulls."""
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["sensor", "real", "imag", *["block", "start", "stop"] * by_block])
        for number, block in enumerate(blocks):
            place = [number, block.start, block.stop] * by_block
            for sensor, weight in enumerate(block.weights.tolist()):
                table.writerow([sensor, weight.real, weight.imag, *place])


def build_report(
    args: argparse.Namespace,
    recording: Recording,
    damage: Damage,
    plan: Plan,
    result: Result,
    warned: list[str],
) -> dict[str, Any]:
    blocks = [
        {
            "start": block.start,
            "stop": block.stop,
            "training_snapshots": block.n_training,
            "interferers": [asdict(found) for found in block.interferers],
            "power_removed_db": block.power_removed_db,
        }
        for block in result.blocks
    ]
    return {
        "format_version": FORMAT_VERSION,
        "ppbss_version": version("ppbss"),
        "source": recording.origin,
        "reading": list(recording.notes),
        "sensors": recording.n_sensors,
        "snapshots": recording.n_snapshots,
        "dropped_snapshots": damage.n_snapshots,
        "dropped_ranges": damage.runs,
        "positions_wavelengths": plan.array.positions.tolist(),
        "look_deg": plan.look,
        "opposite_sign": plan.opposite_sign,
        "method": args.method,
        "options": args.option,
        "interferers": blocks[min(result.shown)]["interferers"],
        "power_removed_db": blocks[min(result.shown)]["power_removed_db"],
        "blocks": blocks,
        "warnings": warned,
    }


def summary(
    recording: Recording, damage: Damage, plan: Plan, result: Result, method: str, out: Path
) -> str:
    size = f"{recording.n_sensors} sensors, {counted(recording.n_snapshots, 'snapshot')}"
    sign = "; opposite phase sign" * plan.opposite_sign
    rows = [("Read", recording.origin), ("", "; ".join([size, *recording.notes]))]
    if damage.n_snapshots:
        rows.append(("Dropped", str(damage)))
    rows.append(("Array", f"{_layout(plan.array)}; looking at {plan.look:g} deg{sign}"))
    rows.append(("Method", f"{method}, {_training(plan, result.blocks)}"))
    for number, survey in result.shown.items():
        where = f" in block {number}" if len(result.blocks) > 1 else ""
        caveat = " (depths are for the nominal array)" * bool(survey.interferers)
        rows.append(("Interferers", f"{len(survey.interferers) or 'none'} found{where}{caveat}"))
        rows += [
            ("", f"{found.direction_deg:5.1f} deg: null depth {found.null_depth_db:.1f} dB")
            for found in survey.interferers
        ]
        side = "below" if survey.power_removed_db >= 0 else "above"
        rows.append(("Output power", f"{abs(survey.power_removed_db)} dB {side} delay-and-sum's"))
    rows.append(("Wrote", f"{', '.join(FILES)} in {out}"))
    return "\n".join(f"{label:13}{text}" for label, text in rows)


def _layout(array: LinearArray) -> str:
    if array.spacing is not None:
        return f"spacing {array.spacing:.4g} wavelengths"
    return f"positions {', '.join(f'{p:.4g}' for p in array.positions)} wavelengths"


def _training(plan: Plan, blocks: list[Block]) -> str:
    used = "every snapshot"
    if any(block.stop - block.start > plan.max_training for block in blocks):
        used = f"{plan.max_training:,} evenly spread snapshots (see --train)"
    if len(blocks) == 1:
        return f"trained on {used}"
    return f"renewed for {len(blocks):,} blocks of {plan.block_length:,}, trained on {used} of each"

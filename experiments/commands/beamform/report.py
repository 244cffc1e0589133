"""report.json."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from experiments.commands.beamform.calibrating import Calibrated
from experiments.commands.beamform.geometry import coordinates
from experiments.versions import version
from ppbss.cleaning.blocks import Block, Plan, Result
from ppbss.cleaning.receiver import Tuning
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import Damage

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Run:
    """What was read, done and written."""

    method_name: str
    recording: Recording
    damage: Damage
    calibrated: Calibrated | None
    angles: str
    plan: Plan
    result: Result
    outputs: list[str]


def build_report(run: Run, options: dict[str, Any], warned: list[str]) -> dict[str, Any]:
    recording, receiver, first = run.recording, run.plan.receiver, run.result.first
    band = recording.band
    return {
        "format_version": FORMAT_VERSION,
        "ppbss_version": version("ppbss"),
        "source": recording.origin,
        "files": [str(path) for path in recording.files],
        "reading": list(recording.notes),
        "sensors": recording.n_sensors,
        "snapshots": recording.n_snapshots,
        "sample_rate_hz": recording.sample_rate_hz,
        "band": band and {"centre_hz": band.centre_hz, "width_hz": band.width_hz},
        "dropped_snapshots": run.damage.n_snapshots,
        "dropped_ranges": run.damage.runs,
        "channels": list(recording.channels or range(recording.n_sensors)),
        "lags": receiver.lags.tolist(),
        "calibration": run.calibrated and _calibration(run.calibrated),
        "positions_wavelengths": coordinates(first.tuning.array),
        "captures": [_capture(tuning) for tuning in receiver.tunings],
        "angles": run.angles,
        "look_deg": run.plan.look,
        "opposite_sign": first.tuning.opposite_sign,
        "method": run.method_name,
        "options": options,
        "fault": run.result.fault,
        **_findings(first),
        "blocks": [
            {"start": b.start, "stop": b.stop, "training_snapshots": b.n_training, **_findings(b)}
            for b in run.result.blocks
        ],
        "warnings": warned,
        "outputs": run.outputs,
    }


def _findings(block: Block) -> dict[str, Any]:
    return {
        "evidence": block.evidence,
        "interferers": [asdict(found) for found in block.interferers],
        "power_removed_db": block.power_removed_db,
        "signal_cancelled": block.signal_cancelled,
    }


def _capture(tuning: Tuning) -> dict[str, Any]:
    return {
        "start": tuning.start,
        "stop": tuning.stop,
        "frequency_hz": tuning.frequency_hz,
        "positions_wavelengths": coordinates(tuning.array),
    }


def _calibration(calibrated: Calibrated) -> dict[str, Any]:
    channels = calibrated.channels
    return {
        "source": calibrated.origin,
        "from_deg": calibrated.direction,
        "gains": np.abs(channels.gains).tolist(),
        "phases_deg": np.angle(channels.gains, deg=True).tolist(),
        "lags": channels.lags.tolist(),
    }

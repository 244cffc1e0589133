"""report.json."""

from dataclasses import asdict
from typing import Any

import numpy as np

from experiments.versions import version
from ppbss.cleaning.blocks import Block
from ppbss.cleaning.geometry import coordinates
from ppbss.cleaning.pipeline import Cleaned
from ppbss.cleaning.receiver import Calibration, CaptureArray

FORMAT_VERSION = 1


def build_report(
    cleaned: Cleaned, method: str, options: dict[str, Any], warned: list[str], outputs: list[str]
) -> dict[str, Any]:
    source, recording, first = cleaned.source, cleaned.source.recording, cleaned.result.first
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
        "dropped_snapshots": source.damage.n_snapshots,
        "dropped_ranges": source.damage.runs,
        "channels": list(recording.channels or range(recording.n_sensors)),
        "lags": source.lags.tolist(),
        "calibration": source.calibration and _calibration(source.calibration),
        "positions_wavelengths": coordinates(first.capture.array).tolist(),
        "captures": [_capture(capture) for capture in source.captures],
        "angles": source.angles,
        "look_deg": cleaned.plan.look,
        "opposite_sign": first.capture.opposite_sign,
        "method": method,
        "options": options,
        "fault": cleaned.fault,
        **_findings(first),
        "blocks": [
            {"start": b.start, "stop": b.stop, "training_snapshots": b.n_training, **_findings(b)}
            for b in cleaned.blocks
        ],
        "warnings": warned,
        "outputs": outputs,
    }


def _findings(block: Block) -> dict[str, Any]:
    return {
        "evidence": block.evidence,
        "interferers": [asdict(found) for found in block.interferers],
        "power_removed_db": block.power_removed_db,
        "signal_cancelled": block.signal_cancelled,
    }


def _capture(capture: CaptureArray) -> dict[str, Any]:
    return {
        "start": capture.start,
        "stop": capture.stop,
        "frequency_hz": capture.frequency_hz,
        "positions_wavelengths": coordinates(capture.array).tolist(),
    }


def _calibration(calibration: Calibration) -> dict[str, Any]:
    return {
        "source": calibration.reference.origin,
        "from_deg": calibration.direction,
        "gains": np.abs(calibration.gains).tolist(),
        "phases_deg": np.angle(calibration.gains, deg=True).tolist(),
        "lags": calibration.lags.tolist(),
    }

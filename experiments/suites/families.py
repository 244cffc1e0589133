"""Four families of random scenes, which differ in where the first of two jammers is."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from experiments.simulation.errors import DirectionError, GainPhaseError, Mismatch, Repeater
from experiments.simulation.scene import Scene, Trials, simulate
from experiments.simulation.waveforms import GAUSSIAN

# The fewest and the most sensors of each family's half-wave lines.
FAMILIES = {"far": (4, 64), "near": (4, 16), "long": (32, 64), "repeater": (8, 16)}
SIZES = (4, 6, 8, 10, 12, 16, 32, 48, 64)
LOST_DB = 10.0


def draw_trials(family: str, runs: int, seed: int, waveform: str = GAUSSIAN) -> Iterator[Trials]:
    """One trial of each of `runs` scenes. docs/selfcal.md defines the families."""
    fewest, most = FAMILIES[family]
    for run in range(runs):
        rng = np.random.default_rng([seed, run, [*FAMILIES].index(family)])
        sensors = int(rng.choice([size for size in SIZES if fewest <= size <= most]))
        look, side, width = rng.uniform(-45, 45), rng.choice([-1, 1]), 2 / sensors
        if family == "near":
            first = look + side * rng.uniform(5, 10)
        elif family == "long":
            first = np.degrees(np.arcsin(_sine(look) + side * rng.uniform(1.2, 2) * width))
        else:
            first = _far_from(look, look, width, rng)
        snr_db, inr_db = rng.uniform(-10, 15), rng.uniform(20, 35, 2)
        errors: dict[str, Mismatch] = {
            "signal": DirectionError(of="signal", max_deg=min(2.0, float(np.degrees(width)) / 4)),
            "gains": GainPhaseError(gain_std=float(rng.choice([0, 0.03])), phase_std_deg=0),
        }
        if family == "repeater":
            errors["repeater"] = Repeater()
            inr_db[0] = snr_db + rng.uniform(0, 20)
        scene = Scene(
            sensors=sensors,
            snapshots=sensors * int(rng.choice([10, 30])),
            look=look,
            interferers=[float(first), _far_from(look, first, width, rng)],
            snr_db=snr_db,
            inr_db=inr_db.tolist(),
            unit_norm=False,
            waveform=waveform,
        )
        yield simulate(scene, errors, seed, [run])


def losses(
    family: str, runs: int, seed: int, methods: Mapping[str, Any], waveform: str = GAUSSIAN
) -> pd.DataFrame:
    """Each trial's loss in dB, for each method."""
    rows = []
    for trial in draw_trials(family, runs, seed, waveform):
        for name, method in methods.items():
            weights = method.weights(trial.x[0].copy(), trial.array, trial.look)
            rows.append((family, name, (trial.optimal_db() - trial.sinr_db(weights))[0]))
    return pd.DataFrame(rows, columns=["family", "method", "loss"])


def summarise(table: pd.DataFrame) -> pd.DataFrame:
    """The mean is taken in dB, so that a lost signal counts in full."""
    groups = table.groupby(["family", "method"], sort=False)["loss"]
    columns = {
        "mean_db": groups.agg(lambda loss: loss.mean(skipna=False)),
        "median_db": groups.median(),
        "share_over_10_db": groups.agg(lambda loss: float(np.mean(~(loss <= LOST_DB)))),
    }
    return pd.DataFrame(columns)


def _far_from(look: float, other: float, width: float, rng: np.random.Generator) -> float:
    """A direction outside the main beam and the sector, and half a beamwidth from `other`."""
    while True:
        direction = rng.uniform(-80, 80)
        # In sin θ, the pattern repeats every 2.
        gaps = [abs((_sine(direction) - _sine(known) + 1) % 2 - 1) for known in (look, other)]
        if abs(direction - look) > 10 and gaps[0] > min(1.5 * width, 0.6) and gaps[1] > width / 2:
            return direction


def _sine(degrees: float) -> float:
    return float(np.sin(np.radians(degrees)))

"""Families of random scenes, which differ in where the jammers are and what they transmit."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from experiments.simulation.errors import DirectionError, GainPhaseError, Mismatch, Pulses, Repeater
from experiments.simulation.scene import Scene, Trials
from experiments.simulation.scoring import World
from experiments.simulation.waveforms import GAUSSIAN
from experiments.study import single_trials

# The fewest and the most sensors of each family's half-wave lines.
FAMILIES = {
    "far": (4, 64),
    "near": (4, 16),
    "long": (32, 64),
    "repeater": (8, 16),
    "pulsed": (8, 16),
    "correlated": (8, 16),
    "correlated_gains": (8, 16),
}
SIZES = (4, 6, 8, 10, 12, 16, 32, 48, 64)
LOST_DB = 10.0
GAIN_STD = 0.03
DUTY = 0.03
CORRELATIONS = (0.5, 0.7, 0.9, 0.99)


def draw_worlds(family: str, runs: int, seed: int, waveform: str = GAUSSIAN) -> Iterator[World]:
    """A world for each of `runs` scenes. docs/selfcal.md defines the families."""
    fewest, most = FAMILIES[family]
    draw = _by_place if family in ("far", "near", "long", "repeater") else _by_waveform
    for run in range(runs):
        rng = np.random.default_rng([seed, run, [*FAMILIES].index(family)])
        sensors = int(rng.choice([size for size in SIZES if fewest <= size <= most]))
        settings, errors = draw(family, sensors, rng)
        scene = Scene(sensors=sensors, unit_norm=False, waveform=waveform, **settings)
        yield single_trials.world_of(scene, errors, seed, run)


def draw_trials(family: str, runs: int, seed: int, waveform: str = GAUSSIAN) -> Iterator[Trials]:
    """The one trial of each of those scenes."""
    return (world.trials(range(1)) for world in draw_worlds(family, runs, seed, waveform))


def _by_place(
    family: str, sensors: int, rng: np.random.Generator
) -> tuple[dict[str, Any], dict[str, Mismatch]]:
    """The settings and errors of a scene with two jammers, the first at the family's place."""
    look, side, width = rng.uniform(-45, 45), rng.choice([-1, 1]), 2 / sensors
    if family == "near":
        first = look + side * rng.uniform(5, 10)
    elif family == "long":
        first = np.degrees(np.arcsin(_sine(look) + side * rng.uniform(1.2, 2) * width))
    else:
        first = _far_from(look, [], width, rng)
    snr_db, inr_db = rng.uniform(-10, 15), rng.uniform(20, 35, 2)
    errors: dict[str, Mismatch] = {
        "signal": DirectionError(of="signal", max_deg=min(2.0, float(np.degrees(width)) / 4)),
        "gains": GainPhaseError(gain_std=float(rng.choice([0, GAIN_STD])), phase_std_deg=0),
    }
    if family == "repeater":
        errors["repeater"] = Repeater()
        inr_db[0] = snr_db + rng.uniform(0, 20)
    settings = {
        "snapshots": sensors * int(rng.choice([10, 30])),
        "look": look,
        "interferers": [float(first), _far_from(look, [first], width, rng)],
        "snr_db": snr_db,
        "inr_db": inr_db.tolist(),
    }
    return settings, errors


def _by_waveform(
    family: str, sensors: int, rng: np.random.Generator
) -> tuple[dict[str, Any], dict[str, Mismatch]]:
    """The settings and errors of a scene whose jammers are pulsed, or one of them correlated."""
    look, jammers = rng.uniform(-45, 45), list[float]()
    for _ in range(rng.integers(2, 4) if family == "pulsed" else 2):
        jammers.append(_far_from(look, jammers, 2 / sensors, rng))
    errors: dict[str, Mismatch] = {"signal": DirectionError(of="signal", max_deg=2.0)}
    if family == "pulsed":
        errors["pulses"] = Pulses(duty=DUTY)
    else:
        errors["repeater"] = Repeater(correlation=float(rng.choice(CORRELATIONS)))
    if family == "correlated_gains":
        errors["gains"] = GainPhaseError(gain_std=GAIN_STD, phase_std_deg=0)
    settings = {
        "snapshots": 10 * sensors,
        "look": look,
        "interferers": jammers,
        "snr_db": rng.uniform(-5, 20),
        "inr_db": rng.uniform(20, 35, len(jammers)).tolist(),
    }
    return settings, errors


def losses(
    family: str,
    runs: int,
    seed: int,
    methods: Mapping[str, Any],
    waveform: str = GAUSSIAN,
    jobs: int = 1,
) -> pd.DataFrame:
    """Each trial's loss in dB, for each method."""
    worlds = [*draw_worlds(family, runs, seed, waveform)]
    return single_trials.losses(family, worlds, methods, jobs).assign(family=family)


def summarise(table: pd.DataFrame) -> pd.DataFrame:
    """The mean is taken in dB, so that a lost signal counts in full."""
    groups = table.groupby(["family", "method"], sort=False)["loss"]
    columns = {
        "mean_db": groups.agg(lambda loss: loss.mean(skipna=False)),
        "median_db": groups.median(),
        "share_over_10_db": groups.agg(lambda loss: float(np.mean(~(loss <= LOST_DB)))),
    }
    if table["failed"].any():
        columns["failed"] = table.groupby(["family", "method"], sort=False)["failed"].sum()
    return pd.DataFrame(columns)


def _far_from(look: float, others: list[float], width: float, rng: np.random.Generator) -> float:
    """A direction outside the main beam and the sector, and half a beamwidth from `others`."""
    while True:
        direction = rng.uniform(-80, 80)
        # In sin θ, the pattern repeats every 2.
        gaps = [abs((_sine(direction) - _sine(known) + 1) % 2 - 1) for known in (look, *others)]
        if abs(direction - look) > 10 and gaps[0] > min(1.5 * width, 0.6) and min(gaps) > width / 2:
            return direction


def _sine(degrees: float) -> float:
    return float(np.sin(np.radians(degrees)))

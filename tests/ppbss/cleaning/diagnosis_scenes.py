"""Varied scenes, sound or with one fault, and how often each is diagnosed.

`python tests/ppbss/cleaning/diagnosis_scenes.py` prints the table of docs/diagnosis.md.
"""

import warnings
from collections import Counter

import numpy as np

from baselines import DelayAndSum
from experiments.mismatch import (
    DirectionError,
    Drift,
    GainPhaseError,
    PositionError,
    UnevenNoise,
)
from experiments.simulation.scene import Scene, simulate
from experiments.simulation.waveforms import WAVEFORMS
from ppbss import DataWarning, clean

ERRORS = {
    "look": DirectionError(of="signal", max_deg=4),
    "gain_phase": GainPhaseError(gain_std=0.05, phase_std_deg=4.5),
    "positions": PositionError(max_shift=0.05),
    "noise": UnevenNoise(max_db=1),
    "drift": Drift(degrees=3),
}


def sound_scene(rng, snr_db=(-20, 30), looks=(0, 45)):
    """Snapshots, the array and the look direction. Each small error is there one time in three."""
    sensors = int(rng.integers(4, 17))
    is_ring = sensors > 4 and rng.random() < 0.25
    look = rng.uniform(-180, 180) if is_ring else rng.uniform(*looks) * rng.choice([-1, 1])
    interferers, count = [], rng.integers(min(3, sensors - 2) + 1)
    while len(interferers) < count:
        angle = rng.uniform(-180, 180) if is_ring else rng.uniform(-80, 80)
        interferers += [angle] * bool(abs((angle - look + 180) % 360 - 180) > 10)
    scene = Scene(
        sensors=sensors,
        layout="ring" if is_ring else "line",
        spacing=rng.uniform(0.3, 0.5),
        snapshots=int(rng.choice([100, 300, 1000, 4000])),
        snr_db=rng.uniform(*snr_db),
        inr_db=rng.uniform(10, 40, count).tolist(),
        look=look,
        interferers=interferers,
        unit_norm=False,
        waveform=str(rng.choice(list(WAVEFORMS))),
        interferer_waveform=str(rng.choice(list(WAVEFORMS))),
    )
    errors = {name: error for name, error in ERRORS.items() if rng.random() < 1 / 3}
    return simulate(scene, errors, int(rng.integers(2**31)), [0]).x[0], scene.array, look


def with_phases(rng):
    x, array, look = sound_scene(rng, snr_db=(10, 30))
    return x * np.exp(2j * np.pi * rng.random((len(x), 1))), array, look


def with_swapped_iq(rng):
    x, array, look = sound_scene(rng, snr_db=(10, 30), looks=(10, 45))
    return x.imag + 1j * x.real, array, look


def with_lags(rng):
    x, array, look = sound_scene(rng, snr_db=(10, 30))
    lags = np.zeros(len(x), dtype=int)
    lags[rng.choice(len(x), 2, replace=False)] = rng.integers(1, 11, 2)
    rows = [row[10 - lag : x.shape[1] - lag] for row, lag in zip(x, lags, strict=True)]
    return np.array(rows), array, look


def tally(draw, count, seed, method=None):
    """How many scenes got each fault, "other" for any other warning, or None for no warning."""
    rng, found = np.random.default_rng(seed), Counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        for _ in range(count):
            result = clean(*draw(rng), method=method)
            found[result.fault or ("other" if result.warnings else None)] += 1
    return found


if __name__ == "__main__":
    print("sound_scene", dict(tally(sound_scene, 500, seed=2026)))
    for draw in (with_phases, with_swapped_iq, with_lags):  # No fault depends on the method.
        print(draw.__name__, dict(tally(draw, 500, seed=2026, method=DelayAndSum())))

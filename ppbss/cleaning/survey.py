"""What is in the data, and what a set of weights does to it."""

import warnings
from dataclasses import dataclass

import numpy as np

from ppbss.array import LinearArray
from ppbss.beamformer import observe
from ppbss.checks import DataWarning
from ppbss.defects import repair
from ppbss.detection import find_interferers
from ppbss.linalg import abs2
from ppbss.observation import as_snapshots, measure
from ppbss.spectra import grid
from ppbss.types import Complex, Real

# Rounding limits a null to about this share of the look direction's power.
DEEPEST = 1e-30


@dataclass(frozen=True)
class Interferer:
    direction_deg: float
    null_depth_db: float


@dataclass(frozen=True)
class Survey:
    """Interferers, strongest first, and two curves on the scan grid."""

    interferers: list[Interferer]
    power_removed_db: float
    spectrum_db: Real  # Capon's, relative to its peak
    pattern_db: Real  # relative to the look direction


def survey(
    x: Complex, weights: Complex, array: LinearArray, look: float, sector_deg: float
) -> Survey:
    """Find the interferers from x alone, so that every method is judged at the same angles."""
    live = _live_sensors(as_snapshots(x, array))
    live_array = LinearArray(array.positions[live])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # The method has named these defects.
        data, _ = observe(x[live], live_array, look)
    directions = find_interferers(data, live_array, look, sector_deg)[0]
    spectrum = grid(live_array).capon(data.inverse)[0]
    depths = -_gain_db(weights, array, look, array.steering(directions))
    return Survey(
        [
            Interferer(round(direction, 1), round(depth, 1))
            for direction, depth in zip(directions.tolist(), depths.tolist(), strict=True)
        ],
        round(_power_removed_db(x, weights, array.steering(look)), 1),
        10 * np.log10(spectrum / spectrum.max()),
        _gain_db(weights, array, look, grid(array).steering),
    )


def _live_sensors(x: Complex) -> Real:
    """Leave out dead and repeated channels, which would flatten the spectrum's peaks."""
    data, singular = measure(x[None])
    if singular[0] and (sensors := repair(data.x[0]).sensors).size > 1:
        return sensors
    return np.arange(len(x))


def _power_removed_db(x: Complex, weights: Complex, nominal: Complex) -> float:
    """Delay-and-sum's output power over that of `weights`, at equal gain towards `nominal`.

    Unlike the depth of a null, this is measured on the data, so it shows sensor errors' toll.
    """
    beams = np.stack([nominal, weights / np.abs(weights).max()]).conj()
    powers = np.maximum(np.mean(abs2(beams @ x / np.abs(x).max()), axis=-1), DEEPEST)
    plain, adapted = powers / np.maximum(abs2(beams @ nominal), DEEPEST)
    return float(10 * np.log10(plain / adapted))


def _gain_db(weights: Complex, array: LinearArray, look: float, steering: Complex) -> Real:
    unit = weights.conj() / np.abs(weights).max()
    reference = max(abs(array.steering(look) @ unit) ** 2, DEEPEST)
    return 10 * np.log10(np.maximum(np.abs(steering @ unit) ** 2 / reference, DEEPEST))

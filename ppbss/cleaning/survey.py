"""What is in the data, and what a set of weights does to it."""

import warnings
from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import observe
from ppbss.checks import DataWarning
from ppbss.cleaning.hearing import Hearing, hear
from ppbss.defects import repair
from ppbss.detection import find_interferers
from ppbss.linalg import abs2, norm2
from ppbss.observation import as_snapshots, measure
from ppbss.spectra import GUARD_DEG, grid
from ppbss.types import Complex, Real

# Rounding limits a null to about this share of the look direction's power.
DEEPEST = 1e-30
# How far the wanted signal's vector may be from the look direction's, both of unit norm.
RADIUS = 0.45
# The output has lost the wanted signal if it holds less than this share of that signal's power.
CANCELLED = 0.1


@dataclass(frozen=True)
class Interferer:
    direction_deg: float
    null_depth_db: float


@dataclass(frozen=True)
class Curves:
    """Levels in dB on the array's scan grid."""

    spectrum_db: Real  # Capon's, relative to its peak
    pattern_db: Real  # relative to the look direction


class Survey:
    """One block's snapshots x (L, K), seen without a method so that all are judged alike."""

    def __init__(self, x: Complex, array: SensorArray, look: float, sector_deg: float) -> None:
        self._array, self._look, self._sector_deg = array, look, sector_deg
        self._live = _live_sensors(as_snapshots(x, array))
        self._live_array = array.subset(self._live)
        self._x = x / np.abs(x).max()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)  # The method has named these defects.
            self._data, _ = observe(self._x[self._live], self._live_array, look)

    def interferers(self, weights: Complex) -> list[Interferer]:
        """Strongest first."""
        angles = find_interferers(self._data, self._live_array, self._look, self._sector_deg)[0]
        depths = -self._gain_db(weights, self._array.steering(angles))
        return [
            Interferer(round(angle, 1), round(depth, 1))
            for angle, depth in zip(angles.tolist(), depths.tolist(), strict=True)
        ]

    def curves(self, weights: Complex) -> Curves:
        spectrum = grid(self._live_array).capon(self._data.inverse)[0]
        pattern_db = self._gain_db(weights, grid(self._array).steering)
        return Curves(10 * np.log10(spectrum / spectrum.max()), pattern_db)

    def hearing(self) -> Hearing | None:
        covariance, count = self._data.covariance[0], self._data.n_snapshots
        return hear(covariance, count, self._live_array, self._look, self._sector_deg)

    def cancels_signal(self, weights: Complex) -> bool:
        """Whether the output is far weaker than a source in the look direction's sector."""
        beam = weights.conj() / np.abs(weights).max()
        gain = max(abs2(beam @ self._array.steering(self._look)), DEEPEST)
        output = abs2(beam @ self._x).mean() / gain * self._live.size / len(self._x)
        nominal = self._live_array.steering(self._look)
        vectors, powers = _robust_capon(self._data.covariance[0], nominal)
        if not (louder := CANCELLED * powers > output).any():
            return False
        # A vector that has strayed towards an interferer points outside the sector.
        scan = grid(self._live_array)
        responses = abs2(scan.steering @ vectors[louder].conj().T)
        inside = abs(scan.array.difference(scan.angles, self._look)) <= self._sector_deg + GUARD_DEG
        return bool((responses[inside].max(axis=0) >= 0.999 * responses.max(axis=0)).any())

    def _gain_db(self, weights: Complex, steering: Complex) -> Real:
        beam = weights.conj() / np.abs(weights).max()
        reference = max(abs(self._array.steering(self._look) @ beam) ** 2, DEEPEST)
        return 10 * np.log10(np.maximum(np.abs(steering @ beam) ** 2 / reference, DEEPEST))


def _live_sensors(x: Complex) -> Real:
    """Leave out dead and repeated channels, which would flatten the spectrum's peaks."""
    data, singular = measure(x[None])
    if singular[0] and (sensors := repair(data.x[0]).sensors).size > 1:
        return sensors
    return np.arange(len(x))


def _robust_capon(covariance: Complex, nominal: Complex) -> tuple[Complex, Real]:
    """The strongest source's vector (N, L) and power, within each of N radii up to RADIUS.

    This is Li, Stoica and Wang's estimate around `nominal`, for loadings 2 dB apart.
    """
    values, basis = np.linalg.eigh(covariance)
    values = np.maximum(values, 1e-15 * values[-1])
    parts = basis.conj().T @ nominal
    kept = values / (values + values[-1] * np.logspace(-16, 0, 81)[:, None])
    parts = parts * kept[(1 - kept) ** 2 @ abs2(parts) <= RADIUS**2]
    return parts @ basis.T, norm2(parts) / (abs2(parts) @ (1 / values))

"""A block's spatial spectrum and sources, and what a set of weights does to them."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import observe
from ppbss.capon import loaded_estimate
from ppbss.checks import DataWarning
from ppbss.cleaning.doubts import (
    Message,
    Sector,
    coherent_copy,
    contradiction,
    passed_interferer,
    two_sources,
)
from ppbss.cleaning.plane_waves import Look, PlaneWaveFit, Sources, fit_plane_waves, resolve_sources
from ppbss.defects import repair
from ppbss.detection import count_sources, find_interferers
from ppbss.linalg import abs2, norm2, sample_covariance
from ppbss.observation import as_snapshots, measure
from ppbss.spectra import GUARD_DEG, grid
from ppbss.types import Complex, Mask, Real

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


class SpatialSpectrum:
    """The Capon spectrum and sources of one block x (L, K), which do not depend on the method."""

    def __init__(self, x: Complex, array: SensorArray, look: float, sector_deg: float) -> None:
        self._array, self._look, self._sector_deg = array, look, sector_deg
        self._live = _live_sensors(as_snapshots(x, array))
        self._live_array = array.subset(self._live)
        self._sector = Sector(array, look, sector_deg)
        self._x = x / np.abs(x).max()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)  # The method has named these defects.
            self._data, _ = observe(self._x[self._live], self._live_array, look)

    def interferers(self, weights: Complex) -> list[Interferer]:
        """The interferers' directions and the depths of their nulls, strongest first."""
        angles = find_interferers(self._data, self._live_array, self._look, self._sector_deg)[0]
        angles = angles[self._are_counted(angles)]
        depths = -self._gain_db(weights, self._array.steering(angles))
        return [
            Interferer(round(angle, 1), round(depth, 1))
            for angle, depth in zip(angles.tolist(), depths.tolist(), strict=True)
        ]

    def curves(self, weights: Complex) -> Curves:
        spectrum = grid(self._live_array).capon(self._data.inverse)[0]
        pattern_db = self._gain_db(weights, grid(self._array).steering)
        return Curves(10 * np.log10(spectrum / spectrum.max()), pattern_db)

    def doubts(self, weights: Complex, interferers: list[Interferer]) -> dict[str, Message]:
        """The likeliest reason, by its kind, to think that the weights keep the wrong thing."""
        weights = weights / np.abs(weights).max()
        if message := two_sources(self._sector, self._sources, weights):
            return {"sector": message}
        if message := coherent_copy(self._sector, self._sources, weights):
            return {"copy": message}
        if self.cancels_signal(weights):  # That has its own warning, and all else follows from it.
            return {}
        if message := passed_interferer(self._sector, self._sources, weights):
            return {"interferer": message}
        angles = [found.direction_deg for found in interferers]
        message = contradiction(self._sector, sample_covariance(self._x), angles, weights)
        return {"contradiction": message} if message else {}

    def fit(self) -> PlaneWaveFit | None:
        covariance, count = self._data.covariance[0], self._data.n_snapshots
        fit = fit_plane_waves(covariance, count, self._live_array, self._look, self._sector_deg)
        if fit and self._sector.copies(self._sources).size:  # A stronger copy hides the signal.
            return replace(fit, look=Look.DETECTED, is_displaced=False)
        return fit

    def cancels_signal(self, weights: Complex) -> bool:
        """Whether the output is far weaker than a source in the look direction's sector."""
        beam = weights.conj() / np.abs(weights).max()
        gain = max(abs2(beam @ self._array.steering(self._look)), DEEPEST)
        output = abs2(beam @ self._x).mean() / gain * self._live.size / len(self._x)
        nominal = self._live_array.steering(self._look)
        values, basis = np.linalg.eigh(self._data.covariance[0])
        values = np.maximum(values, 1e-15 * values[-1])
        loadings = values[-1] * np.logspace(-16, 0, 81)
        vectors, powers = loaded_estimate(values, basis, basis.conj().T @ nominal, loadings)
        is_near = norm2(vectors - nominal) <= RADIUS**2
        if not (louder := is_near & (CANCELLED * powers * norm2(vectors) > output)).any():
            return False
        if self._sources and (rivals := self._sector.rivals(self._sources)).size:
            # The estimate may be of a neighbour, so the source nearest the look direction decides.
            powers = self._sources.covariance.diagonal().real
            if CANCELLED * powers[rivals[0]] <= output:
                return False
        # A vector that has strayed towards an interferer points outside the sector.
        scan = grid(self._live_array)
        responses = abs2(scan.steering @ vectors[louder].conj().T)
        inside = abs(scan.array.difference(scan.angles, self._look)) <= self._sector_deg + GUARD_DEG
        return bool((responses[inside].max(axis=0) >= 0.999 * responses.max(axis=0)).any())

    @cached_property
    def _sources(self) -> Sources | None:
        return resolve_sources(self._data.covariance[0], self._data.n_snapshots, self._live_array)

    def _are_counted(self, angles: Real) -> Mask:
        """Which of these peaks, highest first, are among the D highest, for D counted sources.

        The wanted signal's peak is one of the D. Otherwise a sidelobe would be listed in its place.
        """
        [count], _ = count_sources(
            np.linalg.eigvalsh(self._data.covariance), self._data.n_snapshots
        )
        scan = grid(self._live_array)
        spectrum = scan.capon(self._data.inverse)
        inside = abs(scan.array.difference(scan.angles, self._look)) <= self._sector_deg + GUARD_DEG
        peaks = scan.peaks(spectrum, inside, 2)[0]
        heights = spectrum[0, np.searchsorted(scan.angles, angles)]
        higher = (spectrum[0, peaks[peaks >= 0]] > heights[:, None]).sum(axis=1)
        return np.arange(angles.size) + higher < count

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

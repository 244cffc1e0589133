"""Simulated trials, and the SINR that a weight vector earns on them."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from experiments.simulation.errors import Mismatch, Sources
from experiments.simulation.waveforms import GAUSSIAN, WAVEFORMS, draw
from ppbss.array import LinearArray
from ppbss.checks import (
    check_angle,
    check_angles,
    check_choice,
    check_count,
    check_flag,
    check_number,
    unknown,
)
from ppbss.linalg import abs2, add_identity, apply, inner, norm2, outer_sum, solve
from ppbss.types import Complex, Real

# Beyond this the noise is lost in the rounding of the strongest source.
MAX_POWER_DB = 120


@dataclass(frozen=True, kw_only=True)
class Scene:
    """The nominal array and sources. Powers are against unit-variance noise at each sensor."""

    sensors: int = 12
    spacing: float = 0.5
    snapshots: int = 100
    snr_db: float = 20.0
    inr_db: float | Sequence[float] = 30.0
    look: float = 0.0
    interferers: Sequence[float] = (30.0, 50.0)
    unit_norm: bool = True
    waveform: str = GAUSSIAN
    interferer_waveform: str = GAUSSIAN

    @classmethod
    def from_config(cls, settings: Mapping[str, Any]) -> "Scene":
        """The scene that a config's `scene` group describes."""
        keys = [field.name for field in fields(cls)]
        for key in settings:
            if key not in keys:
                raise unknown("key", f"scene.{key}", (f"scene.{known}" for known in keys))
        return cls(**settings)

    def __post_init__(self) -> None:
        check_count("scene.sensors", self.sensors, 2)
        check_number("scene.spacing", self.spacing, 0, above=True)
        check_count("scene.snapshots", self.snapshots, 1)
        check_number("scene.snr_db", self.snr_db, -MAX_POWER_DB, MAX_POWER_DB)
        check_angle("scene.look", self.look)
        check_flag("scene.unit_norm", self.unit_norm)
        check_choice("scene.waveform", self.waveform, WAVEFORMS)
        check_choice("scene.interferer_waveform", self.interferer_waveform, WAVEFORMS)
        interferers = check_angles("scene.interferers", self.interferers)
        each = isinstance(self.inr_db, list | tuple)
        levels = self.inr_db if isinstance(self.inr_db, list | tuple) else [self.inr_db]
        for level in levels:
            check_number("scene.inr_db", level, -MAX_POWER_DB, MAX_POWER_DB)
        if each and len(levels) != len(interferers):
            raise ValueError(
                f"scene.inr_db has {len(levels)} values for {len(interferers)} interferers: "
                "give one number, or one for each"
            )
        # 20 and 20.0 are the same scene, and share their cached results.
        for name in ("spacing", "snr_db", "look"):
            object.__setattr__(self, name, float(getattr(self, name)))
        object.__setattr__(self, "interferers", interferers)
        levels = np.broadcast_to(np.array(levels, dtype=float), len(interferers)).tolist()
        object.__setattr__(self, "inr_db", tuple(levels))

    @property
    def array(self) -> LinearArray:
        return LinearArray.uniform(self.sensors, self.spacing)

    @property
    def powers(self) -> Real:
        """Of the wanted signal and each interferer, for unit-norm vectors."""
        return 10 ** (np.append(self.snr_db, self.inr_db) / 10) * (self.unit_norm or self.sensors)


@dataclass(frozen=True)
class Trials:
    """Snapshots x (T, L, K), and the truth at the last snapshot, which only the scoring sees."""

    x: Complex
    steering: Complex  # (T, S, L)
    directions: Real  # (T, S)
    drifts: Real  # (T, S), the way each source came
    powers: Real  # (S,)

    @property
    def ipnc(self) -> Complex:
        return add_identity(outer_sum(self.steering[:, 1:], self.powers[1:]), 1.0)

    def sinr_db(self, weights: Complex) -> Real:
        received = self.powers * abs2(apply(self.steering, weights.conj()))
        sinr = received[:, 0] / (received[:, 1:].sum(axis=-1) + norm2(weights))
        return 10 * np.log10(np.maximum(sinr, 1e-30))

    def optimal_db(self) -> Real:
        wanted = self.steering[:, 0]
        return 10 * np.log10(self.powers[0] * inner(wanted, solve(self.ipnc, wanted)).real)


def simulate(
    scene: Scene,
    errors: Mapping[str, Mismatch],
    seed: int,
    indices: Sequence[int],
    applies_to: str = "all",
) -> Trials:
    """The trials with these indices.

    Each trial has a random stream for its samples and one for each error, seeded by the index and
    the error's name. So a trial keeps its errors, waveforms and noise along a sweep.
    """
    truth = _draw_sources(scene, errors, seed, indices, applies_to)
    powers = scene.powers
    n_sources, n_snapshots = powers.size, scene.snapshots
    amplitudes = np.sqrt(powers / 2)[:, None]
    names = [scene.waveform] + [scene.interferer_waveform] * (n_sources - 1)
    last = truth.directions + truth.drifts
    steering = _vectors(truth.positions, truth.gains, truth.offsets, last[..., None])
    x = np.empty((len(indices), scene.sensors, n_snapshots), dtype=complex)
    for row, index in enumerate(indices):
        size = (n_snapshots, 2 * (n_sources + scene.sensors))
        samples = _stream(seed, index, "samples").standard_normal(size).view(complex).T
        waveforms = amplitudes * samples[:n_sources]
        for source, name in enumerate(names):
            if name != GAUSSIAN:
                rng = _stream(seed, index, f"waveform {source}")
                waveforms[source] = np.sqrt(powers[source]) * draw(name, rng, n_snapshots)
        np.multiply(samples[n_sources:], np.sqrt(0.5), out=x[row])
        if not truth.drifts[row].any():
            x[row] += steering[row].T @ waveforms
            continue
        ahead = np.linspace(0, 1, n_snapshots)[::-1, None]
        for source, waveform in enumerate(waveforms):
            at = row, source
            path = last[at] - ahead * truth.drifts[at]
            moving = _vectors(truth.positions[at], truth.gains[at], truth.offsets[at], path)
            x[row] += moving.T * waveform
    return Trials(x, steering, last, truth.drifts, powers)


def _draw_sources(
    scene: Scene,
    errors: Mapping[str, Mismatch],
    seed: int,
    indices: Sequence[int],
    applies_to: str,
) -> Sources:
    """Every trial's sources, stacked on a leading axis."""
    shape = (len(indices), 1 + len(scene.interferers), scene.sensors)
    nominal: dict[str, Real] = {
        "directions": np.broadcast_to([scene.look, *scene.interferers], shape[:2]),
        "positions": np.broadcast_to(scene.array.positions, shape),
        "gains": np.ones(shape, dtype=complex),
        "offsets": np.zeros(shape, dtype=complex),
    }
    truth = {name: values.copy() for name, values in nominal.items()}
    truth["drifts"] = np.zeros(shape[:2])
    for row, index in enumerate(indices):
        sources = Sources(**{name: values[row] for name, values in truth.items()})
        for name in sorted(errors):
            errors[name].apply(sources, _stream(seed, index, name))
        # An error may have replaced an array instead of changing it.
        for name, values in truth.items():
            values[row] = getattr(sources, name)
    if applies_to == "soi":
        for name, values in nominal.items():
            truth[name][:, 1:] = values[:, 1:]
    return Sources(**truth)


def _vectors(positions: Real, gains: Complex, offsets: Complex, angles: Real) -> Complex:
    waves = np.exp(-2j * np.pi * (positions * np.sin(np.radians(angles))))
    return gains * waves / np.sqrt(positions.shape[-1]) + offsets


def _stream(seed: int, index: int, name: str) -> np.random.Generator:
    key = (index, zlib.crc32(name.encode()))
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))

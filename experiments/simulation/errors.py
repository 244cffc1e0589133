"""The errors that scenarios are made of. Each changes one trial's sources in place."""

from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from ppbss.checks import check_choice, check_number
from ppbss.types import Complex, Real


@dataclass
class Sources:
    """The truth of one trial. Row 0 is the wanted signal, and the others are the interferers.

    A source's vector is gains · exp(−j 2π positions · sin θ) / √L + offsets, where θ runs from
    `directions` to `directions + drifts` during the snapshots.
    """

    directions: Real  # (S,), degrees
    drifts: Real  # (S,), degrees
    positions: Real  # (S, L), wavelengths
    gains: Complex  # (S, L)
    offsets: Complex  # (S, L)


class Mismatch(Protocol):
    def apply(self, sources: Sources, rng: np.random.Generator) -> None: ...


@dataclass(frozen=True, kw_only=True)
class DirectionError:
    """The "signal", or each of the "interferers", is off by U[−max_deg, max_deg]."""

    of: Literal["signal", "interferers"]
    max_deg: float

    def __post_init__(self) -> None:
        check_choice("of", self.of, ("signal", "interferers"))
        check_number("max_deg", self.max_deg, 0, 90)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        directions = sources.directions[:1] if self.of == "signal" else sources.directions[1:]
        directions += rng.uniform(-self.max_deg, self.max_deg, directions.size)


@dataclass(frozen=True, kw_only=True)
class RandomVectorError:
    """Each source's vector gains an error of norm U[0, max_norm] with random phases."""

    max_norm: float

    def __post_init__(self) -> None:
        check_number("max_norm", self.max_norm, 0)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        n_sources, n_sensors = sources.offsets.shape
        norms = rng.uniform(0, self.max_norm, (n_sources, 1))
        phases = rng.uniform(0, 2 * np.pi, (n_sources, n_sensors))
        sources.offsets += norms / np.sqrt(n_sensors) * np.exp(1j * phases)


@dataclass(frozen=True, kw_only=True)
class GainPhaseError:
    """Each sensor has a gain 1 + N(0, gain_std²) and a phase N(0, phase_std_deg²)."""

    gain_std: float
    phase_std_deg: float

    def __post_init__(self) -> None:
        check_number("gain_std", self.gain_std, 0)
        check_number("phase_std_deg", self.phase_std_deg, 0)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        gain, phase = rng.standard_normal((2, sources.gains.shape[1]))
        turn = np.exp(1j * np.radians(self.phase_std_deg) * phase)
        sources.gains *= (1 + self.gain_std * gain) * turn


@dataclass(frozen=True, kw_only=True)
class PositionError:
    """Each sensor moves along the line by U[−max_shift, max_shift] wavelengths."""

    max_shift: float

    def __post_init__(self) -> None:
        check_number("max_shift", self.max_shift, 0)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        n_sensors = sources.positions.shape[1]
        sources.positions += rng.uniform(-self.max_shift, self.max_shift, n_sensors)


@dataclass(frozen=True, kw_only=True)
class Drift:
    """Every interferer moves steadily by `degrees` from the first snapshot to the last."""

    degrees: float

    def __post_init__(self) -> None:
        check_number("degrees", self.degrees, -180, 180)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        sources.drifts[1:] += self.degrees

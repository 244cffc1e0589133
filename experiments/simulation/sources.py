"""What errors act on: one trial's sources and sensors, and the vectors that follow from them."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ppbss.array import SensorArray
from ppbss.types import Complex, Real


@dataclass(frozen=True, kw_only=True)
class Ray:
    """A further path from a source, which is row `source` of `Sources`.

    A coherent ray carries its source's waveform, and adds to that source's vector. Any other has
    a waveform of its own, and takes an equal share of the source's power.
    """

    source: int
    degrees: float
    amplitude: complex = 1
    relative: bool = False  # `degrees` counts from the source's direction, and moves with it
    coherent: bool = True


@dataclass
class Sources:
    """The truth of one trial. Row 0 is the wanted signal, and the others are the interferers.

    A source's vector is gains · wave(θ) + offsets, where θ runs from `directions` to
    `directions + drifts` during the snapshots, and
    wave(θ) = exp(j 2π (forward · cos θ − positions · sin θ)) / √L. Coherent rays add to the wave,
    and each of `couplings` multiplies the result.
    """

    directions: Real  # (S,), degrees
    drifts: Real  # (S,), degrees
    positions: Real  # (S, L), wavelengths along the line; on a planar array, −y
    gains: Complex  # (S, L)
    offsets: Complex  # (S, L)
    forward: Real = field(default_factory=lambda: np.zeros(()))  # (S, L), wavelengths toward 0°
    noise: Real = field(default_factory=lambda: np.ones(()))  # (L,), each sensor's noise power
    rays: list[Ray] = field(default_factory=list)
    couplings: list[Complex] = field(default_factory=list)  # each (L, L)
    ring: bool = False  # the last sensor neighbours the first, and directions go all round
    array: SensorArray | None = None  # the nominal one, which no error moves
    # (K,), a factor on every sensor's noise power in each snapshot. The score leaves it out.
    noise_bursts: Real = field(default_factory=lambda: np.ones(()))
    # The interferers, by row, that send the wanted waveform times this factor.
    repeaters: dict[int, complex] = field(default_factory=dict)

    @property
    def all_round(self) -> bool:
        """Whether directions are azimuths, as on a ring or any other planar array."""
        return self.ring or (self.array is not None and self.array.all_round)


def vectors(sources: Sources, source: int, angles: Real, coupled: bool) -> Complex:
    """(P, N, L): a source's vector for each of its P waveforms, while it is at each of N angles."""
    wave = partial(_wave, sources.positions[source], sources.forward[source])
    waves = [wave(angles)]
    for ray in sources.rays:
        if ray.source == source:
            arrival = ray.amplitude * wave(ray.degrees + ray.relative * angles)
            if ray.coherent:
                waves[0] += arrival
            else:
                waves.append(arrival)
    result = sources.gains[source] * np.array(waves) / np.sqrt(sources.gains.shape[1])
    result += sources.offsets[source]
    for matrix in sources.couplings if coupled else ():
        result = result @ np.transpose(matrix)
    return result


def direct_vectors(sources: Sources) -> Complex:
    """(S, L): all at once, for sources that hold still and have no rays or coupling."""
    waves = _wave(sources.positions, sources.forward, sources.directions)
    return sources.gains * waves / np.sqrt(waves.shape[1]) + sources.offsets


def _wave(positions: Real, forward: Real, degrees: Real) -> Complex:
    radians = np.radians(degrees)[:, None]
    return np.exp(-2j * np.pi * (positions * np.sin(radians) - forward * np.cos(radians)))

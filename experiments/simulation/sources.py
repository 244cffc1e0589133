"""What errors act on: one trial's sources and sensors, and the vectors that follow from them."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ppbss.array import SensorArray
from ppbss.types import Complex, Real


@dataclass(frozen=True, kw_only=True)
class Ray:
    """An additional propagation path of one source.

    Parameters
    ----------
    source : int
        The source's row in `Sources`. Row 0 is the wanted signal.
    degrees : float
        The path's direction of arrival, in degrees.
    amplitude : complex, default=1
        The path's gain relative to the direct path.
    relative : bool, default=False
        If True, `degrees` is measured from the source's direction, and the path moves with it.
    coherent : bool, default=True
        If True, the path carries the source's waveform and adds to its steering vector. If False,
        it has a waveform of its own and an equal share of the source's power.
    """

    source: int
    degrees: float
    amplitude: complex = 1
    relative: bool = False
    coherent: bool = True


@dataclass
class Sources:
    """The true state of one trial's S sources and L sensors, which error models modify.

    Row 0 is the wanted signal, and the other rows are the interferers. A source's steering vector
    is gains · wave(θ) + offsets, where wave(θ) is
    exp(j 2π (forward · cos θ − positions · sin θ)) / √L. Coherent rays are added to the wave, and
    each coupling matrix then multiplies the whole vector.

    Parameters
    ----------
    directions : ndarray of shape (S,)
        Each source's direction θ at the first snapshot, in degrees.
    drifts : ndarray of shape (S,)
        The change in θ from the first snapshot to the last, in degrees.
    positions : ndarray of shape (S, L)
        The sensors' positions along the line, in wavelengths. On a planar array they are −y.
    gains : complex ndarray of shape (S, L)
        The sensors' gains for each source, which are 1 without errors.
    offsets : complex ndarray of shape (S, L)
        Additive errors of the steering vectors, which are 0 without errors.
    forward : ndarray of shape (S, L)
        The sensors' positions toward 0°, in wavelengths: 0 on a line, and x on a planar array.
    noise : ndarray of shape (L,)
        Each sensor's noise power, which is 1 without errors.
    rays : list of Ray
        Additional paths.
    couplings : list of complex ndarray of shape (L, L)
        Mutual coupling matrices.
    ring : bool
        Whether the array is a ring, on which the last sensor neighbours the first. Only read it.
    array : LinearArray or PlanarArray
        The nominal array, which no error changes.
    noise_bursts : ndarray of shape (snapshots,)
        A factor on every sensor's noise power in each snapshot. The SINR is computed without it.
    repeaters : dict of int to complex
        The rows of the interferers that transmit the wanted waveform, and the factor on each.
    correlations : dict of int to float
        A repeater's correlation with the wanted waveform, by its row, where that is under 1.
    envelopes : dict of int to ndarray of shape (snapshots,)
        A factor on a source's amplitude in each snapshot, by its row. The SINR is computed without
        it, so its mean square should be 1.
    onsets : dict of int to int
        The number of snapshots for which an interferer is silent at first, by its row. The SINR
        counts it only after that.
    """

    directions: Real
    drifts: Real
    positions: Real
    gains: Complex
    offsets: Complex
    forward: Real = field(default_factory=lambda: np.zeros(()))
    noise: Real = field(default_factory=lambda: np.ones(()))
    rays: list[Ray] = field(default_factory=list)
    couplings: list[Complex] = field(default_factory=list)
    ring: bool = False
    array: SensorArray | None = None
    noise_bursts: Real = field(default_factory=lambda: np.ones(()))
    repeaters: dict[int, complex] = field(default_factory=dict)
    correlations: dict[int, float] = field(default_factory=dict)
    envelopes: dict[int, Real] = field(default_factory=dict)
    onsets: dict[int, int] = field(default_factory=dict)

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

"""The errors that scenarios are made of. Each changes one trial's sources in place.

An error's `sentence` describes it in a report, in LaTeX. Each <option> there stands for its value.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Protocol

import numpy as np

from experiments.simulation.sources import Ray, Sources
from ppbss.array import LinearArray
from ppbss.checks import check_choice, check_count, check_number
from ppbss.types import Indices, Real

if TYPE_CHECKING:
    from experiments.simulation.scene import Scene

# Each path costs as much time and memory as a source.
MAX_PATHS = 100


class Mismatch(Protocol):
    def apply(self, sources: Sources, rng: np.random.Generator) -> None: ...


@dataclass(frozen=True, kw_only=True)
class DirectionError:
    """The "signal", or each of the "interferers", is off by U[−max_deg, max_deg]."""

    sentence = r"the direction of <of> is off by an angle uniform in $\pm<max_deg>^\circ$"

    of: Literal["signal", "interferers"]
    max_deg: float

    def __post_init__(self) -> None:
        check_choice("of", self.of, ("signal", "interferers"))
        check_number("max_deg", self.max_deg, 0, 90)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        directions = sources.directions[:1] if self.of == "signal" else sources.directions[1:]
        directions += rng.uniform(-self.max_deg, self.max_deg, directions.size)


@dataclass(frozen=True, kw_only=True)
class PointingError:
    """The wanted signal is `degrees` off the look direction, in every trial."""

    sentence = r"the desired signal is $<degrees>^\circ$ off the look direction"

    degrees: float

    def __post_init__(self) -> None:
        check_number("degrees", self.degrees, -180, 180)

    def _check_scene(self, scene: "Scene") -> None:
        scene.array.check_direction("scene.look plus degrees", scene.look + self.degrees)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        sources.directions[0] += self.degrees


@dataclass(frozen=True, kw_only=True)
class RandomVectorError:
    """Each source's vector gains an error of norm U[0, max_norm] with random phases."""

    sentence = (
        "a vector of equal moduli and uniform phases is added to each unit-norm steering "
        "vector, with a norm uniform in $[0, <max_norm>]$"
    )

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

    sentence = (
        "each sensor has Gaussian errors of gain and phase, with standard deviations of "
        r"$<gain_std>$ and $<phase_std_deg>^\circ$"
    )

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
    """Each sensor moves by U[−max_shift, max_shift] wavelengths: along a line, or in x and y."""

    sentence = (
        r"each sensor is displaced by a distance uniform in $\pm<max_shift>$ wavelengths along "
        "each axis of the array"
    )

    max_shift: float

    def __post_init__(self) -> None:
        check_number("max_shift", self.max_shift, 0)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        n_sensors = sources.positions.shape[1]
        sources.positions += rng.uniform(-self.max_shift, self.max_shift, n_sensors)
        if sources.all_round:
            sources.forward += rng.uniform(-self.max_shift, self.max_shift, n_sensors)


@dataclass(frozen=True, kw_only=True)
class Drift:
    """Every interferer moves steadily by `degrees` from the first snapshot to the last."""

    sentence = r"each interferer drifts by $<degrees>^\circ$ during the snapshots"

    degrees: float

    def __post_init__(self) -> None:
        check_number("degrees", self.degrees, -180, 180)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        sources.drifts[1:] += self.degrees


@dataclass(frozen=True, kw_only=True)
class CoherentScattering:
    """The wanted signal also comes by `paths` equally strong paths with uniform phases.

    Their directions are uniform about its own, with the standard deviation `std_deg`.
    """

    sentence = (
        "the desired signal has $<paths>$ coherent scattered paths, whose directions have a "
        r"standard deviation of $<std_deg>^\circ$"
    )

    paths: int
    std_deg: float

    def __post_init__(self) -> None:
        _check_paths("paths", self.paths)
        check_number("std_deg", self.std_deg, 0, 90)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        reach = np.sqrt(3) * self.std_deg
        for _ in range(self.paths):
            degrees, turn = rng.uniform(-reach, reach), _turn(rng)
            sources.rays.append(Ray(source=0, degrees=degrees, amplitude=turn, relative=True))


@dataclass(frozen=True, kw_only=True)
class IncoherentScattering:
    """The wanted signal shares its power with `paths` more paths, each with its own waveform.

    Their directions are off its own by N(0, std_deg²).
    """

    sentence = (
        "the desired signal has $<paths>$ incoherent scattered paths, whose directions have a "
        r"standard deviation of $<std_deg>^\circ$"
    )

    paths: int
    std_deg: float

    def __post_init__(self) -> None:
        _check_paths("paths", self.paths)
        check_number("std_deg", self.std_deg, 0, 90)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        for degrees in rng.normal(0, self.std_deg, self.paths):
            sources.rays.append(Ray(source=0, degrees=degrees, relative=True, coherent=False))


@dataclass(frozen=True, kw_only=True)
class WavefrontDistortion:
    """Each source's phase takes a step from N(0, step_std_rad²) at each sensor, and accumulates.

    On a line the sensors count in order of position. Round a ring the steps sum to zero,
    so that the last sensor is as close to the first.
    """

    sentence = (
        "each wavefront gains a Gaussian phase error from sensor to sensor, with a standard "
        "deviation of $<step_std_rad>$~rad"
    )

    step_std_rad: float

    def __post_init__(self) -> None:
        check_number("step_std_rad", self.step_std_rad, 0)

    def _check_scene(self, scene: "Scene") -> None:
        _require_neighbours("wavefront distortion", scene)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        steps = rng.normal(0, self.step_std_rad, sources.gains.shape)
        if sources.ring:
            steps = (steps - steps.mean(axis=1, keepdims=True)) / np.sqrt(1 - 1 / steps.shape[1])
        sources.gains[:, _places(sources).argsort()] *= np.exp(1j * steps.cumsum(axis=1))


@dataclass(frozen=True, kw_only=True)
class MutualCoupling:
    """A sensor also hears its first, second, ... neighbours, at `magnitudes` and uniform phases.

    The matrix is symmetric, and Toeplitz on a uniform line. On an uneven line, distances count in
    whole multiples of the shortest. On a ring, neighbours are counted the shorter way round.
    """

    sentence = (
        "each sensor is coupled to its nearest neighbours with magnitudes $<magnitudes>$ and "
        "uniform phases"
    )

    magnitudes: Sequence[float]

    def __post_init__(self) -> None:
        if not isinstance(self.magnitudes, list | tuple):
            raise ValueError(
                f"magnitudes must be a list such as [0.3,0.1], not {self.magnitudes!r}"
            )
        for magnitude in self.magnitudes:
            check_number("each of magnitudes", magnitude, 0, 1)

    def _check_scene(self, scene: "Scene") -> None:
        _require_neighbours("mutual coupling", scene)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        sensors = _places(sources)
        apart: Indices = np.rint(np.abs(sensors[:, None] - sensors)).astype(int)
        if sources.ring:
            apart = np.minimum(apart, sensors.size - apart)
        terms = np.array([1, *(magnitude * _turn(rng) for magnitude in self.magnitudes), 0])
        sources.couplings.append(terms[np.minimum(apart, terms.size - 1)])


@dataclass(frozen=True, kw_only=True)
class Multipath:
    """Each source gains coherent `echoes` of this `amplitude` and uniform phase, which stay put.

    They come from U[−max_deg, max_deg] on a line, and U[−ring_max_deg, ring_max_deg] in a plane.
    """

    sentence = "each source has $<echoes>$ coherent echoes of amplitude $<amplitude>$"

    echoes: int
    amplitude: float
    max_deg: float
    ring_max_deg: float = 180.0

    def __post_init__(self) -> None:
        _check_paths("echoes", self.echoes)
        check_number("amplitude", self.amplitude, 0, 1000)
        check_number("max_deg", self.max_deg, 0, 90)
        check_number("ring_max_deg", self.ring_max_deg, 0, 180)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        reach = self.ring_max_deg if sources.all_round else self.max_deg
        for _, source in np.ndindex(self.echoes, sources.directions.size):
            degrees, amplitude = rng.uniform(-reach, reach), self.amplitude * _turn(rng)
            sources.rays.append(Ray(source=source, degrees=degrees, amplitude=amplitude))


@dataclass(frozen=True, kw_only=True)
class UnevenNoise:
    """Each sensor's noise power is off by U[−max_db, max_db]."""

    sentence = r"each sensor's noise power is off by a level uniform in $\pm<max_db>$~dB"

    max_db: float

    def __post_init__(self) -> None:
        check_number("max_db", self.max_db, 0, 60)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        levels_db = rng.uniform(-self.max_db, self.max_db, sources.gains.shape[1])
        sources.noise = sources.noise * 10 ** (levels_db / 10)


@dataclass(frozen=True, kw_only=True)
class Repeater:
    """The first interferer sends the wanted waveform, at its own power and with a uniform phase.

    The score counts it as interference.
    """

    sentence = "the first interferer sends the desired waveform"

    def _check_scene(self, scene: "Scene") -> None:
        if not scene.interferers:
            raise ValueError("the repeater is the first interferer, and scene.interferers is empty")

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        sources.repeaters[1] = _turn(rng)


@dataclass(frozen=True, kw_only=True)
class ImpulsiveNoise:
    """With this `probability`, a snapshot's noise is `level_db` stronger at every sensor.

    The score uses the ordinary noise.
    """

    sentence = (
        "the noise is $<level_db>$~dB stronger in a snapshot with probability $<probability>$"
    )

    probability: float
    level_db: float

    def __post_init__(self) -> None:
        check_number("probability", self.probability, 0, 1)
        check_number("level_db", self.level_db, 0, 120)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        hit = rng.uniform(size=sources.noise_bursts.shape) < self.probability
        sources.noise_bursts[hit] *= 10 ** (self.level_db / 10)


def _places(sources: Sources) -> Real:
    """(L,): each sensor's place round a ring, or along a line in units of the shortest gap."""
    if isinstance(sources.array, LinearArray):
        positions = sources.array.positions
        return positions / np.diff(np.sort(positions)).min()
    return np.arange(sources.gains.shape[1], dtype=float)


def _require_neighbours(error: str, scene: "Scene") -> None:
    if scene.array.all_round and not scene.is_ring:
        raise ValueError(
            f"{error} runs from each sensor to the next along a line or round a ring, "
            "and planar scene.positions have no such order"
        )


def _check_paths(name: str, count: int) -> None:
    check_count(name, count)
    check_number(name, count, 0, MAX_PATHS)


def _turn(rng: np.random.Generator) -> complex:
    return np.exp(2j * np.pi * rng.uniform())

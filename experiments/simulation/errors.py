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
    """The interface of an error model: any class with this `apply` method can be one."""

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        """Draw the error for one trial, and apply it in place.

        Parameters
        ----------
        sources : Sources
            The trial's sources and sensors, which this method modifies.
        rng : numpy.random.Generator
            The error's own random stream. Draw from nothing else, so that trials can be repeated.
        """


@dataclass(frozen=True, kw_only=True)
class DirectionError:
    """A random error in the direction of arrival.

    Parameters
    ----------
    of : {"signal", "interferers"}
        The sources that have the error. Each interferer draws its own.
    max_deg : float
        The error is uniform within ± this angle, in degrees, from 0 to 90.
    """

    sentence = r"the direction of <of> has an error that is uniform within $\pm<max_deg>^\circ$"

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
    """A fixed error in the wanted signal's direction, the same in every trial.

    Parameters
    ----------
    degrees : float
        The true direction minus the look direction, in degrees, from −180 to 180.
    """

    sentence = r"the desired signal arrives $<degrees>^\circ$ from the look direction"

    degrees: float

    def __post_init__(self) -> None:
        check_number("degrees", self.degrees, -180, 180)

    def _check_scene(self, scene: "Scene") -> None:
        scene.array.check_direction("scene.look plus degrees", scene.look + self.degrees)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        sources.directions[0] += self.degrees


@dataclass(frozen=True, kw_only=True)
class RandomVectorError:
    """A random error vector, added to each source's unit-norm steering vector.

    Its entries have equal magnitudes and independent uniform phases.

    Parameters
    ----------
    max_norm : float
        The error vector's norm is uniform from 0 to this value.
    """

    sentence = (
        "each unit-norm steering vector has an additive error, with entries of equal modulus and "
        "uniformly random phase, and a norm that is uniform between $0$ and $<max_norm>$"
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
    """Gaussian errors in each sensor's gain and phase.

    Parameters
    ----------
    gain_std : float
        The standard deviation of the amplitude gain, whose mean is 1.
    phase_std_deg : float
        The standard deviation of the phase in degrees, whose mean is 0.
    """

    sentence = (
        "each sensor has Gaussian gain and phase errors, with standard deviations of "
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
    """Random errors in the sensors' positions: along a line, or in x and y on a planar array.

    Parameters
    ----------
    max_shift : float
        Each coordinate's error is uniform within ± this distance, in wavelengths.
    """

    sentence = (
        r"each sensor's position has an error that is uniform within $\pm<max_shift>$ wavelengths "
        "along each axis of the array"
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
    """Interferers that move at a constant angular speed during the snapshots.

    Parameters
    ----------
    degrees : float
        The change in each interferer's direction from the first snapshot to the last, in degrees,
        from −180 to 180.
    """

    sentence = (
        r"each interferer moves by $<degrees>^\circ$ at a constant rate during the snapshots, and "
        "the SINR is computed with the interferers at their last positions"
    )

    degrees: float

    def __post_init__(self) -> None:
        check_number("degrees", self.degrees, -180, 180)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        sources.drifts[1:] += self.degrees


@dataclass(frozen=True, kw_only=True)
class Onset:
    """The last interferer is silent at first, and then transmits until the end of the record.

    Parameters
    ----------
    at : float or int, default=0.5
        How long it is silent: a share of the snapshots if under 1, and otherwise their number.
    """

    at: float = 0.5

    @property
    def sentence(self) -> str:
        """The error in a report's words."""
        span = rf"${100 * self.at:g}\%$ of the" if self.at < 1 else f"${self.at:g}$"
        return f"the last interferer is silent for the first {span} snapshots"

    def __post_init__(self) -> None:
        check_number("at", self.at, 0)
        if self.at > 1 and self.at != int(self.at):
            raise ValueError(
                f"at must be a share under 1, or a whole number of snapshots, not {self.at!r}"
            )

    def _check_scene(self, scene: "Scene") -> None:
        if not scene.interferers:
            raise ValueError("the last interferer switches on, and scene.interferers is empty")

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        sources.onsets[sources.directions.size - 1] = silent_snapshots(
            self.at, sources.noise_bursts.size
        )


def silent_snapshots(at: float, n_snapshots: int) -> int:
    """The number of snapshots before an onset `at` a share of the record, or at a number."""
    return int(round(at * n_snapshots, 6) if at < 1 else at)


@dataclass(frozen=True, kw_only=True)
class CoherentScattering:
    """Coherent local scattering of the wanted signal.

    Each scattered path is as strong as the direct path, and has a uniform random phase.

    Parameters
    ----------
    paths : int
        The number of paths besides the direct one, at most 100.
    std_deg : float
        The standard deviation of the paths' directions, in degrees, from 0 to 90. They are uniform
        around the wanted signal's direction.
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
    """Incoherent local scattering of the wanted signal.

    Each path has its own waveform, and all paths share the signal's power equally.

    Parameters
    ----------
    paths : int
        The number of paths besides the direct one, at most 100.
    std_deg : float
        The standard deviation of the paths' directions, in degrees, from 0 to 90. They are Gaussian
        around the wanted signal's direction.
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
    """Wavefront distortion: each source's phase error is a random walk along the array.

    On a line the walk follows the order of the positions. On a ring its steps sum to zero, so the
    last sensor and the first are neighbours too. Other planar arrays are refused.

    Parameters
    ----------
    step_std_rad : float
        The standard deviation of the Gaussian step from one sensor to the next, in radians.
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
    """Mutual coupling between neighbouring sensors.

    The coupling matrix is symmetric, and Toeplitz on a uniform line. On an uneven line, distances
    are rounded to multiples of the shortest gap. On a ring they are counted the shorter way round.
    Other planar arrays are refused.

    Parameters
    ----------
    magnitudes : list or tuple of float
        The magnitudes of the coupling to the first, second, ... neighbour, each from 0 to 1. Each
        has a uniform random phase.
    """

    sentence = (
        "each sensor is coupled to its nearest neighbours with magnitudes of $<magnitudes>$, at "
        "uniformly random phases"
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
    """Coherent echoes of every source, each with a fixed direction and a uniform random phase.

    Parameters
    ----------
    echoes : int
        The number of echoes of each source, at most 100.
    amplitude : float
        Each echo's amplitude relative to the direct path, from 0 to 1000.
    max_deg : float
        On a line, the echoes' directions are uniform within ± this angle, in degrees, up to 90.
    ring_max_deg : float, default=180.0
        The same limit for a ring or another planar array, in degrees, up to 180.
    """

    sentence = (
        "each source has $<echoes>$ coherent echoes from random directions, each with "
        "$<amplitude>$ times the amplitude of the direct path"
    )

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
    """Noise whose power differs from sensor to sensor.

    Parameters
    ----------
    max_db : float
        Each sensor's noise power changes by a uniform amount within ± this level, in dB, up to 60.
    """

    sentence = r"each sensor's noise power has an error that is uniform within $\pm<max_db>$~dB"

    max_db: float

    def __post_init__(self) -> None:
        check_number("max_db", self.max_db, 0, 60)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        levels_db = rng.uniform(-self.max_db, self.max_db, sources.gains.shape[1])
        sources.noise = sources.noise * 10 ** (levels_db / 10)


@dataclass(frozen=True, kw_only=True)
class Repeater:
    """A repeater jammer: the first interferer transmits the wanted signal's waveform.

    It keeps its own power and has a uniform random phase. The SINR counts it as interference.

    Parameters
    ----------
    correlation : float, default=1
        The magnitude ρ of its correlation with the wanted signal, from 0 to 1. It transmits ρ times
        the wanted waveform, plus √(1 − ρ²) times a waveform of its own.
    """

    sentence = (
        "the first interferer's waveform has a correlation of $<correlation>$ with the desired one"
    )

    correlation: float = 1.0

    def __post_init__(self) -> None:
        check_number("correlation", self.correlation, 0, 1)

    def _check_scene(self, scene: "Scene") -> None:
        if not scene.interferers:
            raise ValueError("the repeater is the first interferer, and scene.interferers is empty")

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        sources.repeaters[1] = _turn(rng)
        sources.correlations[1] = self.correlation


@dataclass(frozen=True, kw_only=True)
class Pulses:
    """Each interferer transmits only in a random share `duty` of the snapshots, and at least one.

    It keeps its mean power, so its pulses are 1 / `duty` times stronger than that.
    """

    sentence = "each interferer transmits in a random fraction $<duty>$ of the snapshots"

    duty: float

    def __post_init__(self) -> None:
        check_number("duty", self.duty, 0, 1)

    def apply(self, sources: Sources, rng: np.random.Generator) -> None:
        n_snapshots = sources.noise_bursts.size
        count = max(round(self.duty * n_snapshots), 1)
        for row in range(1, sources.directions.size):
            is_on = rng.permutation(n_snapshots) < count
            sources.envelopes[row] = is_on * np.sqrt(n_snapshots / count)


@dataclass(frozen=True, kw_only=True)
class ImpulsiveNoise:
    """Noise impulses that reach all sensors at once. The SINR is computed without them.

    Parameters
    ----------
    probability : float
        The probability that a snapshot has an impulse.
    level_db : float
        The rise in the noise power during an impulse, in dB, from 0 to 120.
    """

    sentence = (
        "each snapshot has a probability of $<probability>$ of a noise impulse, which raises the "
        "noise by $<level_db>$~dB and is left out of the SINR"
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

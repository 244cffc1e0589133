"""The nominal scene, and the trials that are drawn from it."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import lru_cache, partial
from itertools import chain
from typing import Any

import numpy as np

from experiments.simulation.errors import Mismatch
from experiments.simulation.sources import Ray, Sources, direct_vectors, vectors
from experiments.simulation.trials import Course, Trials
from experiments.simulation.waveforms import GAUSSIAN, WAVEFORMS, draw
from ppbss.array import LinearArray, PlanarArray, SensorArray
from ppbss.checks import (
    check_angles,
    check_choice,
    check_count,
    check_flag,
    check_number,
    check_sector,
    unknown,
)
from ppbss.linalg import unit
from ppbss.types import Complex, Real

# Beyond this the noise is lost in the rounding of the strongest source.
MAX_POWER_DB = 120

# One trial's random stream of a given name.
Stream = Callable[[str], np.random.Generator]


@dataclass(frozen=True, kw_only=True)
class Scene:
    """The nominal array and sources. Powers are against unit-variance noise at each sensor."""

    layout: str = "line"  # a config calls this `array`
    sensors: int = 12
    spacing: float = 0.5  # wavelengths between neighbours
    snapshots: int = 100
    snr_db: float = 20.0
    inr_db: float | Sequence[float] = 30.0
    look: float = 0.0
    interferers: Sequence[float] = (30.0, 50.0)
    unit_norm: bool = True
    waveform: str = GAUSSIAN
    interferer_waveform: str = GAUSSIAN
    # Wavelengths, along a line or as (x, y). They take the place of layout, sensors and spacing.
    positions: Sequence[float] | Sequence[Sequence[float]] | None = None
    sector_deg: float = 4.0  # half the width of the wanted signal's sector, for the methods
    signal_free: bool = False  # the snapshots lack the wanted signal, and the score has it
    sir_db: float | None = None  # the signal over each interferer. If set, it decides inr_db.
    window: int | None = None  # if set, a method that is not recursive gets only so many snapshots

    @classmethod
    def from_config(cls, settings: Mapping[str, Any]) -> "Scene":
        """The scene that a config's `scene` group describes."""
        keys = {field.name.replace("layout", "array"): field.name for field in fields(cls)}
        for key in settings:
            if key not in keys:
                raise unknown("key", f"scene.{key}", (f"scene.{known}" for known in keys))
        return cls(**{keys[key]: value for key, value in settings.items()})

    def __post_init__(self) -> None:
        check_choice("scene.array", self.layout, ("line", "ring"))
        if self.positions is not None:
            positions = _checked_positions(self.positions)
            object.__setattr__(self, "positions", positions)
            object.__setattr__(self, "sensors", len(positions))
        check_count("scene.sensors", self.sensors, 3 if self.is_ring else 2)
        check_number("scene.spacing", self.spacing, 0, above=True)
        check_count("scene.snapshots", self.snapshots, 1)
        if self.window is not None:
            check_count("scene.window", self.window, 1)
        check_number("scene.snr_db", self.snr_db, -MAX_POWER_DB, MAX_POWER_DB)
        check_direction = (PlanarArray if self.all_round else LinearArray).check_direction
        check_direction("scene.look", self.look)
        check_sector(self.sector_deg, "scene.sector_deg")
        check_flag("scene.unit_norm", self.unit_norm)
        check_flag("scene.signal_free", self.signal_free)
        check_choice("scene.waveform", self.waveform, WAVEFORMS)
        check_choice("scene.interferer_waveform", self.interferer_waveform, WAVEFORMS)
        interferers = check_angles("scene.interferers", self.interferers, check_direction)
        if self.sir_db is not None:
            check_number("scene.sir_db", self.sir_db)
            inr_db = self.snr_db - self.sir_db
            check_number("scene.snr_db less scene.sir_db", inr_db, -MAX_POWER_DB, MAX_POWER_DB)
            object.__setattr__(self, "inr_db", inr_db)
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
        for name in ("spacing", "snr_db", "look", "sector_deg"):
            object.__setattr__(self, name, float(getattr(self, name)))
        object.__setattr__(self, "interferers", interferers)
        levels = np.broadcast_to(np.array(levels, dtype=float), len(interferers)).tolist()
        object.__setattr__(self, "inr_db", tuple(levels))

    @property
    def is_ring(self) -> bool:
        return self.positions is None and self.layout == "ring"

    @property
    def all_round(self) -> bool:
        """Whether the array is planar, so that directions are azimuths."""
        return self.is_ring or np.ndim(self.positions or ()) == 2

    @property
    def array(self) -> SensorArray:
        if self.positions is not None:
            return (PlanarArray if self.all_round else LinearArray)(self.positions)
        if self.layout == "line":
            return LinearArray.uniform(self.sensors, self.spacing)
        return PlanarArray.ring(self.sensors, self.spacing / (2 * np.sin(np.pi / self.sensors)))

    @property
    def powers(self) -> Real:
        """Of the wanted signal and each interferer, for unit-norm vectors."""
        return 10 ** (np.append(self.snr_db, self.inr_db) / 10) * (self.unit_norm or self.sensors)


def _checked_positions(positions: Any) -> tuple[Any, ...]:
    """A list of numbers or of pairs, as tuples of floats."""
    try:
        values = np.asarray(positions)
    except ValueError:  # Rows of different lengths.
        values = np.empty(0)
    if values.dtype.kind not in "iuf" or values.shape[1:] not in ((), (2,)) or values.size < 2:
        raise ValueError(
            "scene.positions must list at least 2 sensors in wavelengths, as [0,0.5,2] for a line "
            f"or [[0,0],[0.5,0],[0,0.5]] for a planar array, not {positions!r}"
        )
    try:
        (LinearArray if values.ndim == 1 else PlanarArray)(values)
    except ValueError as error:
        raise ValueError(f"scene.positions: {error}") from None
    rows = values.astype(float).tolist()
    return tuple(rows if values.ndim == 1 else map(tuple, rows))


def check_errors(scene: Scene, errors: Mapping[str, Any]) -> None:
    """Refuse, by its name, a built-in error that makes no sense in this scene."""
    for name, error in errors.items():
        if type(error).__module__ == Mismatch.__module__ and hasattr(error, "_check_scene"):
            try:
                error._check_scene(scene)
            except ValueError as reason:
                raise ValueError(f"scenario.errors.{name}: {reason}") from None


def simulate(
    scene: Scene,
    errors: Mapping[str, Mismatch],
    seed: int,
    indices: Sequence[int],
    applies_to: str = "all",
    keep_norm: bool = False,
    times: Sequence[int] = (),
) -> Trials:
    """The trials with these indices.

    Each trial has a random stream for its samples and one for each error, seeded by the index and
    the error's name. So a trial keeps its errors, waveforms and noise along a sweep.
    With `keep_norm`, every vector is scaled back to its nominal norm after the errors.
    `times` are the snapshots, counted from 1, at which the truth is kept besides the last.
    """
    check_errors(scene, errors)
    array, nominal, powers = scene.array, _nominal(scene), scene.powers
    x = np.empty((len(indices), scene.sensors, scene.snapshots), dtype=complex)
    reference = np.empty((len(indices), scene.snapshots), dtype=complex)
    truths, kept, columns = [], [], np.subtract([*times, scene.snapshots], 1)
    for row, index in enumerate(indices):
        stream = partial(_stream, seed, index)
        truth = _draw_sources(scene, array, nominal, errors, stream, applies_to)
        paths = _paths(truth, scene.snapshots, applies_to)
        if keep_norm:
            paths = [unit(path) for path in paths]
        x[row], reference[row] = _snapshots(scene, powers, paths, truth, stream)
        onsets = [truth.onsets.get(source, 0) for source in range(powers.size)]
        truths.append((truth.directions + truth.drifts, truth.drifts, truth.noise, onsets))
        kept.append([path[:, columns] if path.shape[1] > 1 else path for path in paths])
    directions, drifts, noise, silent = map(np.array, zip(*truths, strict=True))
    tracks, shares = _padded(kept)
    shares = shares * (silent < scene.snapshots)[..., None]
    truth_at_end = directions, drifts, powers, tracks[..., -1, :], shares, noise
    return Trials(x, array, scene.look, *truth_at_end, reference, Course(times, tracks, silent))


def _nominal(scene: Scene) -> dict[str, np.ndarray]:
    """The arrays of `Sources` before any error."""
    shape = (1 + len(scene.interferers), scene.sensors)
    x, y = scene.array.xy.T
    return {
        "directions": np.array([scene.look, *scene.interferers]),
        "drifts": np.zeros(shape[0]),
        "positions": np.broadcast_to(0 - y, shape),
        "forward": np.broadcast_to(x, shape),
        "gains": np.ones(shape, dtype=complex),
        "offsets": np.zeros(shape, dtype=complex),
        "noise": np.ones(shape[1]),
        "noise_bursts": np.ones(scene.snapshots),
    }


def _draw_sources(
    scene: Scene,
    array: SensorArray,
    nominal: dict[str, np.ndarray],
    errors: Mapping[str, Mismatch],
    stream: Stream,
    applies_to: str,
) -> Sources:
    arrays: dict[str, Any] = {name: values.copy() for name, values in nominal.items()}
    sources = Sources(**arrays, ring=scene.is_ring, array=array)
    for name in sorted(errors):
        errors[name].apply(sources, stream(name))
    # An error may have replaced an array instead of changing it.
    for name, values in arrays.items():
        values[...] = getattr(sources, name)
        setattr(sources, name, values)
    _check(sources)
    if applies_to == "soi":
        for name in arrays.keys() - {"drifts", "noise", "noise_bursts"}:
            arrays[name][1:] = nominal[name][1:]
        sources.rays = [ray for ray in sources.rays if ray.source == 0]
    return sources


def _check(sources: Sources) -> None:
    """Refuse what a user's error may have left, and would be ignored or give NaN."""
    n_sources, n_sensors = sources.gains.shape
    if not 0 < sources.noise.min() <= sources.noise.max() < np.inf:
        raise ValueError("sources.noise must hold finite powers above 0")
    if not 0 <= sources.noise_bursts.min() <= sources.noise_bursts.max() < np.inf:
        raise ValueError("sources.noise_bursts must hold finite factors of 0 or more")
    if any(row not in range(1, n_sources) for row in sources.repeaters):
        raise ValueError(f"sources.repeaters takes the interferers' rows, 1 to {n_sources - 1}")
    if any(
        row not in sources.repeaters or not 0 <= c <= 1 for row, c in sources.correlations.items()
    ):
        raise ValueError("sources.correlations takes the repeaters' rows, and values from 0 to 1")
    for row, envelope in sources.envelopes.items():
        is_valid = np.shape(envelope) == sources.noise_bursts.shape and np.isfinite(envelope).all()
        if row not in range(n_sources) or not is_valid:
            raise ValueError(
                f"sources.envelopes takes the rows 0 to {n_sources - 1}, and a finite factor for "
                f"each of the {sources.noise_bursts.size} snapshots"
            )
    for row, count in sources.onsets.items():
        if row not in range(1, n_sources) or not isinstance(count, int | np.integer) or count < 0:
            raise ValueError("sources.onsets takes the interferers' rows, and numbers of snapshots")
    for ray in sources.rays:
        if not isinstance(ray, Ray) or ray.source not in range(n_sources):
            raise ValueError(f"sources.rays takes a Ray of source 0 to {n_sources - 1}, not {ray}")
    if any(np.shape(matrix) != (n_sensors, n_sensors) for matrix in sources.couplings):
        raise ValueError(f"each of sources.couplings must be {n_sensors} by {n_sensors}")


def _paths(truth: Sources, n_snapshots: int, applies_to: str) -> list[Complex]:
    """Each source's vectors: (P, K, L) if any source moves, and (P, 1, L) if none does."""
    moves = truth.drifts.any()
    if not (moves or truth.rays or truth.couplings):
        return list(direct_vectors(truth)[:, None, None])
    ahead = np.linspace(0, 1, n_snapshots)[::-1] if moves else np.zeros(1)
    angles = (truth.directions + truth.drifts)[:, None] - ahead * truth.drifts[:, None]
    return [
        vectors(truth, source, own, coupled=source == 0 or applies_to == "all")
        for source, own in enumerate(angles)
    ]


def _snapshots(
    scene: Scene, powers: Real, paths: list[Complex], truth: Sources, stream: Stream
) -> tuple[Complex, Complex]:
    """One trial's snapshots (L, K), and its wanted waveform (K,) at unit power."""
    count = scene.snapshots
    size = (count, 2 * (powers.size + scene.sensors))
    samples = stream("samples").standard_normal(size).view(complex).T
    waveforms: list[Complex] = []
    for source, own in enumerate(paths):
        name = scene.interferer_waveform if source else scene.waveform
        power = powers[source] / len(own)
        if name == GAUSSIAN:
            sent = [np.sqrt(power / 2) * samples[source]]
        else:
            sent = [np.sqrt(power) * draw(name, stream(f"waveform {source}"), count)]
        if source in truth.repeaters:
            gain = truth.repeaters[source] * np.sqrt(power * len(paths[0]) / powers[0])
            correlation = truth.correlations.get(source, 1.0)
            sent[0] = correlation * gain * waveforms[0] + np.sqrt(1 - correlation**2) * sent[0]
        for path in range(1, len(own)):
            rng = stream(f"waveform {source}, path {path}")
            sent.append(np.sqrt(power) * draw(name, rng, count))
        sent = [truth.envelopes.get(source, 1) * waveform for waveform in sent]
        for waveform in sent if source in truth.onsets else ():
            waveform[: truth.onsets[source]] = 0
        waveforms += sent
    reference = waveforms[0] / np.sqrt(powers[0] / len(paths[0]))
    if scene.signal_free:
        waveforms[: len(paths[0])] = np.zeros((len(paths[0]), count), dtype=complex)
    x = samples[powers.size :] * (np.sqrt(truth.noise / 2)[:, None] * np.sqrt(truth.noise_bursts))
    if paths[0].shape[1] == 1:
        return x + np.concatenate(paths)[:, 0].T @ np.array(waveforms), reference
    for moving, waveform in zip(chain(*paths), waveforms, strict=True):
        x += moving.T * waveform
    return x, reference


def _padded(trials: list[list[Complex]]) -> tuple[Complex, Real]:
    """Every trial's vectors (P, N, L) in one array, whatever each source's P, and their shares."""
    vectors = [*chain(*trials)]
    shape = max(own.shape[1:] for own in vectors)  # N is 1 in a trial where nothing moves.
    counts = np.array([[len(own) for own in trial] for trial in trials])[..., None]
    used = np.arange(counts.max()) < counts
    paths = np.zeros((*used.shape, *shape), dtype=complex)
    if any(own.shape[1:] != shape for own in vectors):
        vectors = [np.broadcast_to(own, (len(own), *shape)) for own in vectors]
    paths[used] = np.concatenate(vectors)
    return paths, used / counts


def _stream(seed: int, index: int, name: str) -> np.random.Generator:
    seeds = _seeds(seed, index, name)
    if seeds.n_children_spawned:  # A user's error did that, and must get the same children again.
        seeds = _seeds.__wrapped__(seed, index, name)
    return np.random.default_rng(seeds)


@lru_cache(maxsize=4096)  # Every point of a sweep needs them, and they are slow to make.
def _seeds(seed: int, index: int, name: str) -> np.random.SeedSequence:
    key = (index, zlib.crc32(name.encode()))
    # Negative seeds are for tuning. The leading 0 gives them streams that no user's seed has.
    return np.random.SeedSequence(abs(seed), spawn_key=(0, *key) if seed < 0 else key)

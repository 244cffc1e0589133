"""One unit of work: draw some trials, and score some methods on them."""

import warnings
import zlib
from contextlib import ExitStack
from dataclasses import dataclass, field

import numpy as np

from experiments.simulation.along_record import run_method, weights_at
from experiments.simulation.components import Component
from experiments.simulation.metrics import METRICS, optimal_weights
from experiments.simulation.scene import Scene, simulate
from experiments.simulation.trials import Trials, truth_at
from ppbss.adapter.faults import FAULTS, describe
from ppbss.adapter.inputs import Batch
from ppbss.types import Complex, Real

OPTIMAL = "optimal"
# Along a record, the true covariances are formed this many entries at a time.
ENTRIES_AT_ONCE = 2**17


@dataclass(frozen=True)
class World:
    """Everything but its index that decides a trial, and what is measured on it."""

    scene: Scene
    errors: dict[str, Component]
    applies_to: str
    seed: int
    keep_norm: bool = False
    metrics: tuple[str, ...] = ()
    offset: int = 0  # added to each index, so that random scenes have a stream each
    times: tuple[int, ...] = ()  # the rising snapshots at which to score, if not just the last

    @property
    def n_times(self) -> int:
        return len(self.times) or 1

    def trials(self, indices: range) -> Trials:
        indices = range(self.offset + indices.start, self.offset + indices.stop)
        errors = {name: error.build() for name, error in self.errors.items()}
        try:
            with ExitStack() as scopes:
                for part in self.errors.values():
                    scopes.enter_context(part.scope())
                trials = simulate(
                    self.scene,
                    errors,
                    self.seed,
                    indices,
                    self.applies_to,
                    self.keep_norm,
                    self.times,
                )
        except FAULTS as error:
            path = next((e.module for e in self.errors.values() if e.module.endswith(".py")), "")
            raise ValueError(f"the scenario failed: {describe(error, path)}") from error
        if not np.isfinite(trials.paths).all():
            raise ValueError("the scenario made steering vectors with NaN or infinite entries")
        # Every method sees the same snapshots.
        trials.x.flags.writeable = False
        return trials

    def batch(self, trials: Trials, start: int = 0) -> Batch:
        """What a method may be given of these trials, the first of which has the index `start`."""
        scene = self.scene
        told = {
            "n_interferers": len(scene.interferers),
            "interferers": np.array(scene.interferers, dtype=float),
            "noise_power": 1.0,
            "reference": trials.reference,
        }
        indices = range(self.offset + start, self.offset + start + len(trials.x))
        seeds = [zlib.crc32(f"{self.seed} {index}".encode()) for index in indices]
        return Batch(trials.x, trials.array, scene.look, scene.sector_deg, told, seeds)


@dataclass
class Scores:
    """One method's SINR on T consecutive trials, at each of the N times at which a world scores.

    N is 1 unless the world has `times`. A failure has NaN, and its reason under trial · N + column.
    """

    start: int
    sinr_db: Real  # (T, N), as is each metric
    failures: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    metrics: dict[str, Real] = field(default_factory=dict)


def score(method: Component | None, world: World, trials: Trials, start: int) -> Scores:
    """Score a method, or the optimum if it is None."""
    scores, weights = Scores(start, np.empty(0)), None
    if method is not None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            weights, failures = method_weights(method, world, world.batch(trials, start))
        with np.errstate(invalid="ignore"):
            weights = weights / np.abs(weights).max(axis=-1, keepdims=True)
        scores.warnings = list(dict.fromkeys(str(warning.message) for warning in caught))[:5]
        for (row, column), reason in failures.items():
            scores.failures[(start + row) * world.n_times + column] = reason
    step = max(ENTRIES_AT_ONCE // (len(trials.x) * world.scene.sensors**2), 1)
    parts = []
    for columns in (slice(first, first + step) for first in range(0, world.n_times, step)):
        truth = truth_at(trials, columns) if world.times else trials
        rows = None if weights is None else weights[:, columns].reshape(len(truth.x), -1)
        parts.append(
            _measured(world, truth, rows).reshape(-1, len(trials.x), len(truth.x) // len(trials.x))
        )
    scores.sinr_db, *metrics = _rounded(np.concatenate(parts, axis=-1))
    scores.metrics = dict(zip(world.metrics, metrics, strict=True))
    return scores


def method_weights(
    method: Component, world: World, batch: Batch
) -> tuple[Complex, dict[tuple[int, int], str]]:
    """The weights (T, N, L) that a world scores, and the reason for each (row, column) of NaN."""
    if world.times or world.scene.window:
        return weights_at(method, batch, world.times or [world.scene.snapshots], world.scene.window)
    outcome = run_method(method, batch)
    reasons = outcome.reasons(method.module)
    return outcome.weights[:, None], {(row, 0): reason for row, reason in reasons.items()}


def _measured(world: World, truth: Trials, weights: Complex | None) -> Real:
    """The SINR and then each metric, for each row of weights, or for the optimum."""
    values = [truth.optimal_db() if weights is None else truth.sinr_db(weights)]
    if world.metrics:
        rows = optimal_weights(truth) if weights is None else weights
        with np.errstate(invalid="ignore"):
            values += [METRICS[name].measure(truth, rows) for name in world.metrics]
    return np.array(values)


def _rounded(sinr_db: Real) -> Real:
    # The digits beyond these depend on the processor.
    return np.round(sinr_db, 6)

"""One unit of work: draw some trials, and score some methods on them."""

import warnings
import zlib
from contextlib import ExitStack
from dataclasses import dataclass, field

import numpy as np

from experiments.simulation.components import Component
from experiments.simulation.metrics import METRICS, optimal_weights
from experiments.simulation.scene import Scene, Trials, simulate
from ppbss.adapter.base import Outcome
from ppbss.adapter.faults import FAULTS, describe
from ppbss.adapter.inputs import Batch
from ppbss.types import Complex, Real

OPTIMAL = "optimal"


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

    def trials(self, indices: range) -> Trials:
        indices = range(self.offset + indices.start, self.offset + indices.stop)
        errors = {name: error.build() for name, error in self.errors.items()}
        try:
            with ExitStack() as scopes:
                for part in self.errors.values():
                    scopes.enter_context(part.scope())
                trials = simulate(
                    self.scene, errors, self.seed, indices, self.applies_to, self.keep_norm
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
        }
        indices = range(self.offset + start, self.offset + start + len(trials.x))
        seeds = [zlib.crc32(f"{self.seed} {index}".encode()) for index in indices]
        return Batch(trials.x, trials.array, scene.look, scene.sector_deg, told, seeds)


@dataclass
class Scores:
    """One method's SINR on consecutive trials. A failed trial has NaN, and its reason."""

    start: int
    sinr_db: Real
    failures: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    metrics: dict[str, Real] = field(default_factory=dict)


def score(method: Component | None, world: World, trials: Trials, start: int) -> Scores:
    """Score a method, or the optimum if it is None."""
    if method is None:
        metrics = _metrics(world, trials, optimal_weights(trials)) if world.metrics else {}
        return Scores(start, _rounded(trials.optimal_db()), metrics=metrics)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        outcome = run_method(method, world.batch(trials, start))
    weights, failures = outcome.weights, outcome.reasons(method.module)
    with np.errstate(invalid="ignore"):
        weights = weights / np.abs(weights).max(axis=-1, keepdims=True)
    return Scores(
        start,
        _rounded(trials.sinr_db(weights)),
        {start + row: reason for row, reason in failures.items()},
        list(dict.fromkeys(str(warning.message) for warning in caught))[:5],
        _metrics(world, trials, weights),
    )


def run_method(method: Component, batch: Batch) -> Outcome:
    """A method's weights for a batch. One that keeps state starts afresh for each trial."""
    if not method.keeps_state:
        return method.adapter().run(batch)
    trials = (batch.part(slice(row, row + 1)) for row in range(len(batch)))
    return Outcome.joined([method.adapter(afresh=True).run(trial) for trial in trials])


def _metrics(world: World, trials: Trials, weights: Complex) -> dict[str, Real]:
    with np.errstate(invalid="ignore"):
        return {name: _rounded(METRICS[name].measure(trials, weights)) for name in world.metrics}


def _rounded(sinr_db: Real) -> Real:
    # The digits beyond these depend on the processor.
    return np.round(sinr_db, 6)

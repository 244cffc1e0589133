"""One unit of work: draw some trials, and score some methods on them."""

import warnings
from dataclasses import dataclass, field

import numpy as np

from experiments.simulation.components import Component
from experiments.simulation.scene import Scene, Trials, simulate
from ppbss.adapter.batches import batch_weights
from ppbss.adapter.faults import FAULTS, describe
from ppbss.types import Real

OPTIMAL = "optimal"


@dataclass(frozen=True)
class World:
    """Everything but its index that decides a trial."""

    scene: Scene
    errors: dict[str, Component]
    applies_to: str
    seed: int
    keep_norm: bool = False

    def trials(self, indices: range) -> Trials:
        errors = {name: error.build() for name, error in self.errors.items()}
        try:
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


@dataclass
class Scores:
    """One method's SINR on consecutive trials. A failed trial has NaN, and its reason."""

    start: int
    sinr_db: Real
    failures: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def score(method: Component | None, scene: Scene, trials: Trials, start: int) -> Scores:
    """Score a method, or the optimum if it is None."""
    if method is None:
        return Scores(start, _rounded(trials.optimal_db()))
    beamformer = method.build()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        weights, failures = batch_weights(
            beamformer, trials.x, scene.array, scene.look, method.module
        )
    with np.errstate(invalid="ignore"):
        weights = weights / np.abs(weights).max(axis=-1, keepdims=True)
    return Scores(
        start,
        _rounded(trials.sinr_db(weights)),
        {start + row: reason for row, reason in failures.items()},
        list(dict.fromkeys(str(warning.message) for warning in caught))[:5],
    )


def _rounded(sinr_db: Real) -> Real:
    # The digits beyond these depend on the processor.
    return np.round(sinr_db, 6)

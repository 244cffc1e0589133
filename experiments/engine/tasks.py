"""What a worker is sent, and what it does with it."""

from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from experiments.engine.fingerprint import fingerprint
from experiments.simulation.components import Component
from experiments.simulation.scoring import Scores, World, score

_verified: set[str] = set()


@dataclass(frozen=True)
class Task:
    world: World
    indices: range
    methods: dict[str, Component | None]  # by cache key; None is the optimum
    fingerprints: list[tuple[Component, str]]


def run_task(task: Task) -> dict[str, Scores]:
    for component, expected in task.fingerprints:
        # Results are cached under the sender's code and versions, so they must come from those.
        if expected not in _verified and fingerprint(component) != expected:
            raise ValueError(
                f"a worker's code or package versions for {component.name} differ from this "
                "command's; install the same on every worker, and do not edit it during a run"
            )
        _verified.add(expected)
    with threadpool_limits(1):
        trials = task.world.trials(task.indices)
        return {
            key: score(method, task.world.scene, trials, task.indices.start)
            for key, method in task.methods.items()
        }

"""What a worker is sent, and what it does with it."""

import threading
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from experiments.engine.fingerprint import fingerprint
from experiments.simulation.components import Component
from experiments.simulation.scoring import Scores, World, score

_verified: set[tuple[str, str]] = set()
# Warning filters and thread limits belong to the process, so a worker's threads take turns.
_TURN = threading.RLock()


@dataclass(frozen=True)
class Task:
    world: World
    indices: range
    methods: dict[str, Component | None]  # by cache key; None is the optimum
    fingerprints: list[tuple[Component, str]]
    run: str  # the same for the tasks of one run


def run_task(task: Task) -> dict[str, Scores]:
    with _TURN, threadpool_limits(1):
        _verify(task)
        trials = task.world.trials(task.indices)
        return {
            key: score(method, task.world.scene, trials, task.indices.start)
            for key, method in task.methods.items()
        }


def _verify(task: Task) -> None:
    """Results are cached under the sender's code and versions, so they must come from those."""
    for component, expected in task.fingerprints:
        if (task.run, expected) not in _verified and fingerprint(component) != expected:
            raise ValueError(
                f"a worker's code or package versions for {component.name} differ from this "
                "program's; install the same on every worker, and restart both after an edit"
            )
        _verified.add((task.run, expected))

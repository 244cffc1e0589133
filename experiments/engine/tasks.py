"""What a worker is sent, and what it does with it."""

import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from threadpoolctl import threadpool_limits

from experiments.engine.fingerprint import edited_since_import, fingerprint
from experiments.simulation import user_modules
from experiments.simulation.components import Component
from experiments.simulation.scoring import World, score

_PROCESS = uuid.uuid4().hex
# The run that this process last worked for, and the fingerprints that it has checked for it.
_verified: dict[str, set[str]] = {}
# Warning filters and thread limits belong to the process, so a worker's threads take turns.
_TURN = threading.RLock()


@dataclass(frozen=True)
class Task:
    world: World
    indices: range
    methods: dict[str, Component | None]  # by cache key; None is the optimum
    fingerprints: list[tuple[Component, str]]
    run: str  # the same for the tasks of one run
    # Other work to do in the place of scoring, such as the check of a user's method.
    work: Callable[[], dict[str, Any]] | None = None
    sender: str = field(default_factory=lambda: _PROCESS)


def run_task(task: Task) -> dict[str, Any]:
    with _TURN, threadpool_limits(1), user_modules.noting_imports():
        _verify(task)
        if task.work:
            return task.work()
        trials = task.world.trials(task.indices)
        return {
            key: score(method, task.world, trials, task.indices.start)
            for key, method in task.methods.items()
        }


def _verify(task: Task) -> None:
    """Results are cached under the sender's code and versions, so they must come from those."""
    if task.sender == _PROCESS:
        return
    if task.run not in _verified:
        _verified.clear()
        user_modules.forget()
    checked = _verified.setdefault(task.run, set())
    for component, expected in task.fingerprints:
        if expected not in checked and (
            edited_since_import() or fingerprint(component) != expected
        ):
            raise ValueError(
                f"a worker's code or package versions for {component.name} differ from this "
                "program's; install the same on every worker, and restart both after an edit"
            )
        checked.add(expected)

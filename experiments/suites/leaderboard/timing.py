"""Each method's time for a trial, on a sample of the leaderboard's."""

import hashlib
import platform
import time

import numpy as np
from threadpoolctl import threadpool_limits

from experiments.engine.cache import may_keep, open_cache
from experiments.engine.fingerprint import fingerprint
from experiments.engine.memory import batch_size
from experiments.engine.settings import Execution, Point
from experiments.simulation.scoring import Scores, score
from experiments.suites.leaderboard.plan import Board

BATCH = 25


def milliseconds(board: Board, execution: Execution) -> dict[str, float]:
    """Processor time on one thread of this process, over one batch of each sweep.

    Times are cached like scores, so that a method which joins later is the only one to run.
    """
    sweeps = [*board.values()]
    points = [sweep.points[index % len(sweep.points)] for index, sweep in enumerate(sweeps)]
    sizes = (batch_size(point.world.scene, execution.memory_gb) for point in points)
    size = min(BATCH, sweeps[0].runs, *sizes)
    keys = {name: _key(name, points, size) for point in points[:1] for name in point.methods}
    cache = open_cache(execution)
    errors = [error for point in points for error in point.world.errors.values()]
    kept = {name for name in keys if may_keep([points[0].methods[name], *errors], execution)}
    times = {
        name: float(entry.sinr_db[0])
        for name, key in keys.items()
        for entry in (cache.read(key) if name in kept else ())
    }
    for name, value in _measure([name for name in keys if name not in times], points, size).items():
        times[name] = value
        if name in kept:
            cache.write(keys[name], Scores(0, np.array([value])))
    return times


def _key(name: str, points: list[Point], size: int) -> str:
    cases = [(point.world, point.methods[name]) for point in points]
    identity = platform.node(), fingerprint(points[0].methods[name]), cases, size
    return f"time-{hashlib.sha256(repr(identity).encode()).hexdigest()[:32]}"


def _measure(names: list[str], points: list[Point], size: int) -> dict[str, float]:
    seconds = dict.fromkeys(names, 0.0)
    with threadpool_limits(1):
        # The first point runs twice: once to load code and fill caches.
        for index, point in enumerate([points[0], *points] if names else []):
            trials = point.world.trials(range(size))
            for name in names:
                # A MATLAB function uses another process's time, so it goes by the clock.
                is_matlab = point.methods[name].is_matlab
                clock = time.perf_counter if is_matlab else time.process_time
                start = clock()
                score(point.methods[name], point.world.scene, trials, 0)
                seconds[name] += clock() - start if index else 0
    return {name: 1000 * total / (size * len(points)) for name, total in seconds.items()}

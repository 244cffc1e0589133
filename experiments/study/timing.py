"""The one timer. The report, the leaderboard and `ppbss bench` all take their times from it."""

import platform
import sys
import time
import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from experiments.engine.memory import batch_size
from experiments.engine.settings import Execution, Point
from experiments.simulation.along_record import training
from experiments.study.memo import remembered

TRIALS, REPEATS = 100, 3
# A pass this long is timed well enough, and is not repeated.
LONG_SECONDS = 2.0
# Windows counts processor time in steps of 16 ms, which is longer than most batches take.
PROCESSOR = time.perf_counter if sys.platform == "win32" else time.process_time


def milliseconds(
    work: Callable[[], object], trials: int, clock: Callable[[], float] = PROCESSOR
) -> float:
    """The time for one of `trials`, on one thread, in the fastest of a few passes of `work`."""
    seconds: list[float] = []
    with threadpool_limits(1):
        # The first pass may load code, so there are always two.
        while len(seconds) < 2 or (len(seconds) < REPEATS and seconds[-1] < LONG_SECONDS):
            start = clock()
            work()
            seconds.append(clock() - start)
    return 1e3 * min(seconds) / trials


def method_time(point: Point, name: str, trials: int = TRIALS) -> tuple[float, int]:
    """The milliseconds that a method takes for a trial's weights, and the trials that failed."""
    method, batch = point.methods[name], point.world.batch(point.world.trials(range(trials)))
    batch = training(method, batch, point.world.scene.window)
    adapter, failures = method.adapter(), {}

    def work() -> None:
        failures.update(adapter.run(batch).errors)

    with warnings.catch_warnings(action="ignore"):  # Scoring the trials has shown them.
        # A user's method may work in another process, whose time only the wall clock sees.
        each = milliseconds(work, trials, PROCESSOR if method.is_built_in else time.perf_counter)
    if (recorded := adapter.recorded_seconds(batch)) is not None:
        each = 1e3 * recorded / trials
    return each if len(failures) < trials else np.nan, len(failures)


def times(point: Point, runs: int, execution: Execution) -> pd.DataFrame:
    """A row for each method at this point. Times are cached for each machine, as scores are."""
    size = min(TRIALS, runs, batch_size(point.world.scene, execution.memory_gb))
    rows = []
    for name in point.methods:
        each, failed = remembered(method_time, (point, name, size), execution, platform.node())
        rows.append((name, each, size, failed))
    return pd.DataFrame(rows, columns=["method", "milliseconds", "runs", "failed"])

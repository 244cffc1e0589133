"""Sharing short pieces of work, such as drawing, among copies of this process."""

import multiprocessing
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Any

import joblib

from experiments.engine.workers import follow_parent

# The calls of the pool that is running. A fork inherits them, so they need no pickling.
_calls: Sequence[Callable[[], Any]] = ()


def results_of(calls: Sequence[Callable[[], Any]], jobs: int) -> Iterator[Any]:
    """Each call's result, in order. Only on Linux is forking safe enough to run them side by side.

    A new process would take longer to load the libraries than the calls take.
    """
    global _calls
    jobs = min(joblib.cpu_count() if jobs == -1 else jobs, len(calls))
    if jobs < 2 or sys.platform != "linux" or multiprocessing.current_process().daemon or _calls:
        yield from (call() for call in calls)
        return
    _calls = calls
    pool = ProcessPoolExecutor(
        jobs, multiprocessing.get_context("fork"), follow_parent, (os.getpid(),)
    )
    try:
        # Python warns of any other thread, but the calls share no lock with ours.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            results = pool.map(_call, range(len(calls)))
        yield from results
    except BrokenExecutor as error:
        raise OSError("a process died while drawing; try jobs=1") from error
    finally:
        pool.shutdown(cancel_futures=True)
        _calls = ()


def _call(index: int) -> Any:
    return _calls[index]()

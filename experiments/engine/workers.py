"""Where batches run: this process or a pool of local ones, through joblib, or a Dask cluster."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import joblib

from experiments.engine.cluster import run_on_cluster
from experiments.engine.interrupts import children_ignore_interrupts
from experiments.engine.settings import Execution
from experiments.engine.tasks import Task, run_task
from ppbss.adapter.matlab import interpreter

Results = Iterator[dict[str, Any]]
# A running cluster's size is not known, as workers may join later.
CLUSTER_WORKERS = 16


def worker_count(execution: Execution) -> int:
    """How many workers to cut a run for."""
    if execution.cluster not in (None, "local"):
        return CLUSTER_WORKERS
    return joblib.cpu_count() if execution.jobs == -1 else execution.jobs


def run_all(tasks: Sequence[Task], execution: Execution) -> AbstractContextManager[Results]:
    """The tasks' results, as they finish. Leaving the block stops the rest."""
    jobs = worker_count(execution)
    if execution.cluster is not None or jobs > 1:
        for task in tasks:
            for component, _ in task.fingerprints:
                component.check_travels()
    if execution.cluster is None:
        return _run_here(tasks, jobs)
    return run_on_cluster(tasks, execution.cluster, jobs)


@contextmanager
def _run_here(tasks: Sequence[Task], jobs: int) -> Iterator[Results]:
    parent = os.getpid(), interpreter.folder_prefix
    with joblib.parallel_config(
        "loky", inner_max_num_threads=1, initializer=_start_worker, initargs=parent
    ):
        parallel = joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1)
        with children_ignore_interrupts():
            results = parallel(map(joblib.delayed(run_task), tasks))
        is_finished = False
        try:
            yield results
            is_finished = True
        except BrokenExecutor as error:
            raise OSError(
                "a worker process died: a method crashes its process, or there is too little "
                "memory for so many jobs"
            ) from error
        finally:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # joblib warns of the calls that it cancels
                results.close()
            if not is_finished:
                interpreter.remove_workers_folders()


def _start_worker(parent: int, folder_prefix: str) -> None:
    interpreter.folder_prefix = folder_prefix
    follow_parent(parent)


def follow_parent(parent: int) -> None:
    """End this worker when its parent is gone, as after kill -9."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()

"""Where batches run: this process, a pool of local ones, or a Dask cluster. All through joblib."""

import logging
import os
import signal
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Any

import joblib

from experiments.engine.settings import Execution

CONNECT_SECONDS = 5
WORKER_SECONDS = 300


@contextmanager
def run_all(calls: Iterable[Any], execution: Execution) -> Iterator[Iterator[Any]]:
    """The results of joblib's delayed calls, as they finish. Leaving the block stops the rest."""
    with _backend(execution) as jobs:
        parallel = joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1)
        with _children_ignore_interrupts():
            results = parallel(calls)
        try:
            yield results
        except BrokenExecutor as error:
            raise OSError(
                "a worker process died, perhaps for lack of memory; try fewer jobs"
            ) from error
        finally:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # joblib warns of the calls that it cancels
                results.close()


@contextmanager
def _backend(execution: Execution) -> Iterator[int]:
    if execution.cluster is None:
        with joblib.parallel_config(
            "loky", inner_max_num_threads=1, initializer=_follow, initargs=(os.getpid(),)
        ):
            yield execution.jobs
        return
    with _client(execution.cluster, execution.jobs), joblib.parallel_config("dask"):
        yield -1


@contextmanager
def _client(address: str, jobs: int) -> Iterator[None]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError(
            "cluster needs Dask: install ppbss with its extra, as in pip install '.[dask]'"
        ) from None
    if address == "local":
        with _children_ignore_interrupts():
            client = Client(
                n_workers=joblib.effective_n_jobs(jobs),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
            )
    else:
        try:
            client = Client(address, timeout=CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise ValueError(
                f"cannot reach a Dask scheduler at {address} within {CONNECT_SECONDS} s; "
                "cluster must be local, or a running scheduler's tcp://HOST:PORT"
            ) from error
    with client:
        try:
            if not client.nthreads():
                warnings.warn(f"waiting for a worker to join {address}", stacklevel=1)
                client.wait_for_workers(1, timeout=WORKER_SECONDS)
            yield
        except KilledWorker as error:
            raise OSError("one batch killed several Dask workers; check their memory") from error


@contextmanager
def _children_ignore_interrupts() -> Iterator[None]:
    """Ctrl-C reaches every process in the terminal. Only this one should act, and stop the rest."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _follow(parent: int) -> None:
    """End this worker when its parent is gone, as after kill -9."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()

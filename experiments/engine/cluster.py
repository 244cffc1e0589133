"""Batches on a Dask cluster, as its own futures."""

import logging
import os
import pickle
import sys
import time
import uuid
import warnings
from asyncio import CancelledError
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib.machinery import ModuleSpec
from typing import Any

from experiments.engine.interrupts import children_ignore_interrupts
from experiments.engine.tasks import Task, run_task
from experiments.simulation.scoring import Scores
from ppbss.adapter.faults import describe

CONNECT_SECONDS = 5
FIRST_WORKER_SECONDS = 300
# How long the scheduler may be silent, or be without workers once it has had some.
PATIENCE_SECONDS = 30
CHECK_SECONDS = 1.0
POLL_SECONDS = 0.01
# Batches are handed out a few at a time, so that a worker that joins late finds some.
BATCHES_PER_WORKER = 4
KEPT = "any cached batches are kept"


@contextmanager
def run_on_cluster(
    tasks: Sequence[Task], address: str, jobs: int
) -> Iterator[Iterator[dict[str, Scores]]]:
    try:
        import distributed
    except ImportError:
        raise ValueError(
            "cluster needs Dask: install ppbss with its extra, as in pip install '.[dask]'"
        ) from None
    with ExitStack() as stack:
        stack.enter_context(_quiet_logs())
        where = stack.enter_context(_local_cluster(jobs)) if address == "local" else address
        try:
            client = distributed.Client(where, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ValueError(
                f"cannot reach a Dask scheduler at {address} within {CONNECT_SECONDS} s; "
                "cluster must be local, or a running scheduler's tcp://HOST:PORT"
            ) from error
        try:
            yield _results(client, tasks, _Watch(client, address))
        finally:
            with suppress(OSError):  # A lost scheduler does not answer.
                client.close(timeout=CONNECT_SECONDS)


class _Call:
    """Unpickling this runs a task.

    Dask is given only `pickle.loads` and bytes. So the scheduler needs no ppbss, and on a worker
    without it the import fails inside the task, where Dask reports it.
    """

    def __init__(self, task: Task) -> None:
        self.task = task

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_and_pickle, (self.task,)


def _run_and_pickle(task: Task) -> bytes:
    return pickle.dumps(run_task(task))


class _Watch:
    """Counts the workers, and raises OSError once the cluster cannot finish the run."""

    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self.count, self.has_had_workers = 0, False
        self.checked, self.staffed = -float("inf"), time.monotonic()

    def workers(self) -> int:
        if time.monotonic() - self.checked > CHECK_SECONDS:
            self._check()
        return self.count

    def _check(self) -> None:
        try:
            threads = self.client.nthreads(callback_timeout=PATIENCE_SECONDS)
        except Exception as error:
            raise self.lost() from error
        is_first, self.checked, self.count = self.checked < 0, time.monotonic(), len(threads)
        waited = self.checked - self.staffed
        if self.count:
            self.staffed, self.has_had_workers = self.checked, True
        elif is_first:
            warnings.warn(f"waiting for a worker to join {self.address}", stacklevel=1)
        elif self.has_had_workers and waited > PATIENCE_SECONDS:
            raise OSError(
                f"every Dask worker has died or left, and none has joined in {PATIENCE_SECONDS} s; "
                f"a method may be killing them, or they lack memory; {KEPT}"
            )
        elif waited > FIRST_WORKER_SECONDS:
            raise OSError(f"no worker has joined {self.address} in {FIRST_WORKER_SECONDS} s")

    def lost(self) -> OSError:
        return OSError(f"lost the Dask scheduler at {self.address}; {KEPT}")


def _results(client: Any, tasks: Sequence[Task], watch: _Watch) -> Iterator[dict[str, Scores]]:
    waiting = list(reversed(tasks))
    running: set[Any] = set()
    while waiting or running:
        room = BATCHES_PER_WORKER * watch.workers()
        while waiting and len(running) < room:
            call = pickle.dumps(_Call(waiting.pop()))
            try:
                running.add(client.submit(pickle.loads, call, key=f"ppbss-{uuid.uuid4().hex}"))
            except Exception as error:
                raise watch.lost() from error
        done = [future for future in running if future.done()]
        # The good ones first, so that they are kept.
        for future in sorted(done, key=lambda future: future.status != "finished"):
            if (result := _result(future, watch)) is not None:
                running.remove(future)
                yield result
        if not done:
            time.sleep(POLL_SECONDS)


def _result(future: Any, watch: _Watch) -> dict[str, Scores] | None:
    """None if its worker has died since, so that it is being computed again."""
    from distributed import KilledWorker

    try:
        return dict(pickle.loads(future.result(timeout=CONNECT_SECONDS)))
    except KilledWorker as error:
        raise OSError(
            "one batch killed several Dask workers: a method crashes its process, or they lack "
            f"memory; {KEPT}"
        ) from error
    except (ImportError, AttributeError) as error:
        raise ValueError(
            f"a Dask worker cannot run ppbss ({describe(error)}); install the same on every worker"
        ) from error
    except (Exception, CancelledError) as error:
        if future.status == "error":
            raise
        if future.status == "cancelled":
            raise watch.lost() from error
        return None


@contextmanager
def _local_cluster(jobs: int) -> Iterator[Any]:
    from distributed import LocalCluster

    main, environment = sys.modules["__main__"], dict(os.environ)
    spec = getattr(main, "__spec__", None)
    # Under this name, a new worker does not run the user's script again.
    main.__spec__ = ModuleSpec("__main__", None)
    try:
        with children_ignore_interrupts():
            cluster = LocalCluster(
                n_workers=jobs,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.CRITICAL,
            )
        with cluster:
            yield cluster
    finally:
        main.__spec__ = spec
        # Dask sets its workers' variables in this process.
        for name in set(os.environ) - set(environment):
            del os.environ[name]
        os.environ.update(environment)


@contextmanager
def _quiet_logs() -> Iterator[None]:
    """Dask logs a traceback for each fault that we report in a line."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)

"""Interruptions, shared caches and clusters, with real processes on this machine."""

import os
import signal
import socket
import sys
from pathlib import Path

import psutil
import pytest
from support import contents, start, wait_until

# Delay-and-sum that dawdles while a file exists, so that there is time to interfere.
SLOW = """
import os, time
from threadpoolctl import threadpool_info

class Slow:
    def weights(self, x, array, look):
        assert all(pool["num_threads"] == 1 for pool in threadpool_info()[:1])
        if os.path.exists({flag!r}):
            time.sleep(0.1)
        return array.steering(look)
"""
SWEEP = [
    "sweep",
    "solver=dual",
    "runs=40",
    "sweep.values=[0,10,20]",
    "methods=[ppbss,sv]",
    "+method.slow._target_=slow.py:Slow",
]


@pytest.fixture
def reference(ppbss):
    flag = Path("dawdle").resolve()
    Path("slow.py").write_text(SLOW.format(flag=str(flag)))
    status, _, errors = ppbss(*SWEEP, "jobs=1", "cache=false", "out=reference")
    assert status == 0 and "failed" not in errors
    flag.touch()
    return contents("reference")


def cached():
    return any(Path(".ppbss-cache").rglob("*.json"))


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("how", ["ctrl-c", "kill -9"])
def test_an_interrupted_sweep_leaves_nothing_and_resumes(ppbss, reference, how):
    words = [*SWEEP, "jobs=2", "out=a"]
    command = start(words, ".")
    wait_until(cached)
    workers = psutil.Process(command.pid).children(recursive=True)
    if how == "ctrl-c":
        os.killpg(command.pid, signal.SIGINT)
    else:
        command.kill()
    errors = command.communicate(timeout=60)[1]
    wait_until(lambda: not any(map(is_running, workers)), 30)
    assert len(workers) >= 2 and not Path("a").exists()
    if how == "ctrl-c":
        assert command.returncode == 130 and "Traceback" not in errors
        assert not list(Path().rglob("*.partial"))

    Path("dawdle").unlink()
    assert "results are in the cache" in ppbss(*words)[2]
    assert contents("a") == reference


def test_two_sweeps_share_a_cache_at_once(reference):
    Path("dawdle").unlink()
    commands = [start([*SWEEP, "jobs=1", f"out={name}"], ".") for name in "ab"]
    assert not any("warning" in command.communicate(timeout=120)[1] for command in commands)
    assert contents("a") == contents("b") == reference


def test_a_cluster_that_loses_a_worker_gives_the_same_numbers(reference):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        command = start([*SWEEP, f"cluster={cluster.scheduler_address}", "out=a"], ".")
        wait_until(cached)
        busy = cluster.scheduler.workers
        victim = cluster.workers[0]
        wait_until(lambda: busy[victim.worker_address].processing)
        os.kill(victim.pid, signal.SIGKILL)
        Path("dawdle").unlink()
        errors = command.communicate(timeout=120)[1]
    assert command.returncode == 0, errors
    assert contents("a") == reference


def test_an_unreachable_scheduler_gets_one_line(tmp_path):
    # A port that this test holds, and on which nothing listens.
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        command = start(["sweep", f"cluster={address}"], tmp_path)
        errors = command.communicate(timeout=60)[1]
    assert (command.returncode, errors.count("\n")) == (2, 1)
    assert f"cannot reach a Dask scheduler at {address}" in errors
    assert not list(tmp_path.rglob("*_snr"))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
def test_a_methods_own_pool_ends_quietly(tmp_path):
    (tmp_path / "m.py").write_text(
        "import multiprocessing, time\n"
        "def f(a):\n"
        "    with multiprocessing.get_context('fork').Pool(1) as pool:\n"
        "        pool.apply(time.sleep, [0])\n"
        "    return a\n"
    )
    words = ["sweep", "--method=m.py:f", "methods=[das]", "sweep.values=[0]", "runs=2", "jobs=1"]
    command = start(words, tmp_path)
    assert "Traceback" not in command.communicate()[1] and command.returncode == 0

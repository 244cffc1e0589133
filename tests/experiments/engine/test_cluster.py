"""Dask clusters that grow, break and vanish, all on the loopback address."""

import subprocess
import sys
import threading
from pathlib import Path

import pytest
from distributed import LocalCluster
from support import ENVIRONMENT, start, wait_until

from experiments import load
from experiments.engine import cluster as clusters

pytestmark = pytest.mark.usefixtures("no_pictures")
METHODS = """
import os, time, warnings
from pathlib import Path
from distributed import get_worker

class Signs:
    def weights(self, x, array, look):
        Path(f"worker-{get_worker().name}").touch()
        time.sleep(0.02 if len([*Path().glob("worker-*")]) < 2 else 0)
        return array.steering(look)

class Says:
    def __init__(self, word): self.word = word
    def weights(self, x, array, look):
        time.sleep(0.002)
        warnings.warn(self.word)
        return array.steering(look)

class Kills:
    def weights(self, x, array, look):
        Path(f"process-{os.getpid()}").touch()
        if abs(x).max() > 1000:
            time.sleep(0.5)
            os._exit(1)
        return array.steering(look)
"""
SWEEP = ["sweep", "methods=[]", "out=a"]
LONG = [*SWEEP, "+method.signs._target_=methods.py:Signs", "runs=20"]


@pytest.fixture(autouse=True)
def methods(ppbss):
    Path("methods.py").write_text(METHODS)


def threads(workers, each=1):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=each,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )


def once_begun(action):
    def wait():
        wait_until(lambda: any(Path(".ppbss-cache").rglob("*.json")))
        action()

    thread = threading.Thread(target=wait)
    thread.start()
    return thread


def last_line(errors):
    assert "Traceback" not in errors and errors.count("ppbss: error") == 1
    return errors.splitlines()[-1]


def test_a_worker_that_joins_late_is_used(ppbss):
    with threads(1) as cluster:
        joining = once_begun(lambda: cluster.scale(2))
        assert ppbss(*LONG, f"cluster={cluster.scheduler_address}")[0] == 0
        joining.join()
    assert len([*Path().glob("worker-*")]) == 2 and not load("a").curves["failed"].any()


def test_warnings_stay_with_their_method_on_a_worker_with_threads(ppbss):
    says = [f"+method.{word}={{_target_:'methods.py:Says',word:{word}}}" for word in "ab"]
    with threads(1, each=4) as cluster:
        errors = ppbss(*SWEEP, *says, "runs=10", f"cluster={cluster.scheduler_address}")[2]
    warned = [line for line in errors.splitlines() if "warning" in line]
    assert warned == ["ppbss: warning: a: a", "ppbss: warning: b: b"]


def test_a_method_that_kills_a_local_clusters_only_worker(monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    words = "+method.kills._target_=methods.py:Kills", "sweep.values=[0,100]", "runs=2"
    command = start([*SWEEP, *words, "cluster=local", "jobs=1"], ".")
    errors = command.communicate(timeout=120)[1]
    assert command.returncode == 2 and "killed several Dask workers" in last_line(errors)
    assert any(Path(".ppbss-cache").rglob("*.json"))
    assert any(Path().glob("process-*")) and not Path(f"process-{command.pid}").exists()


def test_a_worker_without_ppbss(ppbss):
    code = "import sys; sys.modules['experiments'] = None; import distributed.cli.dask_worker as w"
    flags = "--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"
    with threads(0) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-c", f"{code}; w.main()", address, *flags]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as worker:
            try:
                status, _, errors = ppbss(*LONG, f"cluster={address}")
            finally:
                worker.kill()
    assert status == 2 and "worker cannot run ppbss" in last_line(errors)


@pytest.mark.parametrize(
    ("loss", "cause"), [("close", "lost the Dask scheduler"), ("empty", "every Dask worker")]
)
def test_a_cluster_that_goes_away(ppbss, monkeypatch, loss, cause):
    monkeypatch.setattr(clusters, "PATIENCE_SECONDS", 3)
    with threads(1) as cluster:
        losing = once_begun(cluster.close if loss == "close" else lambda: cluster.scale(0))
        status, _, errors = ppbss(*LONG, f"cluster={cluster.scheduler_address}")
        losing.join()
    assert status == 2 and cause in last_line(errors)

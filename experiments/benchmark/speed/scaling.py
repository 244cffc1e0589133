"""Whole sweeps through the real command: more runs, more jobs, and large scenes."""

import math
import os
import subprocess
import sys
import tempfile
import time

import pandas as pd

COMMAND = [sys.executable, "-m", "experiments"]
CASES = {
    "1,000 runs": "jobs=1 runs=1000",
    "10,000 runs": "jobs=1 runs=10000",
    "10,000 runs, two jobs": "jobs=2 runs=10000",
    "L = 120": "jobs=1 scene.sensors=120 scene.snapshots=240 sweep.values=[20]",
    "K = 100,000": "jobs=1 scene.snapshots=100000 sweep.values=[20]",
}


def measure() -> tuple[pd.DataFrame, list[str]]:
    rows = [(case, overrides, *_sweep(overrides.split())) for case, overrides in CASES.items()]
    (*_, short, small), (*_, long, large), (*_, shared, _) = rows[:3]
    memory = f"in {large / small:.2f} times the memory"
    if math.isnan(large):
        memory = "and this system does not report their memory"
    notes = [
        f"Ten times the runs take {long / short:.2f} times as long, {memory}.",
        f"Two jobs are {long / shared:.2f} times as fast as one.",
    ]
    return pd.DataFrame(rows, columns=["case", "overrides", "seconds", "peak_mb"]), notes


def _sweep(overrides: list[str]) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        return run_program([*COMMAND, "sweep", "solver=dual", "cache=false", *overrides], folder)


def run_program(words: list[str], folder: str) -> tuple[float, float]:
    """Seconds from start to exit, and the peak memory of the largest process in MB."""
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    with subprocess.Popen(words, cwd=folder, stdout=quiet, stderr=quiet) as process:
        status, peak_mb = _wait(process)
    if status:
        raise OSError(f"this command failed: {' '.join(words)}")
    return time.perf_counter() - start, peak_mb


def _wait(process: subprocess.Popen[bytes]) -> tuple[int, float]:
    """The exit status, and the peak memory in MB: NaN on Windows, which has no `wait4`."""
    if not hasattr(os, "wait4"):
        return process.wait(), math.nan
    _, status, usage = os.wait4(process.pid, 0)
    return status, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6

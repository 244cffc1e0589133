"""The speed benchmark's workings. No time is tested."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from support import CONVEX, point, sinr_db

from experiments.benchmark.speed import scaling, speed, whole_problems


def test_the_whole_problems_have_the_reduced_ones_solutions():
    at = point(f"methods=[{','.join(CONVEX)}]", "solver=cvxpy", snr_db=30)
    trials = at.world.trials(range(3))
    reduced = [sinr_db(at, name, trials) for name in CONVEX]
    with whole_problems.in_place():
        whole = [sinr_db(at, name, trials) for name in CONVEX]
    assert_allclose(whole, reduced, atol=0.01)
    assert not np.array_equal(whole, reduced)


def test_bench_prints_and_saves_a_row_for_each_method(ppbss, monkeypatch, tmp_path):
    for name in ("SLOW_TRIALS", "TRIALS", "ROUNDS"):
        monkeypatch.setattr(speed, name, 1)
    status, out, _ = ppbss("bench", "speed", "out=here")
    table = pd.read_csv(tmp_path / "here/speed.csv", index_col="method")
    assert status == 0 and (tmp_path / "here/speed.md").read_text() in out
    assert set(table.index) == {*speed.blind_method_names(), "all seven"} and (table > 0).all(
        axis=None
    )


def test_a_command_is_waited_for_on_a_system_without_wait4(monkeypatch):
    monkeypatch.delattr(os, "wait4", raising=False)
    with subprocess.Popen([sys.executable, "-c", "raise SystemExit(3)"]) as process:
        status, peak_mb = scaling._wait(process)
    assert status == 3 and np.isnan(peak_mb)

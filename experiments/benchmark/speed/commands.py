"""Whole commands on every core, beside the floor: loading our libraries and drawing one figure."""

import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd

from experiments.benchmark.speed.scaling import COMMAND, run_program

FLOOR = """
import hydra, pandas, pyarrow.parquet, scipy.special
from matplotlib.figure import Figure
figure = Figure(layout="constrained")
figure.subplots().plot([0, 1])
figure.savefig("floor.png")
figure.savefig("floor.pdf")
"""
MATLAB = "function w = mine(R, a)\nw = (R + 10 * min(eig(R)) * eye(numel(a))) \\ a;\nend\n"
CASES = ["sweep", "report", "report tune=true", "report --method Proposed=mine.m"]
ROUNDS = 3


def measure() -> tuple[pd.DataFrame, list[str]]:
    rows = []
    for case in CASES:
        if case.endswith(".m") and not shutil.which("octave-cli"):
            continue
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "mine.m").write_text(MATLAB)
            cold, peak_mb = run_program([*COMMAND, *case.split()], folder)
            programs = [*COMMAND, *case.split()], [sys.executable, "-c", FLOOR]
            # In turns, so that both meet the same load.
            rounds = [[run_program(words, folder)[0] for words in programs] for _ in range(ROUNDS)]
        cached, floor = map(min, zip(*rounds, strict=True))
        rows.append((f"ppbss {case}", cold, cached, floor, cached / floor, peak_mb))
    columns = ["command", "cold_s", "cached_s", "floor_s", "cached_over_floor", "peak_mb"]
    note = f"Tuning makes a cold report take {rows[2][1] / rows[1][1]:.2f} times as long."
    return pd.DataFrame(rows, columns=columns), [note]

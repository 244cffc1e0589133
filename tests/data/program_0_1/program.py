"""Uses what version 0.1 offered, and prints a label and a number on each line."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np

import baselines
from ppbss import PPBSS, LinearArray, read_recording

overrides = """
    --config-dir conf scenario=wavefront scenario.applies_to=soi sweep=snapshots sweep.values=[30]
    methods=[ppbss,sv,loaded] method.ppbss.window_deg=4 +method.auto._target_=mine.Taper
    scene.interferers=[-25,40,60] scene.inr_db=[20,30,25] scene.unit_norm=false scene.snr_db=0
    solver=dual average=db runs=3 seed=2 jobs=1 cache=false hydra.run.dir=result
"""
command = [sys.executable, "-m", "experiments", "sweep", *overrides.split()]
subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
assert Path("result/wavefront_snapshots.png").exists()
for row in csv.DictReader(Path("result/curves.csv").read_text().splitlines()):
    print(row["method"], row["sinr_db"])

array = LinearArray.uniform(8, spacing=0.5)
rng = np.random.default_rng(0)
sources = rng.normal(size=(3, 200)).view(complex) * [[3], [30], [30]]
np.save("x.npy", array.steering([2, 30, 50]).T @ sources + rng.normal(size=(8, 200)).view(complex))
x = read_recording("x.npy")
methods = [PPBSS(), baselines.SV(solver="dual"), baselines.WorstCase(radius=0.5, solver="dual")]
for method in [*methods, baselines.MEPS(), baselines.SUB(share=0.7), baselines.SMI()]:
    y = method.weights(x, array, look=0.0).conj() @ x
    print(type(method).__name__, 10 * np.log10(np.mean(abs(y) ** 2)))
print("sectors", np.sum(PPBSS().steps(x, array, look=0.0).sectors))

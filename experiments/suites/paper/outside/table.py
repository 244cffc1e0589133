"""Each outside point beside ours. The scenes are the sources' own, whatever the config says."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from baselines import MEPS, SMI
from baselines.solvers import Solver
from experiments.engine.settings import Sweep
from experiments.results.statistics import mean_db
from experiments.simulation.scene import Scene, simulate
from experiments.suites.paper.outside import elnashar, elnashar_spss

COLUMNS = ["source", "curve", "x", "theirs_db", "ours_db"]
Row = tuple[str, str, float, float, float]


def outside(sweep: Sweep, spec: dict[str, Any]) -> pd.DataFrame:
    seed = sweep.points[0].world.seed
    solver = sweep.config["solver"]
    rows = [*_elnashar(solver), *_elnashar_spss(solver), *_van_trees(seed), *_meps(seed)]
    return pd.DataFrame(rows, columns=COLUMNS)


def _elnashar(solver: Solver) -> Iterator[Row]:
    points = _read("elnashar").groupby(["figure", "first_seed"], sort=False)
    for _, rows in points:
        figure, noise_db, look, seed = rows.iloc[0][
            ["figure", "noise_db", "look_deg", "first_seed"]
        ]
        ours = elnashar.mean_sinr_db(elnashar.SETTINGS[figure], noise_db, look, seed, solver)
        x = look if figure == "1.16" else noise_db
        for method, theirs in zip(rows["method"], rows["sinr_db"], strict=True):
            yield f"elnashar_{figure}", method, x, theirs, ours[method]


def _elnashar_spss(solver: Solver) -> Iterator[Row]:
    for sensors, look, spss_db, worst_case_db in _read("elnashar_spss").itertuples(index=False):
        ours = elnashar_spss.mean_sinr_db(sensors, look, solver)
        for method, theirs in (("spss", spss_db), ("worst_case", worst_case_db)):
            yield f"elnashar_4.2_L{sensors}", method, look, theirs, ours[method]


def _van_trees(seed: int) -> Iterator[Row]:
    interferers = np.degrees(np.arcsin([0.29, 0.45])).tolist()
    for snr_db, snapshots, theirs in _read("van_trees").itertuples(index=False):
        powers = {"snr_db": snr_db, "inr_db": 20, "unit_norm": False}
        scene = Scene(sensors=10, snapshots=snapshots, interferers=interferers, **powers)
        # In parts, since all 400 runs of the longest point would take several hundred MB.
        sinr_db = []
        for first in range(0, 400, 100):
            trials = simulate(scene, {}, seed, range(first, first + 100))
            sinr_db.append(trials.sinr_db(SMI().weights(trials.x, scene.array, scene.look)))
        ours = mean_db(np.concatenate(sinr_db)).value
        yield "van_trees", f"SNR {snr_db} dB", snapshots, theirs, ours


def _meps(seed: int) -> Iterator[Row]:
    method = MEPS(sector_deg=6, signal_points=14)
    for snr_db, optimal_db, meps_db in _read("meps").itertuples(index=False):
        scene = Scene(
            sensors=20, snapshots=30, snr_db=snr_db, look=10, interferers=(-50, 30), unit_norm=False
        )
        trials = simulate(scene, {}, seed, range(100))
        ours = trials.sinr_db(method.weights(trials.x, scene.array, scene.look))
        yield "meps", "optimal", snr_db, optimal_db, mean_db(trials.optimal_db()).value
        yield "meps", "meps", snr_db, meps_db, mean_db(ours).value


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name(f"{name}.csv"), dtype={"figure": str})

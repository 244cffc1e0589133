"""Each outside point beside ours. The scenes are the sources' own, whatever the config says."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from baselines.solvers import Solver
from experiments.engine.settings import Sweep
from experiments.results.statistics import earned, mean_db
from experiments.simulation.scoring import OPTIMAL
from experiments.study.outcomes import Outcome, score_overrides
from experiments.suites.paper.outside import elnashar, elnashar_spss, sv

COLUMNS = ["source", "curve", "x", "theirs_db", "ours_db"]
Row = tuple[str, str, float, float, float]


def outside(sweep: Sweep, spec: dict[str, Any]) -> pd.DataFrame:
    """A row for each point. Only SV's points have a `tolerance_db` of their own."""
    seed = sweep.points[0].world.seed
    solver = sweep.config["solver"]
    rows = [*_elnashar(solver), *_elnashar_spss(solver), *_van_trees(seed), *_meps(seed)]
    figures = [sv_figure(figure, f"seed={seed}") for figure in sv.ERRORS]
    return pd.concat([pd.DataFrame(rows, columns=COLUMNS), *figures], ignore_index=True)


def sv_figure(figure: str, *overrides: str) -> pd.DataFrame:
    """The rows of one figure by SV's authors, where `overrides` change our side alone."""
    points = _read("sv").set_index("figure").loc[[figure]]
    outcome = sv.run_figure(figure, points["x"].unique().tolist(), *overrides)
    rows = []
    for method, x, theirs in points.itertuples(index=False):
        ours, tolerance = _mean_db(outcome, x, method), sv.tolerance_db(outcome.values(x, method))
        rows.append((f"sv_{figure}", method, x, theirs, ours, tolerance))
    return pd.DataFrame(rows, columns=[*COLUMNS, "tolerance_db"])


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
    scene = "scene.sensors=10", f"scene.interferers={interferers}", "scene.inr_db=20"
    for snr_db, points in _read("van_trees").groupby("snr_db", sort=False):
        axis = "sweep=snapshots", f"sweep.values={points['snapshots'].tolist()}"
        outcome = _run(seed, *scene, *axis, f"scene.snr_db={snr_db}", "methods=[smi]", "runs=400")
        for _, count, theirs in points.itertuples(index=False):
            yield "van_trees", f"SNR {snr_db} dB", count, theirs, _mean_db(outcome, count, "smi")


def _meps(seed: int) -> Iterator[Row]:
    points = _read("meps")
    scene = "scene.sensors=20", "scene.snapshots=30", "scene.look=10", "scene.interferers=[-50,30]"
    method = "methods=[meps]", "scene.sector_deg=6", "method.meps.signal_points=14"
    outcome = _run(seed, *scene, *method, f"sweep.values={points['snr_db'].tolist()}", "runs=100")
    for snr_db, optimal_db, meps_db in points.itertuples(index=False):
        yield "meps", OPTIMAL, snr_db, optimal_db, _mean_db(outcome, snr_db, OPTIMAL)
        yield "meps", "meps", snr_db, meps_db, _mean_db(outcome, snr_db, "meps")


def _run(seed: int, *overrides: str) -> Outcome:
    """A sweep with no errors, and with powers for each sensor."""
    return score_overrides(["scenario=none", "scene.unit_norm=false", f"seed={seed}", *overrides])


def _mean_db(outcome: Outcome, x: float, method: str) -> float:
    return mean_db(earned(outcome.values(x, method), "linear")).value


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name(f"{name}.csv"), dtype={"figure": str})

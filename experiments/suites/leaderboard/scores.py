"""The loss in each cell, and the ranking over all of them."""

from collections import defaultdict

import numpy as np
import pandas as pd

from experiments.engine import runner
from experiments.engine.settings import Execution
from experiments.results.folders import report_failures
from experiments.results.statistics import Estimate, difference_db, mean
from experiments.simulation.scoring import OPTIMAL
from experiments.suites.leaderboard.plan import Board
from ppbss.types import Real

# A cell's loss is over the trials that gave weights, so failing on the hard ones must not pay.
MOST_FAILED = 0.1
CELL = ["scenario", "waveform", "snr_db"]


def compute(board: Board, execution: Execution) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each method and cell, and a row for each method, the best first."""
    rows = []
    influence: dict[str, Real] = defaultdict(lambda: np.zeros(1))
    tables = runner.run([*board.values()], execution)
    for (place, sweep), trials in zip(board.items(), tables, strict=True):
        report_failures(", ".join(place), trials)
        groups = trials.groupby(["x", "method"], observed=True)["sinr_db"]
        sinr_db = {key: values.to_numpy() for key, values in groups}
        for point in sweep.points:
            for method in point.methods:
                pair = sinr_db[point.x, OPTIMAL], sinr_db[point.x, method]
                loss = difference_db(*pair, sweep.average)
                rows.append((method, *place, point.x, *loss, sweep.runs, np.isnan(pair[1]).sum()))
                influence[method] = influence[method] + _influence(*pair, sweep.average)
    columns = ["method", *CELL, "loss_db", "ci_low_db", "ci_high_db", "runs", "failed"]
    cells = pd.DataFrame(rows, columns=columns)
    return cells, _ranking(cells, influence)


def _influence(optimal_db: Real, sinr_db: Real, average: str) -> Real:
    """Each trial's effect on a cell's loss, by the jackknife, for a sum over the cells.

    Cells share their trials' waveforms and noise, so their intervals cannot be combined instead.
    """
    good = np.isfinite(sinr_db)
    effects = np.zeros(good.size)
    if (count := good.sum()) > 1:
        both = np.array([optimal_db[good], sinr_db[good]])
        values = both if average == "db" else 10 ** (both / 10)
        without = (values.sum(axis=1, keepdims=True) - values) / (count - 1)
        levels = without if average == "db" else 10 * np.log10(np.maximum(without, 1e-30))
        losses = levels[0] - levels[1]
        effects[good] = (good.size - 1) * (losses.mean() - losses)
    return effects


def _ranking(cells: pd.DataFrame, influence: dict[str, Real]) -> pd.DataFrame:
    rows = []
    for method, own in cells.groupby("method", sort=False):
        overall = worst = Estimate(np.nan, np.nan, np.nan)
        place = [None] * len(CELL)
        if (own["failed"] <= MOST_FAILED * own["runs"]).all():
            overall = mean(own["loss_db"].mean() + influence[str(method)] / len(own))
            cell = own.iloc[own["loss_db"].argmax()]
            worst, place = Estimate(*cell["loss_db":"ci_high_db"]), [*cell[CELL]]
        rows.append((method, *overall, *worst, *place, own["failed"].sum()))
    levels = [f"{kind}_{n}_db" for kind in ("mean", "worst") for n in ("loss", "ci_low", "ci_high")]
    columns = ["method", *levels, *(f"worst_{name}" for name in CELL), "failed"]
    table = pd.DataFrame(rows, columns=columns)
    for position, kind in enumerate(("mean", "worst"), start=1):
        # Two solvers of one problem tie.
        ranks = table[f"{kind}_loss_db"].round(3).rank(method="min")
        table.insert(position, f"{kind}_rank", ranks.astype("Int64"))
    return table.sort_values("mean_rank", kind="stable", ignore_index=True)

"""The loss in each cell, and the ranking over all of them."""

from collections import defaultdict

import numpy as np
import pandas as pd

from experiments.engine.settings import Execution
from experiments.results.statistics import INTERVAL, Estimate, earned, mean
from experiments.simulation.scoring import OPTIMAL
from experiments.study.outcomes import run
from experiments.suites.leaderboard.plan import Board
from ppbss.types import Real

CELL = ["scenario", "waveform", "snr_db"]


def compute(board: Board, execution: Execution) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each method and cell, and a row for each method, the best first."""
    tables = []
    influence: dict[str, Real] = defaultdict(lambda: np.zeros(1))
    for (scenario, waveform), outcome in run(board, execution):
        tables.append(outcome.losses().assign(scenario=scenario, waveform=waveform))
        for x, method in zip(tables[-1]["x"], tables[-1]["method"], strict=True):
            pair = outcome.values(x, OPTIMAL), outcome.values(x, method)
            influence[method] = influence[method] + _influence(*pair, outcome.sweep.average)
    cells = pd.concat(tables, ignore_index=True).rename(columns={"x": "snr_db"})
    cells = cells[["method", *CELL, "loss_db", *INTERVAL]]
    return cells, _ranking(cells, influence)


def _influence(optimal_db: Real, sinr_db: Real, average: str) -> Real:
    """Each trial's effect on a cell's loss, by the jackknife, for a sum over the cells.

    Cells share their trials' waveforms and noise, so their intervals cannot be combined instead.
    """
    both = np.array([optimal_db, earned(sinr_db, average)])
    values = both if average == "db" else 10 ** (both / 10)
    without = (values.sum(axis=1, keepdims=True) - values) / (sinr_db.size - 1)
    levels = without if average == "db" else 10 * np.log10(np.maximum(without, 1e-30))
    losses = levels[0] - levels[1]
    return (sinr_db.size - 1) * (losses.mean() - losses)


def _ranking(cells: pd.DataFrame, influence: dict[str, Real]) -> pd.DataFrame:
    rows = []
    for method, own in cells.groupby("method", sort=False):
        overall = worst = Estimate(np.nan, np.nan, np.nan)
        place = [None] * len(CELL)
        if own["loss_db"].notna().all():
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

"""The second board: every method in every named scene, under four scenarios."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from experiments.config.composer import Composer
from experiments.config.overrides import Change
from experiments.engine.settings import Execution
from experiments.simulation.scoring import OPTIMAL
from experiments.study.outcomes import run
from experiments.suites.leaderboard.oracle_options import drop_oracle_options
from experiments.suites.leaderboard.plan import Board, read

SCENES = ("paper", "classic", "small", "long", "near", "ring", "sparse")
SCENARIOS = ("none", "pointing", "repeater", "impulsive")
RUNS = 30
LARGE_LOSS_DB = 10
SHARE = "share_over_10_db"
CELL = ["scene", "scenario", "snr_db"]
COLUMNS = ["method", *CELL, "loss_db", "ci_low_db", "ci_high_db", SHARE, "runs", "failed"]


def plan(composer: Composer, overrides: Sequence[str]) -> Board:
    """A sweep over SNR for each scene and scenario. The overrides that choose scenarios are the
    first board's."""
    study = read(composer, overrides)
    # A user who describes one scene gets the first board alone, unless `scenes` asks for more.
    usual = [] if study.shaping("scene") else [*SCENES, *composer.options("scene")]
    shared = study.without("scenario")
    shared = replace(shared, changes=[change for change in shared.changes if change.key != "scene"])
    return {
        (scene, scenario): shared.sweep(
            [Change("scene", scene), f"scenario={scenario}", f"runs={RUNS}"],
            adjust=drop_oracle_options,
        )
        for scene in dict.fromkeys(study.lists.get("scenes", usual))
        for scenario in SCENARIOS
    }


def record(board: Board) -> dict[str, Any]:
    """The runs, and each scene's settings with its scenarios' errors, to be saved."""
    described: dict[str, Any] = {}
    for (scene, scenario), sweep in board.items():
        own = {key: value for key, value in sweep.config["scene"].items() if key != "snr_db"}
        entry = described.setdefault(scene, own | {"scenarios": {}})
        entry["scenarios"][scenario] = sweep.config["scenario"]["errors"]
    return {"runs": next(iter(board.values())).runs, "scenes": described}


def compute(board: Board, execution: Execution) -> pd.DataFrame:
    """A row for each method and cell.

    A failed trial counts as a large loss. If a method fails on all of a scene's trials, it has no
    numbers there, and `cannot_run` has the reason.
    """
    outcomes, tables = dict(run(board, execution, quiet=True)), []
    for (scene, scenario), outcome in outcomes.items():
        reasons = _cannot_run([own.trials for place, own in outcomes.items() if place[0] == scene])
        outcome.report_failures(f"{scene}, {scenario}", leave_out=reasons)
        cells = outcome.losses().assign(scene=scene, scenario=scenario)
        cells[SHARE] = [
            np.mean(~(outcome.values(x, OPTIMAL) - outcome.values(x, method) <= LARGE_LOSS_DB))
            for x, method in zip(cells["x"], cells["method"], strict=True)
        ]
        cells["cannot_run"] = [reasons.get(method) for method in cells["method"]]
        cells[SHARE] = cells[SHARE].where(cells["cannot_run"].isna())
        tables.append(cells.rename(columns={"x": "snr_db"}))
    return pd.concat(tables, ignore_index=True)[[*COLUMNS, "cannot_run"]]


def means(cells: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The mean loss and share in each group. It has none if one of its cells has none."""
    groups = cells.groupby(by, sort=False)
    levels = groups[["loss_db", SHARE]]
    return levels.mean().where(levels.count().eq(groups.size(), axis=0))


def ranking(cells: pd.DataFrame) -> pd.DataFrame:
    """The means over all cells by method, the best first. Those that lack a scene come last."""
    table = means(cells, ["method"])
    return table.loc[table["loss_db"].round(3).sort_values(kind="stable").index]


def _cannot_run(tables: list[pd.DataFrame]) -> dict[str, str]:
    methods = pd.concat(tables).groupby("method", observed=True)
    return {
        str(name): str(own["error"].iloc[0]) for name, own in methods if own["error"].notna().all()
    }

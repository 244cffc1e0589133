"""The second board: every method in every named scene, under four scenarios."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from experiments.config.composer import Composer
from experiments.config.overrides import Change, key_of, quoted
from experiments.config.planning import plan_sweep
from experiments.engine import runner
from experiments.engine.settings import Execution
from experiments.results.folders import report_failures
from experiments.results.statistics import difference_db
from experiments.simulation.scoring import OPTIMAL
from experiments.suites.leaderboard.oracle_options import drop_oracle_options
from experiments.suites.leaderboard.plan import Board, listed, settings
from experiments.suites.leaderboard.scores import MOST_FAILED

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
    shared = [item for item in settings(composer, overrides) if not _is_for_first_board(item)]
    board: Board = {}
    for scene in _scenes(composer, overrides):
        for scenario in SCENARIOS:
            choice = [f"scene={quoted(scene)}", f"scenario={scenario}", f"runs={RUNS}"]
            config = composer.compose([*choice, *shared])
            drop_oracle_options(config)
            board[scene, scenario] = plan_sweep(config)
    return board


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
    tables = dict(zip(board, runner.run([*board.values()], execution), strict=True))
    rows = []
    for (scene, scenario), sweep in board.items():
        reasons = _cannot_run([table for place, table in tables.items() if place[0] == scene])
        trials = tables[scene, scenario]
        report_failures(f"{scene}, {scenario}", trials[~trials["method"].isin([*reasons])])
        groups = trials.groupby(["x", "method"], observed=True)["sinr_db"]
        sinr_db = {key: values.to_numpy() for key, values in groups}
        for point in sweep.points:
            for method in point.methods:
                best, own = sinr_db[point.x, OPTIMAL], sinr_db[point.x, method]
                share = np.nan if method in reasons else np.mean(~(best - own <= LARGE_LOSS_DB))
                levels = *difference_db(best, own, sweep.average), share
                counts = sweep.runs, np.isnan(own).sum()
                rows.append(
                    (method, scene, scenario, point.x, *levels, *counts, reasons.get(method))
                )
    return pd.DataFrame(rows, columns=[*COLUMNS, "cannot_run"])


def means(cells: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The mean loss and share in each group. A group with too many failed trials has no loss."""
    usable = cells["failed"] <= MOST_FAILED * cells["runs"]
    groups = cells.assign(loss_db=cells["loss_db"].where(usable)).groupby(by, sort=False)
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


def _is_for_first_board(override: str) -> bool:
    key = key_of(override)
    return key == "scene" or (key.partition(".")[0] == "scenario" and key != "scenario.applies_to")


def _scenes(composer: Composer, overrides: Sequence[str]) -> Sequence[str]:
    """Those of `scenes=[...]`. By default all, or none if the overrides describe one scene."""
    given = [Change.read(item).value for item in overrides if key_of(item) == "scenes"]
    if given and given[-1] == []:
        return []
    if not given and any(key_of(item).partition(".")[0] == "scene" for item in overrides):
        return []
    return listed("scenes", overrides, [*dict.fromkeys([*SCENES, *composer.options("scene")])])

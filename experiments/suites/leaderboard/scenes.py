"""The second board: every method in every named scene, under seven scenarios."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from experiments.config.composer import Composer
from experiments.config.loading import Config, readable_errors
from experiments.config.oracle_options import drop_oracle_options
from experiments.config.overrides import Change
from experiments.engine.settings import Execution, Sweep
from experiments.simulation.scoring import OPTIMAL
from experiments.study.grid import Overrides, Study
from experiments.study.outcomes import run
from experiments.study.tuning import Choices, with_choices
from experiments.suites.leaderboard.plan import Board, read
from ppbss.checks import check_sector

SCENES = ("paper", "classic", "small", "long", "near", "ring", "sparse")
SCENARIOS = ("none", "pointing", "gain_phase", "moving", "repeater", "correlated", "impulsive")
RUNS = 30
# The scenes' interferers lie on the methods' scan grids, which would flatter some methods.
OFF_GRID = {"_target_": "experiments.mismatch.DirectionError", "of": "interferers", "max_deg": 0.5}
LARGE_LOSS_DB = 10
SHARE = "share_over_10_db"
UNTUNED = "untuned_loss_db"
CELL = ["scene", "scenario", "snr_db"]
COLUMNS = ["method", *CELL, "loss_db", "ci_low_db", "ci_high_db", SHARE, "runs", "failed"]


def read_shared(composer: Composer, overrides: Overrides) -> Study:
    """The overrides without those that choose the first board's scene and scenarios."""
    study = read(composer, overrides).without("scenario")
    return replace(study, changes=[change for change in study.changes if change.key != "scene"])


def plan(composer: Composer, overrides: Overrides) -> Board:
    """A sweep over SNR for each scene and scenario, with the methods not yet tuned."""
    study = read_shared(composer, overrides)
    # A user who describes one scene gets the first board alone, unless `scenes` asks for more.
    is_one_scene = read(composer, overrides).shaping("scene")
    usual = [] if is_one_scene else [*SCENES, *composer.options("scene")]
    return {
        (scene, scenario): study.sweep(
            [Change("scene", scene), f"scenario={scenario}", f"runs={RUNS}"], adjust=_adjust
        )
        for scene in dict.fromkeys(study.lists.get("scenes", usual))
        for scenario in SCENARIOS
    }


def _adjust(config: Config) -> None:
    errors = config.scenario.errors
    errors["off_grid"] = OFF_GRID
    with readable_errors():
        # The signal stays in its sector, which in some scenes is narrower than this error.
        if "max_deg" in (error := errors.get("signal_direction", {})):
            check_sector(config.scene.sector_deg, "scene.sector_deg")
            error["max_deg"] = min(error["max_deg"], config.scene.sector_deg)
    drop_oracle_options(config)


def record(board: Board) -> dict[str, Any]:
    """The runs, and each scene's settings with its scenarios' errors, to be saved."""
    described: dict[str, Any] = {}
    for (scene, scenario), sweep in board.items():
        own = {key: value for key, value in sweep.config["scene"].items() if key != "snr_db"}
        entry = described.setdefault(scene, own | {"scenarios": {}})
        entry["scenarios"][scenario] = sweep.config["scenario"]["errors"]
    return {"runs": next(iter(board.values())).runs, "scenes": described}


def compute(board: Board, chosen: Mapping[str, Choices], execution: Execution) -> pd.DataFrame:
    """A row for each method and cell, with the settings that were `chosen` for each scene.

    A failed trial counts as a large loss. If a method fails on all of a scene's trials, it has no
    numbers there, and `cannot_run` has the reason.
    """
    sweeps: dict[tuple[str, ...], Sweep] = {(*at, "untuned"): board[at] for at in board}
    sweeps |= {at: with_choices(board[at], chosen.get(at[0], {})) for at in board}
    found, tables = dict(run(sweeps, execution, quiet=True)), []
    outcomes = {at: found[at] for at in board}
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
        cells[UNTUNED] = found[scene, scenario, "untuned"].losses()["loss_db"]
        tables.append(cells.rename(columns={"x": "snr_db"}))
    return pd.concat(tables, ignore_index=True)[[*COLUMNS, "cannot_run", UNTUNED]]


def means(cells: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The mean loss and share in each group. It has none if one of its cells has none."""
    groups = cells.groupby(by, sort=False)
    levels = groups[["loss_db", SHARE, UNTUNED]]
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

"""The cost of a trial on one core, against a plain loop and against the floor."""

import numpy as np
import pandas as pd

from experiments.benchmark.speed import whole_problems
from experiments.benchmark.speed.points import SEVEN, point
from experiments.config.catalogue import blind_method_names
from experiments.engine.settings import Point
from experiments.study.timing import TRIALS, method_time, milliseconds
from ppbss import spectra
from ppbss.linalg import sample_covariance

SLOW_TRIALS = 20
ROUNDS = 2


def measure() -> tuple[pd.DataFrame, list[str]]:
    names = list(dict.fromkeys([*SEVEN, *blind_method_names()]))
    everything = f"methods=[{','.join(names)}]"
    dual, cvxpy = (point(everything, f"solver={name}") for name in ("dual", "cvxpy"))
    costs = {}
    for name in names:
        fast = method_time(dual, name, TRIALS)[0]
        convex = "solver" in cvxpy.methods[name].options
        slow = _cvxpy_costs(cvxpy, name) if convex else (fast, fast)
        costs[name] = _plain_cost(cvxpy, name), *slow, fast
    table = pd.DataFrame(costs, index=["plain_ms", "whole_ms", "cvxpy_ms", "dual_ms"]).T
    table.loc["all seven"] = table.loc[SEVEN].sum()

    floor = milliseconds(lambda: _floor(dual), TRIALS)
    table["plain_over_cvxpy"] = table["plain_ms"] / table["cvxpy_ms"]
    table["plain_over_dual"] = table["plain_ms"] / table["dual_ms"]
    table["dual_over_floor"] = table["dual_ms"] / floor
    seven = table.loc["all seven"]
    dual_ms = {name: cost[-1] for name, cost in costs.items()}
    notes = [
        f"The floor (data, covariance and one eigendecomposition) is {floor:.3f} ms a trial.",
        f"Through cvxpy the seven take {seven['cvxpy_ms'] / seven['whole_ms']:.2f} of their time "
        "with the whole problems.",
        f"selfcal costs {dual_ms['selfcal'] / costs['sv'][0]:.3f} of a plain cvxpy solve of SV.",
        f"auto costs {dual_ms['auto'] / dual_ms['selfcal']:.2f} times as much as selfcal, "
        f"and {_auto_over_selfcal():.2f} times with a qpsk wanted signal.",
    ]
    return table.rename_axis("method").reset_index(), notes


def _floor(at: Point) -> None:
    np.linalg.eigh(sample_covariance(at.world.trials(range(TRIALS)).x))


def _auto_over_selfcal() -> float:
    """Where the wanted signal has structure for `auto` to fit."""
    at = point("methods=[auto,selfcal]", "scene.waveform=qpsk")
    return method_time(at, "auto", TRIALS)[0] / method_time(at, "selfcal", TRIALS)[0]


def _cvxpy_costs(at: Point, name: str) -> tuple[float, float]:
    """With the whole problems and the reduced ones, in turns so that both meet the same load."""
    rounds = []
    for _ in range(ROUNDS):
        with whole_problems.in_place():
            whole = method_time(at, name, SLOW_TRIALS)[0]
        rounds.append((whole, method_time(at, name, SLOW_TRIALS)[0]))
    whole, reduced = np.min(rounds, axis=0)
    return whole, reduced


def _plain_cost(at: Point, name: str) -> float:
    """One trial at a time, with grids and whole problems built afresh, and Clarabel's defaults."""
    scene, method = at.world.scene, at.methods[name].build()
    trials = at.world.trials(range(SLOW_TRIALS)).x

    def loop() -> None:
        for x in trials:
            spectra.grid.cache_clear()
            spectra.sector_grid.cache_clear()
            whole_problems.forget_problems()
            method.weights(x, scene.array, scene.look)

    with whole_problems.in_place(whole_problems.PLAIN):
        return milliseconds(loop, SLOW_TRIALS)

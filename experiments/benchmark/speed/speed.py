"""The cost of a trial on one core, against a plain loop and against the floor."""

from unittest.mock import patch

import numpy as np
import pandas as pd

from baselines.solvers import conic
from experiments.benchmark.speed.timing import SEVEN, batch_cost, milliseconds, point
from experiments.config.catalogue import method_names
from experiments.config.composer import Composer
from experiments.engine.memory import MOST_TRIALS
from experiments.engine.settings import Point
from ppbss import spectra
from ppbss.linalg import sample_covariance

SLOW_TRIALS = 20


def measure() -> tuple[pd.DataFrame, list[str]]:
    composer = Composer()
    names = list(dict.fromkeys([*SEVEN, *method_names()]))
    everything = f"methods=[{','.join(names)}]"
    dual, cvxpy = (point(composer, everything, f"solver={name}") for name in ("dual", "cvxpy"))
    costs = {}
    for name in names:
        fast = batch_cost(dual, name, MOST_TRIALS, repeats=5)
        convex = "solver" in cvxpy.methods[name].options
        slow = batch_cost(cvxpy, name, SLOW_TRIALS) if convex else fast
        costs[name] = _plain_cost(cvxpy, name), slow, fast
    table = pd.DataFrame(costs, index=["plain_ms", "cvxpy_ms", "dual_ms"]).T
    table.loc["all seven"] = table.loc[SEVEN].sum()

    floor = milliseconds(lambda: _floor(dual), MOST_TRIALS)
    table["plain_over_cvxpy"] = table["plain_ms"] / table["cvxpy_ms"]
    table["plain_over_dual"] = table["plain_ms"] / table["dual_ms"]
    table["dual_over_floor"] = table["dual_ms"] / floor
    share = costs["selfcal"][2] / costs["sv"][0]
    notes = [
        f"The floor (data, covariance and one eigendecomposition) is {floor:.3f} ms a trial.",
        f"selfcal costs {share:.3f} of a plain cvxpy solve of the SV problem.",
    ]
    return table.rename_axis("method").reset_index(), notes


def _floor(at: Point) -> None:
    np.linalg.eigh(sample_covariance(at.world.trials(range(MOST_TRIALS)).x))


def _plain_cost(at: Point, name: str) -> float:
    """One trial at a time, with grids and problems built afresh, and Clarabel's own settings."""
    scene, method = at.world.scene, at.methods[name].build()
    trials = at.world.trials(range(SLOW_TRIALS)).x

    def loop() -> None:
        for x in trials:
            spectra.grid.cache_clear()
            conic.forget_problems()
            method.weights(x, scene.array, scene.look)

    # Parameters count as constants: compiling them for reuse would only slow a plain loop down.
    attempts = [{"ignore_dpp": True, **settings} for settings in reversed(conic.ATTEMPTS)]
    with patch.object(conic, "ATTEMPTS", attempts):
        return milliseconds(loop, SLOW_TRIALS, repeats=2)

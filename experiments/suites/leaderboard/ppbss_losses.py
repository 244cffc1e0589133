"""Which step of PPBSS loses in each scene. This diagnosis uses the truth; no board does."""

import warnings
from dataclasses import replace

import numpy as np

from experiments.engine.settings import Point
from experiments.suites.leaderboard.plan import Board
from experiments.views import markdown
from ppbss import PPBSS
from ppbss.linalg import mvdr, outer_sum, trace
from ppbss.shrinkage import combine
from ppbss.types import Real

SCENES = ("small", "long", "near", "ring", "sparse")
RUNS = 30
FINE_CIRCLE_POINTS = 36_000
HEADER = [
    "Scene",
    "SNR",
    "Loss (dB)",
    "With Q = 36,000",
    "With true directions",
    "Coarse error (°)",
    "Sector's error (°)",
]


def table(board: Board) -> str:
    """A Markdown row for each of those scenes and SNRs under `pointing`, if PPBSS is there."""
    rows = []
    for (scene, scenario), sweep in board.items():
        for point in sweep.points if scene in SCENES and scenario == "pointing" else ():
            method = point.methods["ppbss"].build() if "ppbss" in point.methods else None
            if type(method) is PPBSS and point.world.scene.interferers:
                measured = _measure(method, point, min(sweep.runs, RUNS))
                rows.append([f"`{scene}`", markdown.number(point.x, "g"), *measured])
    return markdown.table(HEADER, rows) if rows else ""


def _measure(method: PPBSS, point: Point, runs: int) -> list[str]:
    trials = point.world.trials(range(runs))
    given = trials.x, trials.array, trials.look
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The board has shown them.
        steps = method.steps(*given)
        fine = replace(method, circle_points=FINE_CIRCLE_POINTS).weights(*given)
    # C from the true vectors, with the same trace, shrinkage and wanted vector.
    vectors = trials.steering[:, 1:]
    true = outer_sum(vectors, trace(steps.preprocessing)[:, None] / vectors.shape[1])
    told = mvdr(combine(true, steps.eta, steps.rho), steps.steering, steps.steering)
    losses = [np.mean(trials.optimal_db() - trials.sinr_db(w)) for w in (steps.weights, fine, told)]

    def error(estimates: Real) -> float:
        """The median over trials of how far the worst-placed interferer is from an estimate."""
        gaps = np.abs(trials.array.difference(estimates[:, None], trials.directions[:, 1:, None]))
        return float(np.median(np.fmin.reduce(gaps, axis=-1, initial=180).max(axis=-1)))

    errors = error(steps.coarse_directions), error(steps.sectors.mean(axis=-1))
    return [markdown.number(value, ".1f") for value in (*losses, *errors)]

"""The scenes of three figures by SV's authors, and how far apart two Monte Carlo means may be."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from experiments.results.statistics import DB_PER_NEPER
from experiments.study.outcomes import Outcome, score_overrides
from ppbss.types import Real

OUR_RUNS = 500
THEIR_RUNS = 100  # Stated for the figures of 2010, and assumed for that of 2013.
READING_DB = 0.4  # The least tolerance, for the error of reading a point from a figure.
# In standard errors: all 42 points then pass together 99 times in 100 if the two codes agree.
REACH = float(-ndtri(0.01 / 42 / 2))
SETTING = (
    "scene.sensors=10",
    "scene.look=3",
    "scene.sector_deg=5",
    "scene.interferers=[30,50]",
    "scene.inr_db=30",
    "scene.unit_norm=false",
    "scene.snapshots=30",
    "methods=[sv,worst_case]",
    f"method.worst_case.radius={3 / 10**0.5}",
    "average=linear",
    f"runs={OUR_RUNS}",
    "solver=dual",  # cvxpy gives the same weights, and would take a minute longer.
)
ERRORS = {
    "2010_3": ("scenario=none",),
    "2010_5": ("scenario=wavefront", "scenario.applies_to=soi"),
    "2013_2": (
        "scenario=[coherent_scattering,geometry]",
        "scenario.errors.coherent_scattering.std_deg=1",
        "scenario.keep_norm=true",
    ),
}


def run_figure(figure: str, snrs_db: Sequence[float], *overrides: str) -> Outcome:
    """Our trials of SV and the worst-case beamformer in the scene of one of the figures."""
    values = f"sweep.values={[float(snr) for snr in snrs_db]}"
    return score_overrides([*ERRORS[figure], *SETTING, values, *overrides])


def tolerance_db(sinr_db: Real) -> float:
    """How far a published point may be from the linear mean of our trials' SINRs (runs,).

    Both are means of independent trials. Theirs are not published, so the spread of ours gives the
    standard error of each.
    """
    sinr = 10 ** (sinr_db / 10)
    spread_db = DB_PER_NEPER * sinr.std(ddof=1) / sinr.mean()
    return max(READING_DB, float(REACH * spread_db * np.sqrt(1 / THEIR_RUNS + 1 / sinr.size)))

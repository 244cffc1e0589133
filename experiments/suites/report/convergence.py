"""How many snapshots each method needs to come near the optimum and stay there."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import pandas as pd

from experiments.config.axes import TIME
from experiments.results.folders import Result
from experiments.simulation.scoring import OPTIMAL
from experiments.views.curves import onsets

WITHIN_DB = 3.0
COLUMNS = ["scenario", "method", "after", "until", "snapshots", "failed"]


def convergence(results: Iterable[Result]) -> pd.DataFrame:
    """A row for each method and each stretch of each record, which the onsets divide.

    A stretch runs from `after` snapshots to `until`. `snapshots` counts from its start to the first
    scored time from which the mean SINR stays within 3 dB of the optimum, or is NaN.
    """
    rows = []
    for result in results:
        if result.config["sweep"]["key"] != TIME:
            continue
        table = result.table.sort_values("x", kind="stable")
        edges = sorted({0, *onsets(result.config), int(table["x"].max())})
        for after, until in pairwise(edges):
            stretch = table[(table["x"] > after) & (table["x"] <= until)]
            best = stretch.loc[stretch["method"] == OPTIMAL, "sinr_db"].to_numpy()
            for name in result.config["methods"] if len(stretch) else ():
                own = stretch[stretch["method"] == name]
                is_near = best - own["sinr_db"].to_numpy() <= WITHIN_DB
                stays = own["x"].to_numpy()[np.logical_and.accumulate(is_near[::-1])[::-1]]
                needed = stays[0] - after if stays.size else np.nan
                scenario = result.config["scenario"]["name"]
                rows.append((scenario, name, after, until, needed, int(own["failed"].sum())))
    return pd.DataFrame(rows, columns=COLUMNS)

"""The ranking, and where this project's methods lose, as Markdown."""

from typing import Any

import numpy as np
import pandas as pd

from experiments.benchmark.leaderboard.scores import CELL
from experiments.paper import pages

# Each is compared with every method but those before it here, which would fill its list.
OURS = ("auto", "selfcal", "ppbss")
MARGIN_DB = 0.5


def blocks(cells: pd.DataFrame, ranks: pd.DataFrame) -> dict[str, str]:
    present = [method for method in OURS if method in {*cells["method"]}]
    losses = "\n\n".join(_losses(cells, method) for method in present)
    return {"ranking": _ranking(ranks), "losses": losses}


def _ranking(ranks: pd.DataFrame) -> str:
    header = ["Rank", "Method", "Mean loss (dB)", "Rank by worst", "Worst loss (dB)", "Worst cell"]
    return pages.table([*header, "ms a trial", "Failed"], map(_row, ranks.itertuples()))


def _defeats(cells: pd.DataFrame, method: str) -> pd.DataFrame:
    """The cells in which the best `rival` beats one of ours by a `gap_db` worth noting."""
    rivals = cells[~cells["method"].isin(OURS[: OURS.index(method) + 1])]
    # Of methods that tie, the same one is named on every processor.
    order = rivals["loss_db"].round(3).sort_values(kind="stable").index
    best = rivals.loc[order].drop_duplicates(CELL).rename(columns={"method": "rival"})
    both = cells[cells["method"] == method].merge(best, on=CELL, suffixes=("", "_rival"))
    both["gap_db"] = both["loss_db"].fillna(np.inf) - both["loss_db_rival"]
    return both[both["gap_db"] > MARGIN_DB]


def _row(row: Any) -> list[object]:
    name, cost = _code(row.method), [f"{row.ms_per_trial:.2f}", row.failed]
    if pd.isna(row.mean_rank):
        return ["none", name, "too many failures", "", "", "", *cost]
    mean = _interval(row.mean_loss_db, row.mean_ci_low_db, row.mean_ci_high_db)
    worst = _interval(row.worst_loss_db, row.worst_ci_low_db, row.worst_ci_high_db)
    snr = pages.number(row.worst_snr_db, "g")
    place = f"{_code(row.worst_scenario)}, {row.worst_waveform}, SNR {snr}"
    return [int(row.mean_rank), name, mean, int(row.worst_rank), worst, place, *cost]


def _losses(cells: pd.DataFrame, method: str) -> str:
    lost, waveforms = _defeats(cells, method), cells["waveform"].unique()
    total = (cells["method"] == method).sum()
    summary = (
        f"**`{method}` is beaten by more than {MARGIN_DB} dB in {len(lost)} of {total} cells.**"
    )
    rows = [
        [_code(scenario), *(_gaps(own[own["waveform"] == waveform]) for waveform in waveforms)]
        for scenario, own in lost.groupby("scenario", sort=False)
    ]
    return f"{summary}\n\n{pages.table(['Scenario', *waveforms], rows)}" if rows else summary


def _gaps(lost: pd.DataFrame) -> str:
    return "<br>".join(
        f"SNR {pages.number(snr_db, 'g')}: "
        + (f"{gap_db:.1f} dB to {_code(rival)}" if gap_db < np.inf else "every trial failed")
        for snr_db, gap_db, rival in zip(lost["snr_db"], lost["gap_db"], lost["rival"], strict=True)
    )


def _interval(*levels: float) -> str:
    return "{} [{}, {}]".format(*map(pages.number, levels))


def _code(name: object) -> str:
    return f"`{name}`".replace("|", r"\|")

"""The ranking, and where this project's methods lose, as Markdown."""

from typing import Any

import numpy as np
import pandas as pd

from experiments.config.catalogue import method_names
from experiments.suites.leaderboard import scenes
from experiments.suites.leaderboard.scores import CELL
from experiments.views import markdown

# Each is compared with every method but those before it here, which would fill its list.
OURS = ("auto", "selfcal", "ppbss_refined", "ppbss")
MARGIN_DB = 0.5
PUBLISHED = {*method_names()} - {"auto", "selfcal", "ppbss_refined"}
SCENE_BLOCKS = ("pick", "scenes", "scenarios")
KINDS = {
    "paper": "Interferers far from the beam",
    "classic": "Few snapshots",
    "small": "Few sensors",
    "long": "A long line",
    "near": "An interferer in the main beam",
    "ring": "A ring",
    "sparse": "A sparse line",
}

SCENARIO_KINDS = {
    "correlated": "An interferer partly correlated with the signal",
    "gain_phase": "Gain and phase errors",
    "moving": "Moving interferers",
    "impulsive": "Impulsive noise",
}


def blocks(cells: pd.DataFrame, ranks: pd.DataFrame) -> dict[str, str]:
    present = [method for method in OURS if method in {*cells["method"]}]
    losses = "\n\n".join(_losses(cells, method) for method in present)
    return {"ranking": _ranking(ranks), "losses": losses}


def _ranking(ranks: pd.DataFrame) -> str:
    header = ["Rank", "Method", "Mean loss (dB)", "Rank by worst", "Worst loss (dB)", "Worst cell"]
    return markdown.table([*header, "ms a trial", "Failed"], map(_row, ranks.itertuples()))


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
        return ["none", name, "fails throughout a cell", "", "", "", *cost]
    mean = _interval(row.mean_loss_db, row.mean_ci_low_db, row.mean_ci_high_db)
    worst = _interval(row.worst_loss_db, row.worst_ci_low_db, row.worst_ci_high_db)
    snr = markdown.number(row.worst_snr_db, "g")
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
    return f"{summary}\n\n{markdown.table(['Scenario', *waveforms], rows)}" if rows else summary


def _gaps(lost: pd.DataFrame) -> str:
    return "<br>".join(
        f"SNR {markdown.number(snr_db, 'g')}: "
        + (f"{gap_db:.1f} dB to {_code(rival)}" if gap_db < np.inf else "every trial failed")
        for snr_db, gap_db, rival in zip(lost["snr_db"], lost["gap_db"], lost["rival"], strict=True)
    )


def _interval(*levels: float) -> str:
    return "{} [{}, {}]".format(*map(markdown.number, levels))


def _code(name: object) -> str:
    return f"`{name}`".replace("|", r"\|")


def scene_blocks(cells: pd.DataFrame) -> dict[str, str]:
    """The second board's ranking, and the method to pick for each kind of scene."""
    ranks, scenarios = scenes.ranking(cells), cells["scenario"].unique()
    by_scene = dict(scenes.means(cells, ["method", "scene"]).iterrows())
    by_scenario = scenes.means(cells, ["method", "scenario"])["loss_db"].unstack().dropna()
    names = cells["scene"].unique()
    rows = [
        [_code(method), _loss_and_share(overall), _decibels(overall[scenes.UNTUNED])]
        + [_loss_and_share(by_scene[method, name]) for name in names]
        for method, overall in ranks.iterrows()
    ]
    scenario_rows = [
        [_code(method), *map(_decibels, by_scenario.loc[method, scenarios])]
        for method in ranks.index.intersection(by_scenario.index, sort=False)
    ]
    header = ["Kind of scene", "Best", "Best published method", "Next published method"]
    return {
        "scenes": markdown.table(["Method", "All", "Untuned", *map(_code, names)], rows),
        "scenarios": markdown.table(["Method", *map(_code, scenarios)], scenario_rows),
        "pick": markdown.table(
            header, [[kind, *_best(own)] for kind, own in _kinds(cells).items()]
        ),
    }


def _kinds(cells: pd.DataFrame) -> dict[str, pd.DataFrame]:
    plain = cells[cells["scenario"].isin(["none", "pointing"])]
    kinds = {
        f"{KINDS.get(str(name), 'Your scene')} ({_code(name)})": own
        for name, own in plain.groupby("scene", sort=False)
    }
    repeater = cells[cells["scenario"] == "repeater"]
    uneven = repeater["scene"].isin(["ring", "sparse"])
    kinds["A repeater, on a uniform line"] = repeater[repeater["scene"].isin([*KINDS]) & ~uneven]
    kinds["A repeater, on another array"] = repeater[uneven]
    kinds |= {kind: cells[cells["scenario"] == name] for name, kind in SCENARIO_KINDS.items()}
    return {kind: own for kind, own in kinds.items() if len(own)}


def _best(cells: pd.DataFrame) -> list[str]:
    ranks = scenes.ranking(cells).dropna()
    texts = {name: f"{_code(name)}: {_loss_and_share(row)}" for name, row in ranks.iterrows()}
    published = [text for name, text in texts.items() if name in PUBLISHED]
    return [next(iter(texts.values()), ""), *[*published, "", ""][:2]]


def _decibels(value: float) -> str:
    return "" if pd.isna(value) else markdown.number(value, ".1f")


def _loss_and_share(row: Any) -> str:
    if pd.isna(row[scenes.SHARE]):
        return "cannot run"
    if pd.isna(row["loss_db"]):
        return "fails throughout a cell"
    # A share can lie exactly between two percentages, and must print alike from memory and a CSV.
    share = round(row[scenes.SHARE], 5)
    return f"{markdown.number(row['loss_db'], '.1f')} ({share:.0%})"


def summary(ranks: pd.DataFrame) -> str:
    def interval(kind: str) -> pd.Series:
        reach = ranks[f"{kind}_ci_high_db"] - ranks[f"{kind}_loss_db"]
        text = ranks[f"{kind}_loss_db"].map("{:.2f}".format) + reach.map(" +-{:.2f}".format)
        return text.where(reach.notna(), "-")

    columns = {
        "rank": ranks["mean_rank"].astype("string").fillna("-"),
        "method": ranks["method"],
        "mean loss": interval("mean"),
        "by worst": ranks["worst_rank"].astype("string").fillna("-"),
        "worst loss": interval("worst"),
        "ms a trial": ranks["ms_per_trial"].map("{:.2f}".format),
        "failed": ranks["failed"],
    }
    table = pd.DataFrame(columns).to_string(index=False, col_space=7)
    return f"Loss in dB, with 95% intervals:\n{table}"


def scene_summary(cells: pd.DataFrame) -> str:
    ranks = scenes.ranking(cells)
    width = max(map(len, ranks.index))
    lines = [f"{name:>{width}}  {_loss_and_share(row)}" for name, row in ranks.iterrows()]
    text = "\n".join(lines).replace("cannot run", "cannot run in every scene").replace("−", "-")
    return f"Across the scenes, mean loss in dB (trials over {scenes.LARGE_LOSS_DB} dB):\n{text}"

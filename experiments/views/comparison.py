"""The picture of `ppbss compare`: the ranking, and the scores behind it."""

from pathlib import Path

import numpy as np
import pandas as pd

from experiments.views.recording import drawable, titled_picture
from experiments.views.style import method_styles

# A method that cancels the signal can score far lower, and would flatten the other curves.
LOWEST_DB = -60


def cells(scores: pd.DataFrame) -> pd.DataFrame:
    """The scores with a row for each method and a named column for each level, in their order."""
    levels = ["Alone" if np.isnan(db) else f"+{db:g} dB" for db in scores["interferer_db"]]
    wide = scores.assign(level=levels).pivot(index="method", columns="level", values="score_db")
    return wide.loc[scores["method"].unique(), list(dict.fromkeys(levels))].rename_axis(
        columns=None
    )


def draw(path: Path, title: str, scores: pd.DataFrame, ranking: pd.DataFrame, ceiling: str) -> None:
    names = [drawable(name) for name in ranking["method"]]
    styles, table = method_styles(names), cells(scores)
    with titled_picture(path, (9.5, max(4, 1.5 + 0.28 * len(names))), title) as canvas:
        bars, curves = canvas.subplots(1, 2)
        colours = [styles[name]["color"] for name in names]
        drawn = bars.barh(range(len(names)), ranking["shortfall_db"].fillna(0), color=colours)
        bars.bar_label(drawn, [_label(row) for row in ranking.to_dict("records")], padding=3)
        bars.set_yticks(range(len(names)), [Path(name).name for name in names])
        bars.set(title="Ranking", xlabel="Mean shortfall from the ceiling (dB)")
        bars.invert_yaxis()
        bars.margins(x=0.3)
        bars.set_xlim(left=0)
        bars.grid(axis="y", visible=False)

        lines = curves.plot(table.loc[ceiling], "k.-", linewidth=2)
        for name, method in zip(names, ranking["method"], strict=True):
            lines += curves.plot(table.loc[method], **styles[name])
        curves.set(
            title="Scores", xlabel="Interferer above the wanted part", ylabel="Median score (dB)"
        )
        curves.set_ylim(bottom=max(curves.get_ylim()[0], LOWEST_DB))
        labels = [ceiling, *(Path(name).name for name in names)]
        curves.legend(lines, labels, loc="center left", bbox_to_anchor=(1.02, 0.5))


def _label(row: dict) -> str:
    parts = [f"{row['shortfall_db']:z.1f}"] * (not np.isnan(row["shortfall_db"]))
    parts += [f"failed on {row['failed_blocks']} of {row['blocks']}"] * bool(row["failed_blocks"])
    return "; ".join(parts)

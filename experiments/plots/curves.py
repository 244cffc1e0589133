"""SINR and loss against the swept setting."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.config.catalogue import is_built_in_method
from experiments.engine.settings import axis
from experiments.plots import captions
from experiments.plots.style import drawing, method_styles
from experiments.plots.text import legend, wrapped
from experiments.results.folders import Result
from experiments.simulation.scoring import OPTIMAL

LOSS_LABEL = "Loss against optimal (dB)"
BEST = "best baseline at each point"


def sinr(result: Result) -> Figure:
    table, config = result.table, result.config
    styles = _styles(result)
    with drawing((6.4, 6.8)) as canvas:
        upper, lower = canvas.subplots(2, sharex=True, height_ratios=[1.15, 1])
        _draw(upper, table, styles)
        _draw(lower, _losses(table), styles)
        upper.set_ylabel("Output SINR (dB)")
        lower.set(xlabel=axis(config["sweep"]["key"])[1], ylabel=LOSS_LABEL)
        lower.invert_yaxis()
        canvas.suptitle(wrapped(captions.title(config), 6.2, 11), fontsize=11)
        caption = f"{captions.scene(config)}; {captions.runs(config)}"
        upper.set_title(wrapped(caption, 5.7, 8), fontsize=8)
        legend(canvas)
    return canvas


def losses(result: Result) -> Figure:
    spec = result.config["figure"]
    panels = result.table.groupby("panel", sort=False)
    width = spec["columns_per_row"]
    height = -(-len(panels) // width)
    styles = _styles(result)
    styles[BEST] = {**styles[OPTIMAL], "label": BEST.capitalize(), "color": "0.35", "marker": "."}
    styles[BEST]["linestyle"] = "--"
    with drawing((3.1 * width + 0.6, 2.7 * height + 0.9)) as canvas:
        grid = canvas.subplots(height, width, sharex=True, sharey="row", squeeze=False)
        for axes, (title, table) in zip(grid.flat, panels, strict=False):
            _draw(axes, _losses(_with_best(table, spec.get("best_of", []))), styles)
            axes.set_title(wrapped(str(title), 3.1, 9), fontsize=9)
        for axes in grid.flat[len(panels) :]:
            axes.set_visible(False)
        for axes in grid[:, 0]:
            axes.set_ylabel(LOSS_LABEL)
            axes.invert_yaxis()
        for axes in grid.ravel()[: len(panels)][-width:]:
            axes.tick_params(labelbottom=True)
            axes.set_xlabel(axis(result.config["sweep"]["key"])[1])
        canvas.suptitle(f"{spec['title']} ({captions.runs(result.config)})", fontsize=10)
        legend(canvas)
    return canvas


def _styles(result: Result) -> dict[str, dict[str, Any]]:
    names, options = [*result.table["method"].unique()], result.config["method"]
    guests = [name for name in names if not is_built_in_method(name, options.get(name))]
    return method_styles(names, {*guests} - {OPTIMAL})


def _draw(axes: Axes, table: pd.DataFrame, styles: dict[str, dict[str, Any]]) -> None:
    for method, rows in table.groupby("method", sort=False):
        rows, style = rows.sort_values("x"), dict(styles[str(method)])
        if failed := int(rows["failed"].sum()):
            style["label"] += f" ({failed} failed)"
        if len(rows) == 1 and not style["marker"]:
            style |= {"marker": "_", "markersize": 14}
        axes.plot(rows["x"], rows["sinr_db"], **style)
        band = rows["x"], rows["ci_low_db"], rows["ci_high_db"]
        if len(rows) == 1:
            axes.vlines(*band, color=style["color"], alpha=0.5)
        else:
            axes.fill_between(*band, color=style["color"], alpha=0.15, linewidth=0)


def _losses(table: pd.DataFrame) -> pd.DataFrame:
    optimum = table["x"].map(table[table["method"] == OPTIMAL].set_index("x")["sinr_db"])
    levels = {name: optimum - table[name] for name in ("sinr_db", "ci_low_db", "ci_high_db")}
    losses = table.assign(**levels)
    losses.loc[losses["method"] == OPTIMAL, ["ci_low_db", "ci_high_db"]] = np.nan
    return losses


def _with_best(table: pd.DataFrame, rivals: list[str]) -> pd.DataFrame:
    is_rival = table["method"].isin(rivals)
    best = table[is_rival].sort_values("sinr_db", ascending=False).drop_duplicates("x")
    return pd.concat([table[~is_rival], best.assign(method=BEST)], ignore_index=True)

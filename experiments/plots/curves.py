"""SINR and loss against the swept setting."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from experiments.engine.settings import axis
from experiments.plots.style import figure, method_styles
from experiments.results.folders import Result
from experiments.simulation.scoring import OPTIMAL

TITLES = {
    "look": "look-direction errors",
    "random_sv": "random steering-vector errors",
    "gain_phase": "gain and phase errors",
    "geometry": "sensor position errors",
    "moving": "moving interferers",
    "none": "no errors",
}
LOSS_LABEL = "Loss against optimal (dB)"
BEST = "best baseline at each point"


def sinr(result: Result, path: Path) -> None:
    table, config = result.table, result.config
    styles = method_styles(table["method"].unique().tolist())
    with figure(path, (6.4, 6.8)) as canvas:
        upper, lower = canvas.subplots(2, sharex=True, height_ratios=[1.15, 1])
        _draw(upper, table, styles)
        _draw(lower, _losses(table), styles)
        upper.set_ylabel("Output SINR (dB)")
        lower.set(xlabel=axis(config["sweep"]["key"])[1], ylabel=LOSS_LABEL)
        lower.invert_yaxis()
        title = ", ".join(TITLES.get(part, part) for part in config["scenario"]["name"].split("+"))
        if config["scenario"]["applies_to"] == "soi":
            title += " (wanted signal only)"
        canvas.suptitle(title[0].upper() + title[1:], fontsize=11)
        upper.set_title(f"{_scene(config)}; {_runs(config)}", fontsize=8)
        canvas.legend(*upper.get_legend_handles_labels(), loc="outside lower center", ncols=4)


def losses(result: Result, path: Path) -> None:
    spec = result.config["figure"]
    panels = result.table.groupby("panel", sort=False)
    width = spec["columns_per_row"]
    height = -(-len(panels) // width)
    styles = method_styles([*result.table["method"].unique()])
    styles[BEST] = {**styles[OPTIMAL], "label": BEST.capitalize(), "color": "0.35", "marker": "."}
    styles[BEST]["linestyle"] = "--"
    with figure(path, (3.1 * width + 0.6, 2.7 * height + 0.9)) as canvas:
        grid = canvas.subplots(height, width, sharex=True, sharey="row", squeeze=False)
        legend: dict[str, Any] = {}
        for axes, (title, table) in zip(grid.flat, panels, strict=False):
            _draw(axes, _losses(_with_best(table, spec.get("best_of", []))), styles)
            axes.set_title(str(title), fontsize=9)
            handles, labels = axes.get_legend_handles_labels()
            legend |= dict(zip(labels, handles, strict=True))
        for axes in grid[:, 0]:
            axes.set_ylabel(LOSS_LABEL)
            axes.invert_yaxis()
        for axes in grid[-1]:
            axes.set_xlabel(axis(result.config["sweep"]["key"])[1])
        canvas.suptitle(f"{spec['title']} ({_runs(result.config)})", fontsize=10)
        canvas.legend(legend.values(), legend, loc="outside lower center", ncols=5)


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


def _scene(config: dict[str, Any]) -> str:
    parts = {
        "sensors": "L = {}",
        "snapshots": "K = {}",
        "snr_db": "SNR {} dB",
        "inr_db": "INR {} dB",
    }
    fixed = (key for key in parts if f"scene.{key}" != config["sweep"]["key"])
    return ", ".join(parts[key].format(config["scene"][key]) for key in fixed)


def _runs(config: dict[str, Any]) -> str:
    return f"{config['runs']:,} runs, 95% intervals" if config["runs"] > 1 else "1 run"

"""The two boards' heat maps. Each has a row for each method, with the best on top."""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from experiments.suites.leaderboard import scenes
from experiments.views import captions
from experiments.views.markdown import number
from experiments.views.style import drawing
from experiments.views.text import wrapped
from ppbss.types import Real

STEPS_DB = [0.5, 1, 2, 3, 6, 10, 20]
COLOURS = ListedColormap(mpl.colormaps["magma_r"](np.linspace(0, 0.92, len(STEPS_DB) + 1)))
PAINT: dict[str, Any] = {
    "cmap": COLOURS.with_extremes(bad="0.75"),
    "norm": BoundaryNorm(STEPS_DB, COLOURS.N, extend="both"),
    "aspect": "auto",
    "interpolation": "nearest",
}
COLUMN_INCHES, ROW_INCHES, SUMMARY_INCHES = 0.125, 0.23, 1.0


def heat_map(cells: pd.DataFrame, ranks: pd.DataFrame, config: dict[str, Any]) -> Figure:
    methods = ranks["method"].tolist()
    panels = cells.groupby("waveform", sort=False)
    columns = len(cells) / len(methods) / len(panels)
    widths = [SUMMARY_INCHES, *[max(COLUMN_INCHES * columns, 2.2)] * len(panels)]
    size = max(sum(widths) + 2.2, 6), ROW_INCHES * max(len(methods), 8) + 2.3
    with drawing(size) as canvas:
        summary, *grid = canvas.subplots(1, len(widths), sharey=True, width_ratios=widths)
        losses = ranks[["mean_loss_db", "worst_loss_db"]].to_numpy()
        _numbers(summary, losses, PAINT, ".1f", ["mean", "worst"])
        for axes, (waveform, rows) in zip(grid, panels, strict=True):
            _panel(axes, rows, methods)
            axes.set_title(f"{captions.WAVEFORMS[str(waveform)]} sources")
        for axes in (summary, *grid):
            axes.grid(False)
            axes.tick_params(length=0)
            axes.hlines(np.arange(len(methods) - 1) + 0.5, *axes.get_xlim(), color="white", lw=0.6)
        summary.set_yticks(range(len(methods)), [wrapped(name, 1.6, 9) for name in methods])
        bar = canvas.colorbar(summary.images[0], ax=grid, format="%g", pad=0.015, aspect=28)
        bar.set_label("Loss (dB)")
        canvas.suptitle("Loss against the optimum: lighter is better", fontsize=12)
        canvas.supxlabel(wrapped(_caption(cells, config), size[0] - 0.3, 8), fontsize=8)
    return canvas


def _numbers(axes: Axes, values: Real, paint: dict[str, Any], form: str, names: list[str]) -> None:
    """A heat map that shows each value as text, with the columns' names above it."""
    axes.imshow(values, **paint)
    for (row, column), value in np.ndenumerate(values):
        colour = "white" if not np.isnan(value) and paint["norm"](value) >= 4 else "black"
        text = "n/a" if np.isnan(value) else number(value, form)
        axes.text(column, row, text, ha="center", va="center", color=colour, size=8)
    axes.set_xticks(range(len(names)), [wrapped(name, 0.6, 8) for name in names])
    axes.tick_params(length=0, labelsize=8, labeltop=True, labelbottom=False)
    axes.grid(False)


def _panel(axes: Axes, cells: pd.DataFrame, methods: list[str]) -> None:
    scenarios, snrs = cells["scenario"].unique(), np.sort(cells["snr_db"].unique())
    order = pd.MultiIndex.from_product([methods, scenarios, snrs])
    table = cells.set_index(["method", "scenario", "snr_db"]).reindex(order)
    axes.imshow(table["loss_db"].to_numpy().reshape(len(methods), -1), **PAINT)
    rows, columns = np.nonzero(table["failed"].to_numpy().reshape(len(methods), -1))
    axes.scatter(columns, rows, marker="X", s=28, color="white", edgecolor="black", linewidth=0.6)
    starts = snrs.size * np.arange(scenarios.size) - 0.5
    axes.vlines(starts[1:], -0.5, len(methods) - 0.5, color="white", linewidth=2.5)
    labels = [wrapped(name, 2, 9) for name in scenarios]
    axes.set_xticks(starts + snrs.size / 2, labels, rotation=40, ha="right", rotation_mode="anchor")


def _caption(cells: pd.DataFrame, config: dict[str, Any]) -> str:
    snrs = ", ".join(number(snr, "g") for snr in np.sort(cells["snr_db"].unique()))
    scene = captions.scene(config, leave_out=("snapshots", "waveform", "interferer_waveform"))
    text = f"Each scenario's columns are SNR {snrs} dB. {scene}; {config['runs']:,} runs."
    if config["scenario"]["applies_to"] == "soi":
        text += " Errors reach the wanted signal only."
    return text + (" A cross marks failed trials." if cells["failed"].any() else "")


def scene_map(cells: pd.DataFrame) -> Figure:
    """Methods against scenes: the mean loss, and the share of trials with a large loss."""
    overall = scenes.ranking(cells)
    methods, names = overall.index.tolist(), cells["scene"].unique().tolist()
    by_scene = scenes.means(cells, ["method", "scene"])
    shares = {**PAINT, "norm": BoundaryNorm([1, 5, 10, 20, 35, 50, 75], COLOURS.N, extend="both")}
    panels = [
        ("loss_db", 1, ".1f", PAINT, "Mean loss (dB)"),
        (scenes.SHARE, 100, ".0f", shares, f"Trials that lose over {scenes.LARGE_LOSS_DB} dB (%)"),
    ]
    size = max(1.05 * len(names) + 3, 7), ROW_INCHES * max(len(methods), 6) + 1.6
    with drawing(size) as canvas:
        grid = canvas.subplots(1, 2, sharey=True)
        for axes, (column, scale, form, paint, title) in zip(grid, panels, strict=True):
            table = by_scene[column].unstack().loc[methods, names]
            values = scale * np.column_stack([overall[column], table])
            _numbers(axes, values, paint, form, ["all", *names])
            axes.axvline(0.5, color="white", linewidth=3)
            axes.set_title(title)
        grid[0].set_yticks(range(len(methods)), [wrapped(name, 1.6, 9) for name in methods])
        snrs = ", ".join(number(snr, "g") for snr in np.sort(cells["snr_db"].unique()))
        caption = (
            f"Means over {', '.join(cells['scenario'].unique())} and SNR {snrs} dB, with "
            f"{cells['runs'].iloc[0]:,} runs each. Tuned settings are in settings.yaml. "
            "n/a: the method cannot run there, or fails on every trial of a cell."
        )
        canvas.supxlabel(wrapped(caption, size[0] - 0.3, 8), fontsize=8)
    return canvas

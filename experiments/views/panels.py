"""One set of axes with a curve for each method: its description, and how matplotlib draws it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from experiments.simulation.scoring import OPTIMAL
from experiments.views.options import INCHES, Limits
from experiments.views.style import PRINT, drawing
from experiments.views.text import legend, wrapped

Styles = dict[str, dict[str, Any]]
MOST_MARKERS = 25
CROWD_DB = 2.0  # An inset shows the curves that come this near the optimum.
INSET_SIZE = 0.34, 0.32
INSET_CORNERS = [(left, bottom) for bottom in (0.65, 0.11, 0.38) for left in (0.13, 0.63)]


@dataclass(frozen=True)
class Panel:
    """`table` has the columns method, x, y, low, high and failed. `styles` sets the order."""

    table: pd.DataFrame
    styles: Styles
    xlabel: str = ""
    ylabel: str = ""
    xlim: Limits | None = None
    ylim: Limits | None = None
    log_x: bool = False
    downward: bool = False  # y grows downwards, so that the best curve is on top
    inset: bool = False
    bands: bool = True  # whether the intervals from low to high are drawn
    verticals: Sequence[float] = ()

    def curves(self) -> list[tuple[pd.DataFrame, dict[str, Any]]]:
        """Each method's rows by rising x, and its keywords for `plot`."""
        found = []
        for index, (method, own) in enumerate(self.styles.items()):
            rows, style = self.table[self.table["method"] == method].sort_values("x"), dict(own)
            if failed := int(rows["failed"].sum()):
                style["label"] += f" ({failed} failed)"
            if len(rows) == 1 and not style["marker"]:
                style |= {"marker": "_", "markersize": 14}
            if len(rows) > MOST_MARKERS:  # Staggered, so that they do not pile up.
                step = len(rows) // 8
                style["markevery"] = (index * step // len(self.styles), step)
            if len(rows):
                found.append((rows, style))
        return found


def paint(axes: Axes, panel: Panel) -> None:
    _curves(axes, panel)
    for x in panel.verticals:
        axes.axvline(x, color="0.5", linewidth=0.6, zorder=1)
    axes.set(xlabel=panel.xlabel, ylabel=panel.ylabel)
    if panel.xlim:
        axes.set_xlim(panel.xlim)
    if panel.ylim:
        axes.set_ylim(panel.ylim)
    if panel.downward:
        axes.yaxis.set_inverted(True)
    if panel.inset:
        _inset(axes, panel)


def for_print(panels: Sequence[Panel], width: str, title: str | None = None) -> Figure:
    """A figure for a journal's column or page, with 8-point text and the legend below."""
    inches, beside = INCHES[width], width == "full"
    height = 2.9 if beside else 0.5 + 1.85 * len(panels)
    with drawing((inches, height + 0.2 * bool(title)), PRINT) as canvas:
        shape = (1, len(panels)) if beside else (len(panels), 1)
        for axes, panel in zip(canvas.subplots(*shape, squeeze=False).flat, panels, strict=True):
            paint(axes, panel)
            axes.set_xlabel(wrapped(panel.xlabel, inches / shape[1], 8))
        if title:
            canvas.suptitle(wrapped(title, inches - 0.2, 9), fontsize=9)
        legend(canvas)
        below = canvas.legends[0].get_window_extent().height / canvas.dpi
        canvas.set_figheight(canvas.get_figheight() + below)
    return canvas


def side_by_side(panel: Panel, width: str) -> Figure:
    """Each curve in small axes of its own, for those that would hide one another."""
    curves, inches = panel.curves(), INCHES[width]
    columns = min(len(curves), 4 if width == "full" else 2)
    rows = -(-len(curves) // columns)
    titles = [wrapped(style["label"], inches / columns - 0.25, 8) for _, style in curves]
    lines = 1 + max(title.count("\n") for title in titles)
    with drawing((inches, max(0.45 + rows * (0.8 + 0.14 * lines), 2)), PRINT) as canvas:
        grid = canvas.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
        for axes, (table, style), title in zip(grid, curves, titles, strict=False):
            thickness = 0.8 * style.get("linewidth", 1)
            axes.plot(table["x"], table["y"], color=style["color"], linewidth=thickness)
            for x in panel.verticals:
                axes.axvline(x, color="black", linestyle=":", linewidth=0.7)
            axes.set_title(title, fontsize=8, pad=2)
        for axes in grid[len(curves) :]:
            axes.set_visible(False)
        for axes in grid[len(curves) - columns : len(curves)]:
            axes.tick_params(labelbottom=True)
        grid[0].set(xlim=panel.xlim, ylim=panel.ylim)
        grid[0].xaxis.set_major_locator(MaxNLocator(4, steps=[3, 6, 9, 10], prune="both"))
        canvas.supxlabel(panel.xlabel, fontsize=8)
        canvas.supylabel(panel.ylabel, fontsize=8)
    return canvas


def _curves(axes: Axes, panel: Panel) -> None:
    for rows, style in panel.curves():
        axes.plot(rows["x"], rows["y"], **style)
        if not panel.bands:
            continue
        band = rows["x"], rows["low"], rows["high"]
        if len(rows) == 1:
            axes.vlines(*band, color=style["color"], alpha=0.5)
        else:
            axes.fill_between(*band, color=style["color"], alpha=0.15, linewidth=0)
    if panel.log_x:
        axes.set_xscale("log")


def _inset(axes: Axes, panel: Panel) -> None:
    """Magnify the point where most curves crowd the optimum, in the emptiest part of the axes."""
    levels = panel.table.pivot(index="x", columns="method", values="y")
    if len(levels) < 2:
        raise ValueError("an inset needs a sweep of two points or more")
    x, best = levels.index.to_numpy(float), levels[OPTIMAL].to_numpy()
    distance = levels.sub(best, axis=0).abs()
    # If no method comes that near, the nearest one is shown.
    near = distance <= np.fmax.reduce([CROWD_DB, distance.drop(columns=OPTIMAL).min().min()])
    left, right = axes.get_xlim()
    votes = near.sum(axis=1).to_numpy() * ((x >= left) & (x <= right))
    at = int(np.argmax(votes - np.abs(np.linspace(-0.9, 0.9, len(x)))))
    ends = [max(at - 1, 0), min(at + 1, len(x) - 1)]
    # Where the optimum is steep, a narrow window keeps the curves apart.
    share = 0.5 / np.maximum(np.abs(best[ends] - best[at]), 1)
    window = x[at] + share * (x[ends] - x[at])
    crowd = levels.loc[:, near.iloc[at]]
    heights = np.array([np.interp([*window, x[at]], x, crowd[name]) for name in crowd])
    limits = np.nanmin(heights) - 0.1, np.nanmax(heights) + 0.1

    inner = axes.inset_axes((*_emptiest_corner(axes), *INSET_SIZE))
    _curves(inner, panel)
    inner.set(xlim=tuple(window), ylim=limits[::-1] if panel.downward else limits)
    inner.minorticks_off()
    inner.set_xticks([x[at]], [f"{x[at]:g}".replace("-", "−")])
    inner.yaxis.set_major_locator(MaxNLocator(3))
    inner.tick_params(length=2, pad=1)
    inner.set_in_layout(False)
    box = (window[0], limits[0], window[1] - window[0], limits[1] - limits[0])
    axes.indicate_inset(box, edgecolor="black", alpha=1, label="_nolegend_")


def _emptiest_corner(axes: Axes) -> tuple[float, float]:
    axes.autoscale_view()
    to_axes = axes.transData + axes.transAxes.inverted()
    x = np.linspace(0, 1, 50)
    traces = (to_axes.transform(line.get_xydata()) for line in axes.lines)
    y = np.array([np.interp(x, *trace.T) for trace in traces])

    def covered(corner: tuple[float, float]) -> int:
        across = (x > corner[0] - 0.1) & (x < corner[0] + INSET_SIZE[0])
        return int((across & (y > corner[1] - 0.08) & (y < corner[1] + INSET_SIZE[1])).sum())

    return min(INSET_CORNERS, key=covered)

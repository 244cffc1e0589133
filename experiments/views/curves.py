"""SINR and loss against the swept setting."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from experiments.config.axes import TIME, onsets_within
from experiments.config.catalogue import is_built_in_method
from experiments.results import statistics
from experiments.results.folders import Result
from experiments.simulation.metrics import METRICS
from experiments.simulation.scoring import OPTIMAL
from experiments.views import captions
from experiments.views.options import Limits, PlotOptions
from experiments.views.panels import Panel, Styles, for_print, paint
from experiments.views.style import BOLD, drawing, method_styles
from experiments.views.text import legend, wrapped

SINR_LABEL = "Output SINR (dB)"
LOSS_LABEL = "Loss against optimal (dB)"
BEST = "best baseline at each point"
LEVELS = {"sinr_db": "y", "ci_low_db": "low", "ci_high_db": "high"}
EXACT_NULL_DB = -200
DEFAULTS = PlotOptions()


def sinr(result: Result, options: PlotOptions = DEFAULTS) -> Figure:
    config, panels = result.config, sinr_panels(result, options)
    if options.width:
        return for_print(panels, options.width, options.title)
    with drawing((6.4, 6.8 if len(panels) == 2 else 4.6)) as canvas:
        ratios = [1.15, 1][: len(panels)]
        grid = canvas.subplots(len(panels), sharex=True, height_ratios=ratios, squeeze=False)[:, 0]
        for axes, panel in zip(grid, panels, strict=True):
            paint(axes, panel if axes is grid[-1] else replace(panel, xlabel=""))
        title = captions.title(config) if options.title is None else options.title
        canvas.suptitle(wrapped(title, 6.2, 11), fontsize=11)
        caption = f"{captions.scene(config)}; {captions.runs(config)}"
        caption += "".join(
            f"; the line marks the onset, after snapshot {n}" for n in onsets(config)
        )
        grid[0].set_title(wrapped(caption, 5.7, 8), fontsize=8)
        legend(canvas)
    return canvas


def sinr_panels(result: Result, options: PlotOptions) -> list[Panel]:
    """SINR, loss, both, or another metric. `ylabel`, `ylim` and `inset` apply to the first."""
    table, config = result.table, result.config
    styles = styles_for([*table["method"].unique()], config, options)
    if options.log_x and table["x"].min() <= 0:
        raise ValueError(f"log_x needs values above 0, but {result.name} has {table['x'].min():g}")
    xlabel = captions.axis_label(config, styles) if options.xlabel is None else options.xlabel
    levels = Panel(table.rename(columns=LEVELS), styles, xlabel, SINR_LABEL, options.xlim)
    levels = replace(levels, log_x=options.log_x, bands=options.bands, verticals=onsets(config))
    show = options.show or ("sinr" if options.width == "column" else "both")
    if show in METRICS:
        label = f"{METRICS[show].label} (dB)"
        table = _metric(result, show)
        panels = [replace(levels, table=table, ylabel=label, ylim=_above_exact_nulls(table))]
    else:
        panels = [] if show == "loss" else [levels]
        if show != "sinr":
            panels.append(replace(levels, table=_losses(result), ylabel=LOSS_LABEL, downward=True))
    first, *rest = panels
    ylabel = first.ylabel if options.ylabel is None else options.ylabel
    return [
        replace(first, ylabel=ylabel, ylim=options.ylim or first.ylim, inset=options.inset),
        *rest,
    ]


def losses(result: Result) -> Figure:
    spec = result.config["figure"]
    panels = result.table.groupby("panel", sort=False)
    width = spec["columns_per_row"]
    height = -(-len(panels) // width)
    styles = styles_for([*result.table["method"].unique()], result.config)
    styles[BEST] = {**styles[OPTIMAL], "label": BEST.capitalize(), "color": "0.35", "marker": "."}
    styles[BEST]["linestyle"] = "--"
    with drawing((3.1 * width + 0.6, 2.7 * height + 0.9)) as canvas:
        grid = canvas.subplots(height, width, sharex=True, sharey="row", squeeze=False)
        verticals = spec.get("verticals", [()] * len(panels))
        for axes, (title, table), marks in zip(grid.flat, panels, verticals, strict=False):
            trials = result.trials
            trials = None if trials is None else trials[trials["panel"] == title]
            loss = _losses(Result(result.config, table, trials))
            shown = _with_best(loss, spec.get("best_of", []))
            paint(axes, Panel(shown, styles, verticals=marks))
            axes.set_title(wrapped(str(title), 3.1, 9), fontsize=9)
        for axes in grid.flat[len(panels) :]:
            axes.set_visible(False)
        for axes in grid[:, 0]:
            axes.set_ylabel(LOSS_LABEL)
            axes.invert_yaxis()
        for axes in grid.ravel()[: len(panels)][-width:]:
            axes.tick_params(labelbottom=True)
            axes.set_xlabel(captions.axis_label(result.config, styles))
        canvas.suptitle(f"{spec['title']} ({captions.runs(result.config)})", fontsize=10)
        legend(canvas)
    return canvas


def onsets(config: captions.Config) -> list[int]:
    """In a sweep along a record, the snapshots after which an interferer switches on."""
    if config["sweep"]["key"] != TIME:
        return []
    return onsets_within(config["scenario"]["errors"], int(np.max(config["sweep"]["values"])))


def users_methods(names: Sequence[str], config: captions.Config) -> list[str]:
    entries = config["method"]
    return [n for n in names if n != OPTIMAL and not is_built_in_method(n, entries.get(n))]


def styles_for(
    names: Sequence[str], config: captions.Config, options: PlotOptions = DEFAULTS
) -> Styles:
    """Each method's keywords for `plot`, in the legend's order. A report's rivals are not bold."""
    options.check_methods(names)
    guests = users_methods(names, config)
    styles = method_styles(names, guests)
    own = [name for name in guests if name not in config.get("figure", {}).get("rivals", ())]
    if bold := [options.bold] if options.bold else own:
        for style in styles.values():
            style.pop("linewidth", None)
        for name in bold:
            styles[name] |= BOLD
        styles[bold[0]]["linestyle"] = "-"
    for name, label in options.labels.items():
        styles[name]["label"] = str(label)
    labels = [style["label"] for style in styles.values()]
    if twice := [label for label in options.labels.values() if labels.count(str(label)) > 1]:
        raise ValueError(f"two methods would be labelled {twice[0]}")
    return {name: styles[name] for name in (*options.order, *names)}


def _metric(result: Result, name: str) -> pd.DataFrame:
    if result.trials is None or name not in result.trials:
        raise ValueError(f"{result.name} has no {name}; run the sweep again with metrics=[{name}]")
    table = statistics.curves(result.trials, result.config["average"], name)
    return table.rename(columns={name: "y", **LEVELS})


def _above_exact_nulls(table: pd.DataFrame) -> Limits | None:
    """Limits that leave out levels that are only rounding errors, if there are any."""
    levels = table["y"].dropna()
    shown = levels[levels > EXACT_NULL_DB]
    return (shown.min() - 10, shown.max() + 5) if 0 < len(shown) < len(levels) else None


def _losses(result: Result) -> pd.DataFrame:
    """The saved curves below the optimum. Without the trials there is no paired interval."""
    table, reach = result.table, np.array(np.nan)
    optimum = table["x"].map(table[table["method"] == OPTIMAL].set_index("x")["sinr_db"])
    if result.trials is not None:
        paired = statistics.losses(result.trials, result.config["average"])
        paired = table[["x", "method"]].astype({"x": float}).merge(paired, how="left")
        reach = (paired["ci_high_db"] - paired["loss_db"]).to_numpy()
    loss = optimum - table["sinr_db"]
    return table.assign(y=loss, low=loss - reach, high=loss + reach)


def _with_best(table: pd.DataFrame, rivals: list[str]) -> pd.DataFrame:
    is_rival = table["method"].isin(rivals)
    best = table[is_rival].sort_values("sinr_db", ascending=False).drop_duplicates("x")
    return pd.concat([table[~is_rival], best.assign(method=BEST)], ignore_index=True)

"""The figures of PPBSS's inner steps."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from experiments.results.folders import Result
from experiments.views.captions import direction_label
from experiments.views.style import SERIES, drawing
from ppbss.array import SensorArray

SYMBOLS = {"rho": "ρ", "eta": "η"}


def correlation(result: Result) -> Figure:
    values = result.table.pivot_table("correlation", "true_column", "reconstructed_column")
    edges = np.arange(len(values) + 1) + 0.5
    with drawing((6.2, 5.2)) as canvas:
        axes = canvas.subplots()
        image = axes.pcolormesh(edges, edges, values, cmap="cividis", vmin=-1, vmax=1)
        if len(values) <= 16:
            for (row, column), value in np.ndenumerate(values.to_numpy()):
                colour = "black" if value > 0.2 else "white"
                text = f"{value:.2f}".replace("-", "−")
                axes.text(column + 1, row + 1, text, ha="center", va="center", size=6, color=colour)
            axes.set(xticks=values.columns, yticks=values.index)
        axes.set(xlabel="Column of the reconstructed matrix", ylabel="Column of the true matrix")
        axes.set(title=f"Interference-plus-noise covariance, {_setting(result)}", aspect="equal")
        axes.invert_yaxis()
        axes.grid(False)
        canvas.colorbar(image, label="Pearson correlation (real and imaginary parts stacked)")
    return canvas


def power_method(result: Result) -> Figure:
    table = result.table
    with drawing((7.2, 3.3)) as canvas:
        left, right = canvas.subplots(1, 2)
        left.axhline(1, color="black", label="Eigendecomposition")
        for name, marker, (colour, line) in zip(("mean", "worst"), "os", SERIES, strict=False):
            shares = table[f"{name}_share"]
            style = {"color": colour, "linestyle": line, "marker": marker, "fillstyle": "none"}
            left.plot(
                table["iteration"], shares, label=f"Power method, {name} of the runs", **style
            )
            right.semilogy(table["iteration"], (1 - shares).where(shares < 1 - 1e-8), **style)
        right.axhline(1e-3, color="0.4", linestyle=":", label="0.1%")
        left.set(xlabel="Iteration", ylabel="Eigenvalue / exact eigenvalue")
        right.set(xlabel="Iteration", ylabel="Relative error")
        left.legend()
        right.legend()
        canvas.suptitle(f"Principal eigenvalue of the signal matrix, {_setting(result)}", size=10)
    return canvas


def doa(result: Result) -> Figure:
    panels = result.table.groupby("panel", sort=False)
    several = "estimator" in result.table
    # Several curves leave no room for the legend inside a panel.
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.17), "fontsize": 7}
    with drawing((7.2, 4.6 if several else 3.6)) as canvas:
        grid = canvas.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        for axes, (title, rows) in zip(grid, panels, strict=True):
            labels = rows["estimator"] if several else ["PPBSS's estimator"] * len(rows)
            looks = zip((SERIES[1], SERIES[0], *SERIES[2:]), "os^vD", strict=True)
            for label, own in rows.groupby(np.asarray(labels), sort=False):
                (colour, _), marker = next(looks)
                lost = own["failed"].sum()
                name = f"{label} (no track in {lost:.0f} runs)" if lost else str(label)
                power, band = own["inr_db"], (own["ci_low_deg2"], own["ci_high_deg2"])
                style = {"color": colour, "marker": marker, "mfc": "none", "label": name}
                axes.semilogy(power, own["mse_deg2"], **style)
                axes.fill_between(power, *band, color=colour, alpha=0.15, linewidth=0)
            axes.semilogy(power, own["crb_deg2"], "k--", label="Cramér-Rao bound")
            axes.set(title=title, xlabel="Interferer's power, INR (dB)")
            axes.legend(**below if several else {"loc": "lower left"})
        grid[0].set_ylabel("Mean squared error (deg²)")
        canvas.suptitle(f"Direction estimates, {result.config['runs']:,} runs", size=10)
    return canvas


def beampattern(result: Result) -> Figure:
    symbol = SYMBOLS[result.config["figure"]["vary"]]
    interferers = SensorArray.difference(result.config["scene"]["interferers"])
    reach = result.table["angle_deg"].max()
    with drawing((8.4, 3.9)) as canvas:
        whole, detail = canvas.subplots(1, 2, sharey=True, width_ratios=[3, 2])
        for axes in (whole, detail):
            for index, (level, rows) in enumerate(result.table.groupby("level")):
                colour, line = SERIES[index % len(SERIES)]
                label = f"{symbol} = {level:g}"
                axes.plot(rows["angle_deg"], rows["gain_db"], line, color=colour, label=label)
            for index, angle in enumerate(interferers):
                axes.axvline(angle, color="0.5", lw=0.7, label=None if index else "Interferers")
            axes.set_xlabel(direction_label(result.config))
        whole.set(
            ylabel="Mean power gain (dB)",
            xlim=(-reach, reach),
            xticks=np.linspace(-reach, reach, 7),
        )
        whole.legend(loc="lower left")
        detail.set_xlim(min(interferers, default=0) - 7, max(interferers, default=0) + 7)
        canvas.suptitle(f"PPBSS's beampattern for several {symbol}, {_setting(result)}", size=10)
    return canvas


def tracks(result: Result) -> Figure:
    with drawing((6.4, 4.4)) as canvas:
        axes = canvas.subplots()
        for _, rows in result.table.groupby("interferer"):
            time, edges = rows["snapshot"], (rows["sector_low_deg"], rows["sector_high_deg"])
            axes.fill_between(time, *edges, color="#56B4E9", alpha=0.25, lw=0, label="Sector")
            axes.plot(time, rows["estimate_deg"], ".", color="0.45", label="Per-snapshot estimate")
            axes.plot(time, rows["fitted_deg"], color=SERIES[1][0], lw=2, label="Fitted track")
            axes.plot(time, rows["true_deg"], "k--", label="True direction")
        axes.set(xlabel="Snapshot", ylabel=direction_label(result.config))
        axes.set_title("Moving interferers, with their number found from the data (first trial)")
        handles, labels = axes.get_legend_handles_labels()
        canvas.legend(handles[:4], labels[:4], loc="outside lower center", ncols=4)
    return canvas


def _setting(result: Result) -> str:
    snr_db = str(result.config["sweep"]["values"][0]).replace("-", "−")
    return f"SNR {snr_db} dB, {result.config['runs']:,} runs"

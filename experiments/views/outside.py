"""Other people's points over our curves."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments.config.catalogue import method_names
from experiments.results.folders import Result
from experiments.views.style import SERIES, drawing, method_styles

COLUMNS = 5
# Each source's title, and what its x is.
PANELS = {
    "elnashar_1.11": ("Elnashar, figure 1.11 (published)", "Noise power (dB), look 5.4° off"),
    "elnashar_1.12": ("Elnashar, figure 1.12 (published)", "Noise power (dB), look 10.8° off"),
    "elnashar_1.16": ("Elnashar, figure 1.16 (published)", "Error in the look direction (degrees)"),
    "elnashar_1.19": ("Elnashar, figure 1.19 (published)", "Noise power (dB), 50 snapshots"),
    **{
        f"elnashar_4.2_L{sensors}": (
            "Elnashar, figure 4.2 (published)",
            f"Look error (degrees), L = {sensors}",
        )
        for sensors in (8, 16, 32, 64)
    },
    "van_trees": ("Van Trees, figure 7.5 (a formula)", "Snapshots for sample-matrix MVDR"),
    "meps": ("MEPS's authors' code (regenerated)", "Input SNR (dB)"),
    "sv_2010_3": ("SV's authors, 2010, figure 3 (published)", "Input SNR (dB), no errors"),
    "sv_2010_5": (
        "SV's authors, 2010, figure 5 (published)",
        "Input SNR (dB), distorted wavefront",
    ),
    "sv_2013_2": (
        "Vorobyov, 2013, figure 2 (published)",
        "Input SNR (dB), scattering and geometry",
    ),
}


def outside(result: Result) -> Figure:
    sources = result.table.groupby("source", sort=False)
    n_rows = -(-len(sources) // COLUMNS)
    with drawing((3.3 * COLUMNS, 3.2 * n_rows)) as canvas:
        for place, (source, points) in enumerate(sources, start=1):
            axes = canvas.add_subplot(n_rows, COLUMNS, place)
            for index, (curve, rows) in enumerate(points.groupby("curve", sort=False)):
                colour, line = SERIES[index % len(SERIES)]
                label = str(curve)
                if label in ("optimal", *method_names()):
                    style = method_styles([label])[label]
                    label, colour, line = style["label"], style["color"], style["linestyle"]
                axes.plot(rows["x"], rows["ours_db"], color=colour, linestyle=line, label=label)
                axes.plot(rows["x"], rows["theirs_db"], "o", color=colour, mfc="none", ms=5.5)
                if "tolerance_db" in rows and rows["tolerance_db"].notna().all():
                    _draw_tolerance(axes, rows, colour)
            title, x_label = PANELS[str(source)]
            gap = (points["ours_db"] - points["theirs_db"]).abs().max()
            axes.set_title(f"{title}\nlargest gap {gap:.3f} dB")
            axes.set(xlabel=x_label, ylabel="Output SINR (dB)")
            axes.set_xscale("log" if source == "van_trees" else "linear")
            axes.legend(fontsize=7)
        note = ". Bands show the tolerance for sampling error" if "tolerance_db" in points else ""
        canvas.suptitle(f"Outside results (circles) over ours (lines){note}", size=11)
    return canvas


def _draw_tolerance(axes: Axes, rows: pd.DataFrame, colour: str) -> None:
    """A band round our curve, and the gap at each published point that lies outside it."""
    ours, reach = rows["ours_db"], rows["tolerance_db"]
    axes.fill_between(rows["x"], ours - reach, ours + reach, color=colour, alpha=0.15, linewidth=0)
    missed = rows[(ours - rows["theirs_db"]).abs() > reach]
    for x, theirs, own in missed[["x", "theirs_db", "ours_db"]].itertuples(index=False):
        side = "lower" if own < theirs else "higher"
        text, line = f"ours is {abs(own - theirs):.1f} dB {side}", {"arrowstyle": "-", "lw": 0.6}
        axes.annotate(
            text, (x, own), (0, -32), textcoords="offset points", ha="center", arrowprops=line
        )

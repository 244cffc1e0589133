"""Other people's points over our curves."""

from matplotlib.figure import Figure

from experiments.config.catalogue import method_names
from experiments.results.folders import Result
from experiments.views.style import SERIES, drawing, method_styles

COLUMNS = 4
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
            title, x_label = PANELS[str(source)]
            gap = (points["ours_db"] - points["theirs_db"]).abs().max()
            axes.set_title(f"{title}\nlargest gap {gap:.3f} dB")
            axes.set(xlabel=x_label, ylabel="Output SINR (dB)")
            axes.set_xscale("log" if source == "van_trees" else "linear")
            axes.legend(fontsize=7)
        canvas.suptitle("Outside results (circles) over ours (lines)", size=11)
    return canvas

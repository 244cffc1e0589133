"""Time against the number of sensors, beside the orders that the paper states."""

from pathlib import Path

import numpy as np
import pandas as pd

from experiments.benchmark.speed.points import SEVEN, point
from experiments.study.timing import method_time
from experiments.views.style import figure, method_styles

SENSORS = [8, 12, 16, 24, 32, 48, 64]
PAPER_ORDERS = {
    "ppbss": "max(KL + L², SL²)",
    "est": "L^3.5",
    "urglq": "L^3.5",
    "sv": "not stated",
    "sub": "max(L^3.5, QL²)",
    "spss": "L³",
    "meps": "QL² + SL²",
}


def measure() -> tuple[pd.DataFrame, list[str]]:
    rows = []
    for solver in ("dual", "cvxpy"):
        points = [point(f"scene.sensors={size}", f"solver={solver}") for size in SENSORS]
        for name in SEVEN:
            convex = "solver" in points[0].methods[name].options
            if convex or solver == "dual":
                costs = [method_time(at, name)[0] for at in points]
                slope = np.polyfit(np.log(SENSORS), np.log(costs), 1)[0]
                rows.append((name, solver if convex else "", PAPER_ORDERS[name], slope, *costs))
    columns = ["method", "solver", "paper_order", "exponent", *(f"ms_L{size}" for size in SENSORS)]
    note = "The exponent is the slope of log time against log L, at K = 100."
    return pd.DataFrame(rows, columns=columns), [note]


def draw(table: pd.DataFrame, path: Path) -> None:
    styles = method_styles(SEVEN)
    with figure(path, (8, 4.6)) as canvas:
        axes = canvas.subplots()
        for _, row in table.iterrows():
            style = styles[row["method"]].copy()
            solver = f", {row['solver']}" if row["solver"] else ""
            style["label"] += f"{solver}: L^{row['exponent']:.1f}\npaper: {row['paper_order']}"
            if row["solver"] == "cvxpy":
                style["markerfacecolor"] = style["color"]
            axes.loglog(SENSORS, row.filter(like="ms_L").to_numpy(float), **style)
        axes.set_xticks(SENSORS, map(str, SENSORS))
        axes.set_xticks([], minor=True)
        axes.set(xlabel="Number of sensors, L", ylabel="Time for one trial (ms)")
        canvas.legend(loc="outside right center", title="Measured and stated orders")

"""Draw a saved result. Always from its files, so that `ppbss plot` gives the same picture."""

from pathlib import Path

from experiments import results
from experiments.messages import unknown
from experiments.plots import curves, steps

PLOTS = {
    plot.__name__: plot
    for plot in (
        curves.sinr,
        curves.losses,
        steps.correlation,
        steps.power_method,
        steps.doa,
        steps.beampattern,
        steps.tracks,
    )
}


def draw(folder: Path) -> Path:
    result = results.load(folder)
    kind = result.config["figure"]["kind"]
    if kind not in PLOTS:
        raise unknown("kind of figure", kind, PLOTS)
    PLOTS[kind](result, folder / result.name)
    return folder / f"{result.name}.png"

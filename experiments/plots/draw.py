"""Draw a saved result. Always from its files, so that `ppbss plot` gives the same picture."""

from pathlib import Path

from experiments.plots import curves, steps
from experiments.results import folders
from ppbss.checks import unknown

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
    try:
        result = folders.load(folder)
        kind = result.config["figure"]["kind"]
        if kind not in PLOTS:
            raise unknown("kind of figure", kind, PLOTS)
        PLOTS[kind](result, folder / result.name)
    except KeyError as error:
        raise ValueError(f"the results in {folder} are damaged: {error} is missing") from error
    return folder / f"{result.name}.png"

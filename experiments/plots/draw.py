"""From a result to its picture."""

from pathlib import Path

from matplotlib.figure import Figure

from experiments.plots import curves, outside, steps
from experiments.plots.style import save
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
        outside.outside,
    )
}


def render(result: folders.Result) -> Figure:
    """The picture, with nothing written."""
    kind = result.config["figure"]["kind"]
    if kind not in PLOTS:
        raise unknown("kind of figure", kind, PLOTS)
    return PLOTS[kind](result)


def draw(folder: Path) -> Path:
    """Always from the saved files, so that `ppbss plot` gives the same picture."""
    try:
        result = folders.load(folder)
        save(render(result), folder / result.name)
    except KeyError as error:
        raise ValueError(f"the results in {folder} are damaged: {error} is missing") from error
    return folder / f"{result.name}.png"


def save_result(result: folders.Result, folder: Path) -> Path:
    """Replace the result in `folder` by this one, with its pictures. Returns the PNG's path.

    If only the drawing fails, the numbers are saved, and a ValueError says so.
    """
    failure = None
    with folders.saving(folder) as aside:
        folders.save(result, aside)
        try:
            draw(aside)
        except OSError:  # The disk is at fault, so the earlier result stays.
            raise
        except Exception as error:
            failure = error
    if failure is not None:
        message = f"the numbers are saved in {folder}, but their picture failed: {failure}"
        raise ValueError(message) from failure
    return folder / f"{result.name}.png"

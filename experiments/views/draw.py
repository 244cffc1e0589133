"""From a result to its picture."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from experiments.results import folders
from experiments.staging import staged
from experiments.views import curves, outside, steps
from experiments.views.options import PlotOptions
from experiments.views.style import save
from ppbss.checks import unknown

PLOTS: dict[str, Callable[[folders.Result], Figure]] = {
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


def render(result: folders.Result, options: PlotOptions = curves.DEFAULTS) -> Figure:
    """The result's figure, which is not written to a file."""
    kind = result.config["figure"]["kind"]
    if kind not in PLOTS:
        raise unknown("kind of figure", kind, PLOTS)
    if options == curves.DEFAULTS:
        return PLOTS[kind](result)
    if kind != "sinr":
        raise ValueError(f"plot options apply only to a single sweep, and {result.name} is not one")
    return curves.sinr(result, options)


def draw(
    folder: Path,
    options: PlotOptions = curves.DEFAULTS,
    into: Path | None = None,
    trials: pd.DataFrame | None = None,
) -> Path:
    """Draw the result in `folder` as a PNG and a PDF, beside it or `into` another folder.

    It is drawn from what was saved, so that `ppbss plot` gives the same picture. A caller that
    still holds the saved `trials` can pass them.
    """
    result = folders.load(folder, trials)
    save(render(result, options), (into or folder) / result.name)
    return (into or folder) / f"{result.name}.png"


def redraw(root: Path, options: PlotOptions, out: Path | None = None) -> Iterator[Path]:
    """Draw each result at or below `root`, in its place or in the same place under `out`.

    With options, figures that are not one sweep's curves are passed over.
    """
    found = folders.find(root)
    if options != curves.DEFAULTS:
        figures = {f: folders.load_config(f / folders.CONFIG)["figure"] for f in found}
        found = [f for f in found if figures[f].get("kind") == "sinr"] or found
    for folder in found:
        target = out / folder.relative_to(root) if out else folder
        with staged(target) as aside:
            picture = draw(folder, options, aside)
        yield target / picture.name


def save_results(
    root: Path,
    places: Sequence[Path],
    results: Iterable[folders.Result],
    options: PlotOptions = curves.DEFAULTS,
) -> list[Path]:
    """Replace the results at `places` under `root` by these, all or none. Returns the PNGs' paths.

    If only a drawing fails, the numbers are saved, and a ValueError says so.
    """
    rest = iter(results)
    results = chain([next(rest)], rest)  # Most of the work comes before anything is written.
    stale = [place / name for place in places for name in folders.result_files(root / place)]
    pictures, failures = [], {}
    with staged(root, stale) as aside:
        for place, result in zip(places, results, strict=True):
            (aside / place).mkdir(parents=True, exist_ok=True)
            folders.save(result, aside / place)
            pictures.append(root / place / f"{result.name}.png")
            try:
                draw(aside / place, options, None, result.trials)
            except OSError:  # The disk is at fault, so the earlier results stay.
                raise
            except Exception as error:
                failures[root / place] = error
    for folder, failure in failures.items():
        message = f"the numbers are saved in {folder}, but their picture failed: {failure}"
        raise ValueError(message) from failure
    return pictures


def save_result(result: folders.Result, folder: Path) -> Path:
    """Replace the result in `folder` by this one. Returns the PNG's path."""
    return save_results(folder, [Path()], [result])[0]

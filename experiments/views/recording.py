"""A recording's spatial spectrum and beampattern: one above the other, or polar side by side."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from experiments.views.style import SERIES, figure
from experiments.views.text import wrapped
from ppbss.cleaning.blocks import Result
from ppbss.spectra import grid

LOWEST_DB = -120
# A polar plot that reached a deep null would squeeze the lobes against its rim.
LOWEST_POLAR_DB = -60


@contextmanager
def titled_picture(path: Path, size: tuple[float, float], title: str) -> Iterator[Figure]:
    """A PNG under a title of file names, which may be in any script, or not valid Unicode."""
    with warnings.catch_warnings(), figure(path.with_suffix(""), size, ("png",)) as canvas:
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        canvas.suptitle(wrapped(drawable(title), size[0], points=11))
        yield canvas


def drawable(text: str) -> str:
    return text.encode(errors="replace").decode()


def draw(path: Path, title: str, look: float, result: Result, unit: str, clockwise: bool) -> None:
    """`unit` says in words how directions are measured."""
    array = result.first.capture.array
    polar = array.all_round
    depths = [i.null_depth_db for n in result.shown for i in result.blocks[n].interferers]
    lowest = LOWEST_POLAR_DB if polar else max(-max([50, *depths]), LOWEST_DB) - 10
    place: Any = np.radians if polar else np.asarray
    # A polar curve closes on its first point.
    points = np.arange(grid(array).angles.size + polar) % grid(array).angles.size
    angles = place(grid(array).angles[points])
    with titled_picture(path, (9, 5.2) if polar else (7.5, 6), title) as canvas:
        spectrum, pattern = _polar(canvas, unit, clockwise) if polar else _stacked(canvas, unit)
        for (number, curves), (colour, line) in zip(result.shown.items(), SERIES, strict=False):
            style = {"color": colour, "linestyle": line}
            label = f"Block {number}" if len(result.blocks) > 1 else None
            spectrum.plot(angles, curves.spectrum_db[points], label=label, **style)
            pattern.plot(angles, np.maximum(curves.pattern_db[points], lowest), **style)
            for found in result.blocks[number].interferers:
                direction, level = place(found.direction_deg), max(-found.null_depth_db, lowest + 5)
                pattern.plot(direction, level, "v", color=colour, markersize=7)
                for axes in (spectrum, pattern):
                    axes.axvline(direction, color=colour, linewidth=0.6, alpha=0.4)
        for axes in (spectrum, pattern):
            marker = axes.axvline(place(look), color="black", linestyle=":")
        what = "a peak (the data may not fit the array)" if result.fault else "an interferer"
        pattern.plot([], [], "v", color="0.3", markersize=7, label=f"Gain towards {what}")
        marker.set_label(f"Look direction, {look:g}°")
        pattern.set_ylim(lowest, max(c.pattern_db.max() for c in result.shown.values()) + 5)
        canvas.legend(loc="outside lower center", ncols=3 if result.fault else 5)


def _stacked(canvas: Figure, unit: str) -> tuple[Any, Any]:
    spectrum, pattern = canvas.subplots(2, sharex=True)
    spectrum.set(title="Spatial spectrum (Capon)", ylabel="Power relative to the peak (dB)")
    pattern.set(
        title="Beampattern",
        ylabel="Gain relative to the look direction (dB)",
        xlabel=f"Direction ({unit})",
        xlim=(-90, 90),
        xticks=range(-90, 91, 15),
    )
    return spectrum, pattern


def _polar(canvas: Figure, unit: str, clockwise: bool) -> tuple[Any, Any]:
    spectrum, pattern = canvas.subplots(1, 2, subplot_kw={"projection": "polar"})
    spectrum.set_title("Spatial spectrum (Capon), dB from the peak")
    pattern.set_title("Beampattern, dB from the look direction")
    ticks = np.arange(0, 360, 30)
    for axes in (spectrum, pattern):
        axes.set_theta_direction(-1 if clockwise else 1)
        axes.set_thetagrids(ticks, [f"{t - 360 * (t > 180)}°".replace("-", "−") for t in ticks])
        axes.set_rlabel_position(-105)
        axes.set_xlabel(f"Azimuth ({unit})")
    return spectrum, pattern

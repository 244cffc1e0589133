"""beampattern.png: the spatial spectrum above the beampattern."""

import textwrap
import warnings
from pathlib import Path

from experiments.plots.style import SERIES, figure
from ppbss.cleaning.blocks import Plan, Result
from ppbss.spectra import grid

LOWEST_DB = -120


def draw(path: Path, title: str, plan: Plan, result: Result) -> None:
    angles = grid(plan.array).angles
    with warnings.catch_warnings(), figure(path.with_suffix(""), (7.5, 6), ("png",)) as canvas:
        # The title is a file's name, which may be in a script that the font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        spectrum, pattern = canvas.subplots(2, sharex=True)
        for (number, survey), (colour, line) in zip(result.shown.items(), SERIES, strict=False):
            style = {"color": colour, "linestyle": line}
            label = f"Block {number}" if len(result.blocks) > 1 else None
            spectrum.plot(angles, survey.spectrum_db, label=label, **style)
            pattern.plot(angles, survey.pattern_db, **style)
            for found in survey.interferers:
                level = max(-found.null_depth_db, LOWEST_DB)
                pattern.plot(found.direction_deg, level, "v", color=colour, markersize=7)
                for axes in (spectrum, pattern):
                    axes.axvline(found.direction_deg, color=colour, linewidth=0.6, alpha=0.4)
        for axes in (spectrum, pattern):
            look = axes.axvline(plan.look, color="black", linestyle=":")
        pattern.plot([], [], "v", color="0.3", markersize=7, label="Gain towards an interferer")
        look.set_label(f"Look direction, {plan.look:g}°")

        depths = [i.null_depth_db for survey in result.shown.values() for i in survey.interferers]
        highest = max(survey.pattern_db.max() for survey in result.shown.values())
        pattern.set_ylim(max(-max([50, *depths]), LOWEST_DB) - 10, highest + 5)
        spectrum.set(title="Spatial spectrum (Capon)", ylabel="Power relative to the peak (dB)")
        pattern.set(
            title="Beampattern",
            ylabel="Gain relative to the look direction (dB)",
            xlabel="Direction (degrees from broadside)",
            xlim=(-90, 90),
            xticks=range(-90, 91, 15),
        )
        canvas.suptitle(textwrap.fill(title, 80), parse_math=False)
        canvas.legend(loc="outside lower center", ncols=5)

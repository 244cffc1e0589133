"""Run a report, and write its folder."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from tqdm import tqdm

from experiments.engine import runner
from experiments.engine.forking import results_of
from experiments.engine.settings import Execution
from experiments.files import write_csv, write_text
from experiments.results import folders, statistics
from experiments.simulation.metrics import METRICS
from experiments.simulation.scoring import OPTIMAL
from experiments.staging import check_folder, staged
from experiments.suites.report import references, section, sentences
from experiments.suites.report.measure import Measurements, measure
from experiments.suites.report.options import method_options
from experiments.suites.report.plan import ReportPlan
from experiments.suites.report.tables import tables
from experiments.views import captions, curves, pgfplots
from experiments.views.options import PlotOptions
from experiments.views.panels import Panel, Styles, for_print, side_by_side
from experiments.views.style import save

INDEX = "settings.yaml"
PATTERN = "beampattern"
PATTERN_DEPTH_DB = -80
# Names that a user's own paper may have.
COMMON_NAMES = (INDEX, "section.tex", "references.bib", "preview.tex")
QUANTITIES = {"sinr": "Output SINR", "loss": "Loss", "both": "Output SINR and loss"}
QUANTITIES |= {name: metric.label for name, metric in METRICS.items()}


def write_report(
    plan: ReportPlan, execution: Execution, options: PlotOptions, folder: Path
) -> None:
    """Measure everything, and replace the report in `folder`.

    If only pictures fail, the rest is saved, and a ValueError says so.
    """
    options = _completed(plan, options)
    names = plan.config["methods"]
    styles = curves.styles_for([OPTIMAL, *names], _with_rivals(plan.config, plan), options)
    labels = {name: style["label"] for name, style in styles.items() if name != OPTIMAL}
    earlier = _earlier_files(folder)
    runner.check(plan.sweeps, execution)
    plan = plan.with_records()
    plan, tuning = plan.tuned(execution) if plan.candidates else (plan, None)
    found = measure(plan, execution, _subjects(plan, options))
    if (longer := plan.with_records()) is not plan:  # A job folder's history shows only now.
        plan, found = longer, measure(longer, execution, _subjects(plan, options))

    with staged(folder, earlier) as aside:
        figures = _figures(plan, found, styles, labels, options, aside)
        drawn = {name: panels for name, (panels, _) in figures.items()}
        failures = _draw(drawn, options, aside, execution.jobs)
        settings = method_options(plan)
        made = tables(plan, found, labels, settings)
        for name, (numbers, text) in made.items():
            write_csv(aside / f"{name}.csv", numbers)
            write_text(aside / f"{name}.tex", text)
        said = {name: caption for name, (_, caption) in figures.items()}
        paragraphs = [
            sentences.scene(plan.tabulated[0].points[0].world.scene),
            sentences.scenarios(plan.tabulated),
            sentences.records(plan),
            sentences.methods(plan, labels),
            sentences.knowledge(plan, labels, settings, tuning),
            sentences.scoring(
                plan.config,
                str(options.show),
                options.bands and bool(plan.figures),
                found.has_failures,
            ),
        ]
        text = section.section([*filter(None, paragraphs)], said, made, str(options.width))
        write_text(aside / "section.tex", text)
        write_text(aside / "preview.tex", section.PREVIEW)
        ours = [own for name, own in plan.built_ins.items() if name not in plan.cite]
        write_text(aside / "references.bib", references.bibliography(ours))
        if tuning is not None:
            write_csv(aside / folders.TUNING, tuning)
        _write_index(plan, aside)
    if lacking := references.incomplete(ours):
        print(f"references.bib is incomplete for {', '.join(lacking)}", file=sys.stderr)
    if failures:
        raise ValueError(f"the report is in {folder}, but without the picture of {failures[0]}")


def _subjects(plan: ReportPlan, options: PlotOptions) -> list[str]:
    """The methods whose gains are tabulated: the bold one, or the user's own, or one of ours."""
    if options.bold in plan.config["methods"]:
        return [str(options.bold)]
    names = [name for name in plan.config["methods"] if name not in plan.rivals]
    ours = ["ppbss"] if "ppbss" in names else names[:1]
    return curves.users_methods(names, plan.config) or ours


def _with_rivals(config: captions.Config, plan: ReportPlan) -> captions.Config:
    """A figure's config that names the rivals, so that `ppbss plot` leaves them thin too."""
    if not plan.rivals:
        return config
    return config | {"figure": config.get("figure", {}) | {"rivals": plan.rivals}}


def _completed(plan: ReportPlan, options: PlotOptions) -> PlotOptions:
    for name in ("xlim", "xlabel", "title"):
        if getattr(options, name) is not None:
            raise ValueError(f"{name} is for one figure; use plot on a folder under results/")
    width = options.width or "column"
    show = options.show or ("sinr" if width == "column" else "both")
    if options.log_x and not any(_takes_log(plan, name) for name in plan.figures):
        raise ValueError("log_x is for the figures of --vary whose values are above 0; none is")
    return replace(options, width=width, show=show)


def _takes_log(plan: ReportPlan, name: str) -> bool:
    return name in plan.varied and all(point.x > 0 for point in plan.figures[name].points)


def _figures(
    plan: ReportPlan,
    found: Measurements,
    styles: Styles,
    labels: Mapping[str, str],
    options: PlotOptions,
    aside: Path,
) -> dict[str, tuple[list[Panel], str]]:
    """Write each figure's numbers, and give its panels and its caption."""
    figures = {}
    for name, result in found.sweeps.items():
        result = replace(result, config=_with_rivals(result.config, plan))
        (aside / "results" / name).mkdir(parents=True)
        folders.save(result, aside / "results" / name)
        table = result.table
        if options.show in METRICS and result.trials is not None:
            table = statistics.curves(result.trials, result.config["average"], str(options.show))
        write_csv(aside / f"{name}.csv", table)
        log_x = options.log_x and _takes_log(plan, name)
        inset = options.inset and len(plan.figures[name].points) > 1
        panels = curves.sinr_panels(result, replace(options, log_x=log_x, inset=inset))
        quantity, failed = QUANTITIES[str(options.show)], bool(result.table["failed"].any())
        caption = section.sweep_caption(result.config, labels, quantity, panels[0].xlabel, failed)
        figures[name] = panels, caption
    write_csv(aside / f"{PATTERN}.csv", found.patterns)
    figures[PATTERN] = [_pattern(plan, found, styles)], section.pattern_caption(plan.config)
    for name, (panels, _) in figures.items():
        write_text(aside / f"{name}.tex", pgfplots.picture(panels))
    return figures


def _pattern(plan: ReportPlan, found: Measurements, styles: Styles) -> Panel:
    table: pd.DataFrame = found.patterns.rename(columns={"angle_deg": "x", "gain_db": "y"})
    failed = table["y"].isna() & ~table["method"].duplicated()
    return Panel(
        table.assign(low=np.nan, high=np.nan, failed=failed),
        styles,
        captions.direction_label(plan.config),
        "Normalised gain (dB)",
        xlim=(table["x"].min(), table["x"].max()),
        ylim=(PATTERN_DEPTH_DB, 3),
        verticals=found.directions.tolist(),
    )


def _draw(
    figures: dict[str, list[Panel]], options: PlotOptions, aside: Path, jobs: int
) -> list[str]:
    """Returns the name and the reason of each picture that failed."""

    def draw(name: str) -> str | None:
        panels, width = figures[name], str(options.width)
        try:
            canvas = side_by_side(panels[0], width) if name == PATTERN else for_print(panels, width)
            save(canvas, aside / name)
        except OSError:  # The disk is at fault, so the earlier report stays.
            raise
        except Exception as error:
            return f"{name}: {error}"
        return None

    # The beampatterns come last and take longest, so they start first.
    failures = results_of([partial(draw, name) for name in reversed(figures)], jobs)
    interval = 0.1 if sys.stderr.isatty() else 5
    with tqdm(failures, total=len(figures), unit=" figures", mininterval=interval) as progress:
        return [failure for failure in progress if failure]


def _write_index(plan: ReportPlan, aside: Path) -> None:
    files = [path.relative_to(aside).as_posix() for path in aside.rglob("*") if path.is_file()]
    settings = {
        key: value for key, value in plan.config.items() if key not in ("sweep", "scenario")
    }
    settings["scenarios"] = [sweep.config["scenario"] for sweep in plan.tabulated]
    settings |= {key: own for key, own in (("rivals", plan.rivals), ("cite", plan.cite)) if own}
    index = {**settings, "report_files": sorted(files)}
    write_text(aside / INDEX, yaml.safe_dump(index, sort_keys=False, allow_unicode=True))


def _earlier_files(folder: Path) -> list[Path]:
    """What an earlier report wrote there, and pictures that `ppbss plot` has drawn of it since."""
    try:
        names = [Path(n) for n in yaml.safe_load((folder / INDEX).read_bytes())["report_files"]]
    except (OSError, yaml.YAMLError, KeyError, TypeError):
        check_folder(folder, COMMON_NAMES, "that is not a report's")
        return []
    names = [name for name in names if not name.is_absolute() and ".." not in name.parts]
    results = [name.parent for name in names if name.name == folders.CONFIG]
    return names + [path / f"{path.name}.{kind}" for path in results for kind in ("png", "pdf")]

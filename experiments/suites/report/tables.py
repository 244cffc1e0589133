"""The tables of a report: each one's numbers, and its LaTeX."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from experiments.config.axes import TIME
from experiments.suites.report.convergence import WITHIN_DB, convergence
from experiments.suites.report.measure import Measurements
from experiments.suites.report.options import Option
from experiments.suites.report.plan import ReportPlan
from experiments.views import captions, latex
from experiments.views.latex import escape

SCENARIOS_IN_A_ROW = 4
Labels = Mapping[str, str]
Table = tuple[pd.DataFrame, str]


def tables(
    plan: ReportPlan,
    found: Measurements,
    labels: Labels,
    options: Mapping[str, Mapping[str, Option]],
) -> dict[str, Table]:
    """Each table's numbers and its LaTeX, by the name of its files, in the section's order."""
    titles = {sweep.scenario: captions.title(sweep.config) for sweep in plan.tabulated}
    snr = latex.number(plan.tabulated[0].points[0].x)
    where = rf"at an SNR of ${snr}$~{_as_typed('dB')}, with 95\% confidence intervals"
    made = {"table_options": _options(labels, options)} if any(options.values()) else {}
    made["table_loss"] = _losses(found.losses, where, titles, labels)
    if len(found.differences):
        made["table_difference"] = _differences(found.differences, where, titles, labels)
    if len(needed := convergence(found.sweeps.values())):
        titles |= {
            s.scenario: captions.title(s.config) for s in plan.figures.values() if s.key == TIME
        }
        made["table_convergence"] = _convergence(needed, titles, labels)
    has_jobs = any(m.kind == "job" for m in plan.tabulated[0].points[0].methods.values())
    made["table_time"] = _times(found.times, labels, has_jobs)
    return made


def _options(labels: Labels, options: Mapping[str, Mapping[str, Option]]) -> Table:
    numbers, rows = [], [["Method", "Option", "Value", "Source"]]
    for name, label in labels.items():
        title = _stacked(label, 16, "l", "t")
        for key, option in options[name].items():
            numbers.append((name, key, option.text, option.origin))
            value = _stacked(_with_minus_signs(option.text), 24, "l", "t")
            rows.append([title, escape(key), value, option.origin])
            title = ""
        if title:
            rows.append([title, "(none)", "", ""])
    caption = "Options of each method, and whether each value is the default, was set or was tuned"
    return (
        pd.DataFrame(numbers, columns=["method", "option", "value", "source"]),
        latex.table("tab:ppbss:table_options", caption, [rows], "llll"),
    )


def _losses(losses: pd.DataFrame, where: str, titles: Labels, labels: Labels) -> Table:
    caption = f"Loss from the optimal SINR, in {_as_typed('dB')}, {where}{_failures(losses)}"
    blocks = _blocks(losses, "method", "loss_db", "Method", titles, labels)
    return losses, latex.table("tab:ppbss:table_loss", caption, blocks)


def _differences(gains: pd.DataFrame, where: str, titles: Labels, labels: Labels) -> Table:
    subjects, blocks = [*gains["method"].unique()], []
    for name in subjects:
        corner = "Gain over" if len(subjects) == 1 else f"{labels[name]} over"
        rows = gains[gains["method"] == name]
        blocks += _blocks(rows, "other", "gain_db", corner, titles, labels)
    whose = latex.listing([_as_typed(labels[name]) for name in subjects])
    caption = (
        f"SINR gain of {whose} over each other method in the same runs, in {_as_typed('dB')}, "
        f"{where}{_failures(gains)}"
    )
    return gains, latex.table("tab:ppbss:table_difference", caption, blocks)


def _convergence(needed: pd.DataFrame, titles: Labels, labels: Labels) -> Table:
    columns, stretches = [], needed.groupby(["scenario", "after"], sort=False)
    for (scenario, after), rows in stretches:
        since = "from the onset" if after else "from the start"
        cells = {
            row["method"]: _cell(
                row, "--" if np.isnan(row["snapshots"]) else f"{row['snapshots']:.0f}"
            )
            for row in rows.to_dict("records")
        }
        heading = _heading(f"{titles[str(scenario)]}, {since}", len(stretches))
        columns.append([heading, *(cells[name] for name in labels)])
    names = ["Method", *(_stacked(label, 14, "l") for label in labels.values())]
    blocks = [
        [*zip(names, *columns[start : start + SCENARIOS_IN_A_ROW], strict=True)]
        for start in range(0, len(columns), SCENARIOS_IN_A_ROW)
    ]
    caption = (
        f"Snapshots after which the mean SINR stays within ${WITHIN_DB:g}$~{_as_typed('dB')} of "
        "the optimum, until an onset or the end of the record. Only the plotted snapshots are "
        "examined, and a dash marks a method that never stays so close"
    )
    if needed["failed"].any():
        caption += ". The number of failed results is in parentheses"
    return needed, latex.table("tab:ppbss:table_convergence", caption, blocks)


def _times(times: pd.DataFrame, labels: Labels, has_jobs: bool) -> Table:
    by_method = {row["method"]: row for row in times.to_dict("records")}
    rows = [["Method", "Language", "Interpreter", "Time (ms)"]]
    for name, label in labels.items():
        row = by_method[name]
        texts = (label, row["language"], row["interpreter"])
        cells = [_stacked(text, 24, "l") for text in texts]
        rows.append([*cells, _cell(row, _digits(row["milliseconds"]))])
    exception = " (in one pass, for a method that was run separately)" if has_jobs else ""
    caption = (
        "Time to compute the weights for one run, in the fastest of repeated passes over "
        f"{times['runs'].iloc[0]} runs{exception}. It depends on the implementation as well as on "
        "the algorithm"
    )
    if times["interpreter"].nunique() > 1:
        caption += ", so times from different interpreters are not comparable"
    return times, latex.table("tab:ppbss:table_time", caption + _failures(times), [rows], "lllr")


def _blocks(
    table: pd.DataFrame, by: str, value: str, corner: str, titles: Labels, labels: Labels
) -> list[Sequence[Sequence[str]]]:
    """A row for each method and a column for each scenario, a few scenarios at a time."""
    cells = {}
    for row in table.to_dict("records"):
        reach = row["ci_high_db"] - row[value]
        interval = rf"{{\pm}}{reach:.2f}" if np.isfinite(reach) else ""
        cells[row[by], row["scenario"]] = _cell(row, f"${row[value]:z.2f}{interval}$")
    blocks: list[Sequence[Sequence[str]]] = []
    for start in range(0, len(titles), SCENARIOS_IN_A_ROW):
        scenarios = [*titles][start : start + SCENARIOS_IN_A_ROW]
        heading = [
            _stacked(corner, 14, "l"),
            *(_heading(titles[s], len(titles)) for s in scenarios),
        ]
        rows = [
            [_stacked(label, 14, "l"), *(cells[name, scenario] for scenario in scenarios)]
            for name, label in labels.items()
            if (name, scenarios[0]) in cells
        ]
        blocks.append([heading, *rows])
    return blocks


def _heading(title: str, n_columns: int) -> str:
    """The title of one of so many columns of numbers, which share the table's width."""
    return _stacked(title, 40 // min(n_columns, SCENARIOS_IN_A_ROW), "r")


def _cell(row: Mapping[Any, Any], text: str) -> str:
    if "nan" in text:
        return "failed"
    return f"{text} ({row['failed']})" if row["failed"] else text


def _digits(value: float) -> str:
    return f"{value:.0f}" if value >= 10 else f"{value:#.2g}".rstrip(".")


def _failures(table: pd.DataFrame) -> str:
    is_shown = ((table["failed"] > 0) & table.notna().all(axis=1)).any()
    return ". The number of failed runs is in parentheses" if is_shown else ""


def _as_typed(text: str) -> str:
    """IEEEtran would set a name or a unit in a caption in small capitals."""
    return rf"\textup{{{escape(text)}}}"


def _with_minus_signs(text: str) -> str:
    return re.sub(r"(?<![\w)])-(?=[\d.])", "−", text)


def _stacked(text: str, letters: int, side: str, baseline: str = "b") -> str:
    lines = [escape(line) for line in textwrap.wrap(text, letters, break_long_words=len(text) > 40)]
    if len(lines) <= 1:
        return "".join(lines)
    start = rf"\begin{{tabular}}[{baseline}]{{@{{}}{side}@{{}}}}"
    return start + r"\\".join(lines) + r"\end{tabular}"

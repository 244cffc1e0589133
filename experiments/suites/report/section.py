"""The tables of a report, and the section that holds them with the figures."""

import textwrap
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from experiments.suites.report import sentences
from experiments.suites.report.measure import Measurements
from experiments.suites.report.plan import ReportPlan
from experiments.views import captions, latex
from experiments.views.latex import escape

SCENARIOS_IN_A_ROW = 4
HEAD = r"""% Needs \usepackage{graphicx}. Its files are found in the folder that holds this one.
\ifdefined\CurrentFilePath
  \edef\ppbssfolder{\ifx\CurrentFilePath\empty\else\CurrentFilePath/\fi}
\fi
\providecommand{\ppbssfolder}{}
\section{Simulation Results}\label{sec:ppbss}"""
PREVIEW = r"""% pdflatex preview && bibtex preview && pdflatex preview && pdflatex preview
\documentclass[journal]{IEEEtran}
\usepackage{graphicx}
\begin{document}
\input{section}
\clearpage
BIBLIOGRAPHY\end{document}
"""
BIBLIOGRAPHY = "\\bibliographystyle{IEEEtran}\n\\bibliography{references}\n"
Labels = Mapping[str, str]


def preview(section_text: str) -> str:
    """A document that shows the section. LaTeX refuses a bibliography with no entry."""
    return PREVIEW.replace("BIBLIOGRAPHY", BIBLIOGRAPHY * (r"\cite{" in section_text))


def section(
    plan: ReportPlan,
    labels: Labels,
    users: Collection[str],
    figures: Mapping[str, str],
    tables: Collection[str],
    wide: bool,
) -> str:
    """`figures` has each figure's caption, by the name of its files."""
    first, *others = (rf"\ref{{fig:ppbss:{name}}}" for name in figures)
    shown = f"Figs.~{first}--{others[-1]} show" if others else f"Fig.~{first} shows"
    listed = latex.listing([rf"\ref{{tab:ppbss:{name}}}" for name in tables])
    parts = [
        HEAD,
        sentences.scene(plan.tabulated[0].points[0].world.scene),
        sentences.methods(plan.config, labels, users),
        sentences.scenarios(plan.tabulated),
        f"{shown} the curves, and Tables~{listed} give the results at the nominal SNR.",
        "\n".join(rf"\input{{\ppbssfolder {name}}}" for name in tables),
    ]
    for name, caption in figures.items():
        kind = "figure*" if wide else "figure"
        parts.append(
            f"\\begin{{{kind}}}[!tp]\n\\centering\n"
            f"\\includegraphics[width=\\linewidth]{{\\ppbssfolder {name}.pdf}}\n"
            f"\\caption{{{caption}}}\\label{{fig:ppbss:{name}}}\n\\end{{{kind}}}"
        )
    return "\n\n".join(parts) + "\n"


def sweep_caption(config: captions.Config, quantity: str, axis: str, failed: bool) -> str:
    axis = axis.rpartition(" (")[0] if axis.endswith((" (dB)", " (degrees)")) else axis
    axis = axis if axis[:2].isupper() or len(axis) < 3 else axis[0].lower() + axis[1:]
    note = " The legend counts failed runs, which earn no SINR." * failed
    return f"{escape(f'{quantity} versus {axis}.')} {_setting(config)}{note}"


def pattern_caption(config: captions.Config) -> str:
    return (
        "Beampatterns of the nominal array in the first run, each normalised to its peak. "
        f"Vertical lines mark the true directions. {_setting(_at_one_snr(config))}"
    )


def tables(
    plan: ReportPlan, found: Measurements, labels: Labels
) -> dict[str, tuple[pd.DataFrame, str]]:
    """Each table's numbers and its LaTeX, by the name of its files."""
    titles = {sweep.scenario: captions.title(sweep.config) for sweep in plan.tabulated}
    snr = plan.tabulated[0].points[0].x
    where = rf"at an SNR of ${snr:g}$~dB, with 95\% intervals"
    caption = f"Loss against the optimal SINR in dB, {where}{_failures(found.losses)}"
    blocks = _blocks(found.losses, "method", "loss_db", "Method", titles, labels)
    made = {"table_loss": (found.losses, caption, blocks)}

    if len(found.differences):
        subjects = [*found.differences["method"].unique()]
        blocks = []
        for name in subjects:
            rows = found.differences[found.differences["method"] == name]
            corner = "Over" if len(subjects) == 1 else f"{labels[name]} over"
            blocks += _blocks(rows, "other", "gain_db", corner, titles, labels)
        # IEEEtran would set the names in small capitals.
        whose = latex.listing([rf"\textnormal{{{escape(labels[name])}}}" for name in subjects])
        caption = f"Gain in SINR of {whose} over each other method in dB, paired by run, {where}"
        caption += _failures(found.differences)
        made["table_difference"] = found.differences, caption, blocks

    times = {row["method"]: row for row in found.times.to_dict("records")}
    cells = [
        [_stacked(label, 40, "l"), _cell(times[name], _digits(times[name]["milliseconds"]))]
        for name, label in labels.items()
    ]
    caption = (
        f"Time for one run, in the fastest of repeated passes over a batch of "
        f"{found.times['runs'].iloc[0]}. It reflects each implementation as well as its "
        f"algorithm{_failures(found.times)}"
    )
    made["table_time"] = found.times, caption, [[["Method", "Time (ms)"], *cells]]
    return {
        name: (numbers, latex.table(f"tab:ppbss:{name}", caption, blocks))
        for name, (numbers, caption, blocks) in made.items()
    }


def _blocks(
    table: pd.DataFrame, by: str, value: str, corner: str, titles: Labels, labels: Labels
) -> list[Sequence[Sequence[str]]]:
    """A row for each method and a column for each scenario, a few scenarios at a time."""
    cells = {}
    for row in table.to_dict("records"):
        reach = row["ci_high_db"] - row[value]
        text = f"${row[value]:z.2f}" + rf"{{\pm}}{reach:.2f}" * bool(np.isfinite(reach)) + "$"
        cells[row[by], row["scenario"]] = _cell(row, text)
    blocks: list[Sequence[Sequence[str]]] = []
    for start in range(0, len(titles), SCENARIOS_IN_A_ROW):
        scenarios = [*titles][start : start + SCENARIOS_IN_A_ROW]
        heading = [_stacked(corner, 14, "l"), *(_stacked(titles[s], 10, "r") for s in scenarios)]
        rows = [
            [_stacked(label, 14, "l"), *(cells[name, scenario] for scenario in scenarios)]
            for name, label in labels.items()
            if (name, scenarios[0]) in cells
        ]
        blocks.append([heading, *rows])
    return blocks


def _cell(row: Mapping[Any, Any], text: str) -> str:
    if "nan" in text:
        return "failed"
    return f"{text} ({row['failed']})" if row["failed"] else text


def _digits(value: float) -> str:
    return f"{value:.0f}" if value >= 10 else f"{value:#.2g}".rstrip(".")


def _failures(table: pd.DataFrame) -> str:
    some = ((table["failed"] > 0) & table.notna().all(axis=1)).any()
    return ". In brackets, the number of runs that failed" * bool(some)


def _stacked(text: str, letters: int, side: str) -> str:
    lines = [escape(line) for line in textwrap.wrap(text, letters, break_long_words=len(text) > 40)]
    if len(lines) == 1:
        return lines[0]
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"


def _at_one_snr(config: captions.Config) -> captions.Config:
    """So that the caption gives the SNR, which is not swept."""
    return config | {"sweep": {"key": ""}}


def _setting(config: captions.Config) -> str:
    return (
        escape(f"{captions.title(config)}; {captions.scene(config)}.".replace(" -", " −"))
        .replace(" = ", "~=~")
        .replace(" dB", "~dB")
    )

"""The section that holds a report's text, tables and figures, and the figures' captions."""

from collections.abc import Collection, Mapping, Sequence

from experiments.config.axes import TIME
from experiments.suites.report import sentences
from experiments.views import captions
from experiments.views.curves import onsets
from experiments.views.latex import code, escape
from experiments.views.options import INCHES

HEAD = r"""% Needs \usepackage{graphicx}. Its files are found in the folder that holds this one.
\ifdefined\CurrentFilePath
  \edef\ppbssfolder{\ifx\CurrentFilePath\empty\else\CurrentFilePath/\fi}
\fi
\providecommand{\ppbssfolder}{}
% A figure keeps the width at which it was drawn, unless the line is narrower.
\providecommand{\ppbsswidth}[1]{\ifdim#1>\linewidth\linewidth\else#1\fi}
% Each figure sets \xfigwd, which the captions of ieeeaccess.cls read.
\section{Simulation Results}\label{sec:ppbss}
\begingroup\setlength{\emergencystretch}{2em}% Names with hyphens do not break."""
PREVIEW = r"""% pdflatex preview && bibtex preview && pdflatex preview && pdflatex preview
\documentclass[journal]{IEEEtran}
\usepackage{graphicx}
\begin{document}
\input{section}
\clearpage
\bibliographystyle{IEEEtran}
\bibliography{references}
\end{document}
"""
# What the text says of each table, by the name of its files.
CONTENTS = {
    "table_loss": "gives each method's loss from the optimal SINR",
    "table_difference": "gives the differences between the methods",
    "table_convergence": "gives the number of snapshots that each method needs to converge",
    "table_time": "gives the computation times",
}


def section(
    paragraphs: Sequence[str], figures: Mapping[str, str], tables: Collection[str], width: str
) -> str:
    """`figures` has each figure's caption, by the name of its files. `width` is a key of INCHES."""
    *curves, patterns = (rf"\ref{{fig:ppbss:{name}}}" for name in figures)
    shown = f"Fig.~{patterns} shows the beampatterns."
    if len(curves) == 1:
        shown = f"Fig.~{curves[0]} compares the methods, and {shown}"
    elif curves:
        span = f"{curves[0]}{'--' if len(curves) > 2 else ' and~'}{curves[-1]}"
        shown = f"Figs.~{span} compare the methods, and {shown}"
    listed = [rf"Table~\ref{{tab:ppbss:{n}}} {CONTENTS[n]}" for n in tables if n in CONTENTS]
    parts = [
        HEAD,
        *paragraphs,
        f"{shown}\n{', '.join(listed[:-1])}, and {listed[-1]}.\n\\par\\endgroup",
        "\n".join(rf"\input{{\ppbssfolder {name}}}" for name in tables),
    ]
    kind = "figure*" if width == "full" else "figure"
    size = rf"width=\ppbsswidth{{{INCHES[width]}in}},height=0.8\textheight,keepaspectratio"
    for name, caption in figures.items():
        parts.append(
            f"\\begin{{{kind}}}[!tp]\n\\centering\\def\\xfigwd{{0pt}}\n"
            f"\\includegraphics[{size}]{{\\ppbssfolder {name}.pdf}}\n"
            f"\\caption{{{caption}}}\\label{{fig:ppbss:{name}}}\n\\end{{{kind}}}"
        )
    return "\n\n".join(parts) + "\n"


def sweep_caption(
    config: captions.Config, labels: Mapping[str, str], quantity: str, axis: str, failed: bool
) -> str:
    """The caption of `quantity` against the swept setting, whose axis has the label `axis`."""
    group, _, option = config["sweep"]["key"].rpartition(".")
    if group.startswith("method.") and (label := labels.get(group.removeprefix("method."))):
        what = f"{escape(quantity)} as the option {code(option)} is varied for {escape(label)}."
    elif group.startswith("scenario.errors.") and not option.isdigit():
        what = f"{escape(quantity)} as the error parameter {code(option)} is varied."
    elif option == TIME:
        what = f"{escape(quantity)} after each snapshot of one record."
        what += " The vertical line marks the onset." if onsets(config) else ""
    else:
        axis = axis.rpartition(" (")[0] if axis.endswith((" (dB)", " (degrees)")) else axis
        axis = axis if axis[:2].isupper() or len(axis) < 3 else axis[0].lower() + axis[1:]
        what = escape(f"{quantity} versus the {axis}.")
    note = " The legend counts the failed runs, summed over the points." if failed else ""
    return f"{what} {_setting(config)}{note}"


def pattern_caption(config: captions.Config) -> str:
    nothing_swept = config | {"sweep": {"key": ""}}
    return (
        "Beampatterns of the nominal array in the first run, each normalised to its peak. "
        f"Vertical lines mark the true directions. {_setting(nothing_swept)}"
    )


def _setting(config: captions.Config) -> str:
    return f"{escape(captions.title(config))}; {sentences.setting(config)}."

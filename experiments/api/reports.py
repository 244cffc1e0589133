"""A paper's results section, as `ppbss report` writes it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from experiments.api.execution import execution_in_a_program
from experiments.api.keywords import Keywords
from experiments.config.links import escaped
from experiments.config.loading import to_plain
from experiments.config.overrides import Change
from experiments.files import new_output_folder
from experiments.results.folders import check_destination
from experiments.study.grid import Study
from experiments.suites.report.plan import OWN_KEYS, plan_report
from experiments.suites.report.writing import write_report
from experiments.views.options import PlotOptions


def report(
    *,
    vary: Mapping[str, Any] | None = None,
    plot: Mapping[str, Any] | None = None,
    rivals: Mapping[str, Any] | Sequence[Any] | None = None,
    cite: Mapping[str, str] | None = None,
    config_dir: str | PathLike[str] | None = None,
    **settings: Any,
) -> Path:
    """Write a paper's results section: its figures, tables, LaTeX and references.

    Parameters
    ----------
    vary : dict, optional
        Values for a sweep or a key, as in `{"snr": [0, 20], "method.mine.gamma": [1, 10]}`. Each
        gives a figure.
    plot : dict, optional
        Keywords of `result.plot()`, such as `{"bands": False}`.
    rivals : dict or list, optional
        Other people's methods, in any form that `methods` takes. They run beside `methods`, and
        are neither bold nor the subject of the table of differences. A name that is already
        among `methods` marks that method as a rival.
    cite : dict, optional
        A key of your own `.bib` file for each method that is named, as in
        `{"Theirs": "smith2020"}`.
    config_dir : str or path-like, optional
        A folder with your own `method/`, `scene/` or `scenario/` files.
    **settings
        The keywords of `sweep`, such as `methods`, `scene` and `tune`. `scenarios` and `sweeps`
        choose the figures by name.

    Returns
    -------
    pathlib.Path
        The report's folder, which is `out`, or a new one under `outputs/`.
    """
    if not isinstance(vary or {}, Mapping):
        raise ValueError("vary must be a dict of values, as in {'method.mine.gamma': [1, 10]}")
    options = PlotOptions.read(plot or {})
    study = Keywords(settings, config_dir).study(OWN_KEYS)
    names: list[str] = []
    if rivals:
        study, names = _with_rivals(study, Keywords({"methods": rivals}, config_dir))
    values = {key: np.asarray(own, dtype=object).tolist() for key, own in (vary or {}).items()}
    plan = plan_report(study.measuring(options.show), values, names, cite)
    execution = execution_in_a_program(study.without("scenario").execution())
    folder = Path(execution.out).expanduser() if execution.out else new_output_folder("report")
    check_destination(folder)
    write_report(plan, execution, options, folder)
    return folder


def _with_rivals(study: Study, rivals: Keywords) -> tuple[Study, list[str]]:
    """The study with the methods of `rivals` after its own, and their names."""
    names = [*map(str, to_plain(rivals.study().config().methods))]
    definitions = [change for change in rivals.changes if change.key != "methods"]
    own = [c for c in study.changes if (c.key, c.action) == ("method", "replace")]
    for name in (name for change in definitions for name in change.value):
        if any(name in change.value for change in own):
            raise ValueError(f"two methods are called {name}; give the rival another name")
    # A rival exists before the keywords set its options.
    changes = [*definitions, *study.changes]
    study = replace(study, changes=changes, objects={**study.objects, **rivals.objects})
    listed = to_plain(study.config().methods)
    listed = [*map(str, listed if isinstance(listed, list) else [listed])]
    everyone = Change("methods", [escaped(name) for name in dict.fromkeys(listed + names)])
    return replace(study, changes=[*changes, everyone]), names

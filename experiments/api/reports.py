"""A paper's results section, as `ppbss report` writes it."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from experiments.api.execution import execution_in_a_program
from experiments.api.keywords import Keywords
from experiments.files import new_output_folder
from experiments.results.folders import check_destination
from experiments.suites.report.plan import OWN_KEYS, plan_report
from experiments.suites.report.writing import write_report
from experiments.views.options import PlotOptions


def report(
    *,
    vary: Mapping[str, Any] | None = None,
    plot: Mapping[str, Any] | None = None,
    config_dir: str | PathLike[str] | None = None,
    **settings: Any,
) -> Path:
    """Write the figures, tables, LaTeX and references of a comparison, and return their folder.

    Keywords are those of `sweep`, with `scenarios` and `sweeps` to choose the figures by name.
    The folder is `out`, or a new one under outputs/. `vary` gives values for a sweep or a key, as
    in `{"snr": [0, 20], "method.mine.gamma": [1, 10]}`. `plot` holds keywords of `result.plot()`.
    """
    if not isinstance(vary or {}, Mapping):
        raise ValueError("vary must be a dict of values, as in {'method.mine.gamma': [1, 10]}")
    options = PlotOptions.read(plot or {})
    study = Keywords(settings, config_dir).study(OWN_KEYS)
    values = {key: np.asarray(own, dtype=object).tolist() for key, own in (vary or {}).items()}
    plan = plan_report(study.measuring(options.show), values)
    execution = execution_in_a_program(study.without("scenario").execution())
    folder = Path(execution.out).expanduser() if execution.out else new_output_folder("report")
    check_destination(folder)
    write_report(plan, execution, options, folder)
    return folder

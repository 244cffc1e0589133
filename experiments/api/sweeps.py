"""A sweep, as `ppbss sweep` runs it."""

from os import PathLike
from pathlib import Path
from typing import Any

from experiments.api.execution import execution_in_a_program
from experiments.api.keywords import Keywords
from experiments.api.result import SweepResult
from experiments.results.folders import check_destination
from experiments.suites.sweep import PlannedSweep


def sweep(*, config_dir: str | PathLike[str] | None = None, **settings: Any) -> SweepResult:
    """Score methods along one setting. It writes nothing, unless `out` or `cache="all"` asks.

    Keywords are the config's keys, and a dict is a group of them. `methods` is a list, or a dict
    by name, of built-in names, functions, `ppbss.MatlabFunction`s and objects with `weights`. In a
    list, a function keeps its name and an object takes its class's, in lower case.
    `scenario` may be a name, an error object with `apply`, or a list of both. `scene` and
    `sweep` may be a name, or a dict that has one: `scene={"name": "classic", "snr_db": 10}`.

    >>> result = sweep(scenario="look", methods=["ppbss", "smi"], sweep={"values": [0, 20]})
    >>> result.curves["method"].unique().tolist()
    ['optimal', 'ppbss', 'smi']
    """
    study = Keywords(settings, config_dir).study()
    planned, execution = PlannedSweep(study), execution_in_a_program(study.execution())
    if execution.out is not None:
        check_destination(Path(execution.out).expanduser())
    result = SweepResult(planned.compute(execution))
    if execution.out is not None:
        result.save(execution.out)
    return result

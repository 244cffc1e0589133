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
    """Score methods along one setting, such as the SNR.

    Nothing is written to disk, unless `out` or `cache="all"` asks for it.

    Parameters
    ----------
    config_dir : str or path, optional
        A folder with your own method/, scene/ or scenario/ files.
    **settings
        Any key of the configuration. A dict sets a group of keys. The usual ones follow.

    Other Parameters
    ----------------
    methods : list or dict
        Built-in names, functions, `ppbss.MatlabFunction`s and objects with `weights`. A dict names
        them. In a list, a function keeps its name and an object takes its class's, in lower case.
    scenario : str, error object or list, default="look"
        A scenario's name, an object with `apply`, or a list of both.
    scene : str or dict, default="paper"
        A scene's name, or a dict of its keys, as in `{"name": "ring", "snr_db": 10}`.
    sweep : str or dict, default="snr"
        A sweep's name, or a dict with its `key` or `values`.
    runs : int, default=100
        The number of trials at each point.
    tune : bool or dict, default=False
        Whether each method is given its best options for this scene. A dict turns tuning on and
        lists your own candidates, as in `{"method.mine.gamma": [1, 10, 100]}`.
    metrics : list of str, optional
        "wng_db" or "null_db", to be measured on each trial besides the SINR.
    out : str or path, optional
        A folder in which to save the result.

    Returns
    -------
    SweepResult
        The mean SINR in dB at each point, every trial's SINR, and the settings.

    Examples
    --------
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

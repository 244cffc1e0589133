"""Simulated trials, for trying a method by hand."""

from collections.abc import Iterable
from os import PathLike
from typing import Any

from experiments.api.keywords import Keywords
from experiments.config.loading import readable_errors
from experiments.config.planning import plan_execution, plan_world
from experiments.engine.memory import check_trials_fit
from experiments.simulation.trials import Trials
from experiments.study.grid import Study
from ppbss.checks import check_count

ONLY_FOR_SWEEPS = ("sweep", "methods", "method", "tune", "metrics", "out")


def simulate(*, config_dir: str | PathLike[str] | None = None, **settings: Any) -> Trials:
    """Draw the trials that a sweep with these settings scores, at the SNR `scene.snr_db`.

    Parameters
    ----------
    config_dir : str or path, optional
        A folder with your own method/, scene/ or scenario/ files.
    **settings
        The keys of the configuration that describe the data. A dict sets a group of keys.

    Other Parameters
    ----------------
    scenario : str, error object or list, default="look"
        A scenario's name, an object with `apply`, or a list of both.
    scene : str or dict, default="paper"
        A scene's name, or a dict of its keys, as in `{"name": "ring", "snr_db": 10}`.
    runs : int, default=100
        The number of trials.
    seed : int, default=0
        The same seed gives the same trials.

    Returns
    -------
    Trials
        The snapshots, of shape (runs, sensors, snapshots), with the truth that scores weights.

    Examples
    --------
    >>> trials = simulate(scenario="gain_phase", runs=20, scene={"snr_db": 10})
    >>> trials.x.shape
    (20, 12, 100)
    """
    check_keys(settings)
    return draw_trials(Keywords(settings, config_dir).study())


def check_keys(keys: Iterable[str]) -> None:
    for key in keys:
        if key.partition(".")[0] in ONLY_FOR_SWEEPS:
            advice = "for a file, call the trials' save" if key == "out" else "it runs no method"
            raise ValueError(f"simulate draws one scene, and {key} is for sweep; {advice}")


def draw_trials(study: Study, saving: bool = False) -> Trials:
    config = study.config()
    with readable_errors():
        world, runs = plan_world(config, study.objects), config.runs
    check_count("runs", runs, 1)
    check_trials_fit(world.scene, runs, plan_execution(config).memory_gb, saving)
    trials = world.trials(range(runs))
    trials.x.flags.writeable = True
    return trials

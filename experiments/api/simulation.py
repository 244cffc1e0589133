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
    """The trials that a sweep with these settings scores, at `scene.snr_db`.

    Keywords are the config's keys, and a dict is a group of them: `scenario`, `scene`, `runs` and
    `seed`. A scenario may be a name, an error object with `apply`, or a list of both.
    A scene may be a name, or a dict that has one: `scene={"name": "ring", "snr_db": 10}`.

    The result has `x` (runs × sensors × snapshots), `array` and `look`, and scores weights with
    `sinr_db(weights)` and `optimal_db()`. Its `save` writes a .mat or .npz file.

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

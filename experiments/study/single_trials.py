"""Scoring methods on many scenes, with one trial of each."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from experiments.engine.objects import describe_object
from experiments.engine.settings import Execution, Point, Sweep
from experiments.results.statistics import earned
from experiments.simulation.components import Component
from experiments.simulation.scene import Scene
from experiments.simulation.scoring import OPTIMAL, World
from experiments.study.fairness import refuse_told
from experiments.study.outcomes import run

HERE = Execution(jobs=1, cluster=None, memory_gb=2, cache=False, cache_dir=".", out=None)


def world_of(scene: Scene, errors: Mapping[str, Any], seed: int, index: int) -> World:
    """The world whose first trial is trial `index` of this scene, under these built-in errors."""
    parts = {
        name: Component(error.__module__, type(error).__name__, asdict(error))
        for name, error in errors.items()
    }
    return World(scene, parts, "all", seed, offset=index)


def losses(
    title: str, worlds: Sequence[World], methods: Mapping[str, Any], jobs: int = 1
) -> pd.DataFrame:
    """A row for each method and world, with its `loss` in dB and whether it `failed`.

    A method is a component, or an object with `weights`.
    """
    parts = {name: _component(name, method) for name, method in methods.items()}
    refuse_told(parts, "ppbss scenes")
    points = [Point(index, world, dict(parts)) for index, world in enumerate(worlds)]
    sweep = Sweep(title, "scene", points, 1, "db", {})
    ((_, outcome),) = run({title: sweep}, replace(HERE, jobs=jobs), quiet=True)
    outcome.report_failures(title)
    optimal_db, *others = outcome.trials["sinr_db"].to_numpy().reshape(len(worlds), -1).T
    rows = [
        (world, name, loss, failed)
        for name, own in zip(parts, others, strict=True)
        for world, (loss, failed) in enumerate(
            zip(optimal_db - earned(own, "db"), np.isnan(own), strict=True)
        )
    ]
    return pd.DataFrame(rows, columns=["world", "method", "loss", "failed"])


def _component(name: str, method: Any) -> Component:
    if name == OPTIMAL:
        raise ValueError(f"the name {OPTIMAL} is taken by the optimum; choose another")
    if isinstance(method, Component):
        return method
    entry, live = describe_object(f"method.{name}", method)
    return (live.configured if live else Component.from_config)(name, entry, "weights")

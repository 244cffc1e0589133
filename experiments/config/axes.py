"""What a sweep's x sets in a config: any number by its key, one of two angles, or the time."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from omegaconf import DictConfig, OmegaConf

from experiments.config.catalogue import built_in_times
from experiments.config.loading import to_plain
from experiments.config.overrides import check_key, select, update
from experiments.simulation.errors import Onset, silent_snapshots
from ppbss.checks import check_number

SWEEPABLE = ("scene.", "scenario.errors.", "method.", "seed")
REPLACED_BY_POSITIONS = ("scene.array", "scene.sensors", "scene.spacing")
TIME = "time"
ONSET = "experiments.mismatch.Onset"
POINTING_ERROR = "experiments.mismatch.PointingError"


def onsets_within(errors: Mapping[str, Any], n_snapshots: int) -> list[int]:
    """The snapshots after which these errors' entries switch an interferer on, within a record."""
    entries = (e for e in errors.values() if isinstance(e, dict) and e.get("_target_") == ONSET)
    # Planning refuses a bad value, with the name of its key.
    ats = (at for entry in entries if type(at := entry.get("at", Onset.at)) in (int, float))
    counts = (silent_snapshots(at, n_snapshots) for at in ats if math.isfinite(at))
    return [count for count in counts if 0 < count < n_snapshots]


def follow_onsets(config: DictConfig) -> None:
    """Make the default times as dense after each onset as they are after the start."""
    if OmegaConf.select(config, "sweep.key") != TIME:
        return
    times, errors = built_in_times(), to_plain(config.scenario.errors)
    if to_plain(config.sweep.get("values")) != times or not isinstance(errors, dict):
        return
    if starts := onsets_within(errors, end := times[-1]):
        steps = [time for time in times if time <= end // 2]
        edges = sorted({0, *starts, end})
        between = (a + step for a, b in pairwise(edges) for step in steps if a + step < b)
        config.sweep["values"] = sorted({*between, *edges[1:]})


def check_axis(config: DictConfig, key: str) -> None:
    """Require a `sweep.key` that can vary in this config."""
    if key == "separation":
        check_number("scene.look", config.scene.look)
        if not (OmegaConf.is_list(config.scene.interferers) and config.scene.interferers):
            raise ValueError("sweep=separation moves the first of scene.interferers; list one")
    elif key not in ("pointing", TIME):
        check_key(config, key)
        if not key.startswith(SWEEPABLE) or OmegaConf.is_dict(select(config, key)):
            raise ValueError(
                f"sweep.key cannot be {key}; choose a number under scene, scenario.errors or method"
            )
    if key.startswith("scene.inr_db") and config.scene.sir_db is not None:
        raise ValueError(f"scene.sir_db sets the interferers' power, so sweep it and not {key}")
    if key in REPLACED_BY_POSITIONS and config.scene.positions is not None:
        raise ValueError(f"scene.positions fix the array, so {key} cannot be swept")


def swept_key(config: DictConfig, key: str) -> str:
    """The key that x is written to."""
    if key == "separation":
        return "scene.interferers.0"
    if key == TIME:
        return "scene.snapshots"
    return f"scenario.errors.{_pointing_name(config)}.degrees" if key == "pointing" else key


def set_x(config: DictConfig, key: str, x: float) -> None:
    if key == "separation":
        config.scene.interferers = [config.scene.look + x, *to_plain(config.scene.interferers)[1:]]
    elif key == "pointing":
        config.scenario.errors[_pointing_name(config)] = {"_target_": POINTING_ERROR, "degrees": x}
    else:
        update(config, swept_key(config, key), x)


def _pointing_name(config: DictConfig) -> str:
    """The scenario's own pointing error is replaced. A user's error of that name stays."""
    errors, name = to_plain(config.scenario.errors), "pointing"
    if not isinstance(errors, dict):
        raise ValueError("scenario.errors must give each error a name, as in walk: {_target_: ...}")
    while name in errors and (
        not isinstance(errors[name], dict) or errors[name].get("_target_") != POINTING_ERROR
    ):
        name += "_"
    return name

"""From overrides to the leaderboard's sweeps: one over SNR for each scenario and waveform."""

from collections.abc import Sequence
from typing import Any

from experiments.config.catalogue import FIRST_SCENARIOS
from experiments.config.composer import Composer
from experiments.config.overrides import Change, key_of, quoted
from experiments.config.planning import plan_sweep
from experiments.engine.settings import Sweep
from experiments.suites.leaderboard.oracle_options import drop_oracle_options
from experiments.versions import NUMERICAL_PACKAGES, versions
from ppbss.checks import check_count

WAVEFORMS = ("gaussian", "qpsk")
DEFAULTS = ("solver=dual", "sweep.values=[-10,10,30]")
# Keys that the leaderboard sets, and what to write instead.
FIXED = {
    "scene.waveform": "waveforms=[...]",
    "scene.interferer_waveform": "waveforms=[...]",
    "scene.snr_db": "sweep.values=[...]",
    "sweep": "sweep.values=[...] for its SNRs",
    "sweep.key": "sweep.values=[...] for its SNRs",
}

LISTS = ("scenarios", "waveforms", "scenes")

# By scenario and waveform, or on the second board by scene and scenario.
Board = dict[tuple[str, str], Sweep]


def settings(composer: Composer, overrides: Sequence[str]) -> list[str]:
    """The overrides that all the sweeps share, after the leaderboard's own defaults."""
    for key in FIXED.keys() & map(key_of, overrides):
        raise ValueError(f"the leaderboard sets {key} itself; write {FIXED[key]}")
    everyone = ",".join(map(quoted, composer.options("method")))
    shared = [item for item in overrides if key_of(item) not in LISTS]
    return [*DEFAULTS, f"methods=[{everyone}]", *shared]


def plan(composer: Composer, overrides: Sequence[str]) -> Board:
    shared = settings(composer, overrides)
    board: Board = {}
    for scenario in _scenarios(composer, overrides):
        for waveform in listed("waveforms", overrides, WAVEFORMS):
            sources = [f"scene.waveform={waveform}", f"scene.interferer_waveform={waveform}"]
            config = composer.compose([*scenario, *sources, *shared])
            drop_oracle_options(config)
            sweep = plan_sweep(config)
            check_count("runs, for an interval,", sweep.runs, 2)
            if sweep.key != "scene.snr_db":
                raise ValueError(f"the leaderboard is over SNR, but a file sweeps {sweep.key}")
            if board and _shape(sweep) != _shape(next(iter(board.values()))):
                raise ValueError(
                    f"the scenario {sweep.scenario} sets its own methods or runs, "
                    "which must be the same all over the leaderboard"
                )
            if (sweep.scenario, waveform) in board:
                raise ValueError(f"two of the scenarios are both named {sweep.scenario}")
            board[sweep.scenario, waveform] = sweep
    return board


def record(board: Board) -> dict[str, Any]:
    """The settings, to be saved: the first sweep's, and each scenario's differences from them."""
    first = next(iter(board.values())).config
    varying = ("snr_db", "waveform", "interferer_waveform")
    scene = {key: value for key, value in first["scene"].items() if key not in varying}
    scenarios = {}
    for (name, _), sweep in board.items():
        own = sweep.config
        scenarios[name] = {key: value for key, value in own["scenario"].items() if key != "name"}
        for group, shared in (("scene", scene), ("method", first["method"])):
            changed = {key: own[group][key] for key in shared if own[group][key] != shared[key]}
            scenarios[name] |= {group: changed} if changed else {}
    return {
        "versions": versions(["ppbss", *NUMERICAL_PACKAGES]),
        **{key: first[key] for key in ("runs", "seed", "average", "solver")},
        "snr_db": first["sweep"]["values"],
        "waveforms": [*dict.fromkeys(waveform for _, waveform in board)],
        "scene": scene,
        "scenarios": scenarios,
        "method": first["method"],
    }


def _shape(sweep: Sweep) -> object:
    return sweep.runs, sweep.average, sweep.config["methods"]


def _scenarios(composer: Composer, overrides: Sequence[str]) -> list[list[str]]:
    """The overrides that select each one. The user's own come last."""
    keys = {*map(key_of, overrides)}
    if {"scenario", "scenarios"} <= keys:
        raise ValueError("give scenario=NAME for one, or scenarios=[...] for several, not both")
    if "scenario" in keys:
        return [[]]
    own = [name for folder in composer.folders for name in folder.names("scenario")]
    every = dict.fromkeys([*FIRST_SCENARIOS, *own])
    return [[f"scenario={quoted(name)}"] for name in listed("scenarios", overrides, [*every])]


def listed(key: str, overrides: Sequence[str], default: Sequence[str]) -> Sequence[str]:
    given = [Change.read(item).value for item in overrides if key_of(item) == key]
    if not given:
        return default
    names = given[-1] if isinstance(given[-1], list) else given[-1:]
    if not names:
        raise ValueError(f"{key} must list names, as in {key}=[{','.join(default[:2])}]")
    return [*dict.fromkeys(map(str, names))]

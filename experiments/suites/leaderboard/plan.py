"""From overrides to the leaderboard's sweeps: one over SNR for each scenario and waveform."""

from typing import Any

from experiments.config.catalogue import blind_method_names
from experiments.config.compatibility import FIRST_SCENARIOS
from experiments.config.composer import Composer
from experiments.config.links import escaped
from experiments.config.oracle_options import drop_oracle_options
from experiments.config.overrides import Change
from experiments.engine.settings import Sweep
from experiments.study.fairness import refuse_told
from experiments.study.grid import Overrides, Study, check_comparable
from experiments.versions import NUMERICAL_PACKAGES, versions

WAVEFORMS = ("gaussian", "qpsk")
DEFAULTS = ("solver=dual", "sweep.values=[-10,10,30]", "tune=true")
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


def read(composer: Composer, overrides: Overrides) -> Study:
    """The user's overrides, after the leaderboard's own defaults."""
    for key in FIXED.keys() & {change.key for change in Study.read(composer, overrides).changes}:
        raise ValueError(f"the leaderboard sets {key} itself; write {FIXED[key]}")
    own = [name for folder in composer.folders for name in folder.names("method")]
    able = {*blind_method_names(), *own}
    everyone = Change("methods", [escaped(n) for n in composer.options("method") if n in able])
    return Study.read(composer, [*DEFAULTS, everyone, *overrides], LISTS)


def plan(composer: Composer, overrides: Overrides) -> Board:
    study, board = read(composer, overrides), {}
    own = [name for folder in composer.folders for name in folder.names("scenario")]
    names = study.listed("scenarios", [*dict.fromkeys([*FIRST_SCENARIOS, *own])])
    for scenario in [[]] if study.sets("scenario") else [[Change("scenario", n)] for n in names]:
        for waveform in study.listed("waveforms", WAVEFORMS):
            sources = [Change(f"scene.{k}", waveform) for k in ("waveform", "interferer_waveform")]
            sweep = study.sweep([*scenario, *sources], adjust=drop_oracle_options)
            if sweep.key != "scene.snr_db":
                raise ValueError(f"the leaderboard is over SNR, but a file sweeps {sweep.key}")
            if (sweep.scenario, waveform) in board:
                raise ValueError(f"two of the scenarios are both named {sweep.scenario}")
            board[sweep.scenario, waveform] = sweep
    check_comparable(board.values())
    refuse_told(next(iter(board.values())).points[0].methods, "the leaderboard")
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

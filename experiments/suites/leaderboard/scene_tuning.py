"""Each method's setting for each scene of the second board: the saved one, or a new search's."""

import sys
from dataclasses import replace

import pandas as pd
import yaml

from experiments.config.composer import Composer
from experiments.config.locations import CONF
from experiments.config.overrides import Change, quoted
from experiments.engine.settings import Execution, Sweep
from experiments.study.candidates import Candidates, origins, plan_candidates
from experiments.study.grid import Overrides, Study
from experiments.study.tuning import Choices, search
from experiments.suites.leaderboard import scenes
from experiments.suites.leaderboard.plan import Board

SAVED = "leaderboard_tuning.yaml"
HEADING = "# The second board's tuned settings by scene, written by `make leaderboard`.\n"


class SceneTuning:
    """The checked candidates of each scene, less those whose saved choice still holds."""

    def __init__(
        self, composer: Composer, overrides: Overrides, board: Board, afresh: bool = False
    ) -> None:
        self.study, self.board = scenes.read_shared(composer, overrides), board
        afresh = afresh or Change("tune", True) in Study.read(composer, overrides).changes
        saved = {} if afresh else yaml.safe_load((CONF / SAVED).read_bytes())
        self.chosen: dict[str, Choices] = {}
        self.candidates: dict[str, Candidates] = {}
        for scene in dict.fromkeys(scene for scene, _ in board):
            first = _sweeps(board, scene)[0]
            candidates, origin = plan_candidates(self.study, first), origins(self.study, first)
            known = saved[scene] if scene in saved and _is_published(board, scene) else {}
            self.chosen[scene] = {
                name: known[name]
                for name, options in candidates.items()
                if known.get(name, {}).keys() == options.keys()
                if "set" not in origin[name].values()
                if not any(name == method for method, _ in self.study.candidates)
            }
            self.candidates[scene] = {
                name: own for name, own in candidates.items() if name not in self.chosen[scene]
            }

    def search(self, execution: Execution) -> pd.DataFrame | None:
        """Complete `chosen`. Returns the losses of the candidates that were tried, if any were."""
        tables = {}
        for scene, candidates in self.candidates.items():
            if candidates:
                print(f"the second board's scene {scene}:", file=sys.stderr)
                sweeps = _sweeps(self.board, scene)
                found, tables[scene] = search(sweeps, candidates, execution, self.study.candidates)
                self.chosen[scene] |= found
        return pd.concat(tables, names=["scene"]).reset_index("scene") if tables else None

    def text(self) -> str:
        return HEADING + yaml.safe_dump(self.chosen, sort_keys=False, default_flow_style=None)


def _sweeps(board: Board, scene: str) -> list[Sweep]:
    return [sweep for (name, _), sweep in board.items() if name == scene]


def _is_published(board: Board, scene: str) -> bool:
    """Whether a scene and its scenarios are the built-in ones, at whatever SNRs and seed."""

    def worlds(own: Board) -> list[object]:
        firsts = (sweep.points[0].world for sweep in _sweeps(own, scene))
        return [replace(w, seed=0, metrics=(), scene=replace(w.scene, snr_db=0)) for w in firsts]

    overrides = [f"scenes=[{quoted(scene)}]", "methods=[das]", "sweep.values=[0]"]
    return worlds(board) == worlds(scenes.plan(Composer(), overrides))

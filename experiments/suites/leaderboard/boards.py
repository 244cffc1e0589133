"""Both boards, from overrides to a folder of tables and pictures."""

from pathlib import Path

import pandas as pd
import yaml

from experiments.config.composer import Composer
from experiments.files import write_csv, write_text
from experiments.staging import staged
from experiments.study.grid import Overrides
from experiments.study.timing import times
from experiments.suites.leaderboard import headlines, plan, ppbss_losses, report, scenes, scores
from experiments.suites.leaderboard.picture import heat_map, scene_map
from experiments.suites.leaderboard.scene_tuning import SAVED, SceneTuning
from experiments.views.markdown import write_blocks
from experiments.views.style import save
from ppbss.adapter.job.method import in_one_round

SCENE_FILES = ("scenes.csv", "scenes.png", "scenes.pdf", "tuning.csv")
PAGE = Path("docs/leaderboard.md")


class Boards:
    """The checked sweeps of both boards. `publishing` is set for the run that renews the manual."""

    def __init__(self, composer: Composer, overrides: Overrides, publishing: bool) -> None:
        self.first, self.second = plan.plan(composer, overrides), scenes.plan(composer, overrides)
        self.tuning = SceneTuning(composer, overrides, self.second, afresh=publishing)
        self.execution, self.publishing = plan.read(composer, overrides).execution(), publishing

    def settings(self) -> str:
        record = plan.record(self.first)
        if self.second:
            record["second_board"] = scenes.record(self.second) | {"tuned": self.tuning.chosen}
        return yaml.safe_dump(record, sort_keys=False, allow_unicode=True)

    def run(self, folder: Path) -> tuple[pd.DataFrame, pd.DataFrame | None, Path]:
        """Compute and save both boards.

        Returns the first board's ranking, the second's cells, and the page that got the tables.
        """
        with in_one_round([self._second_board]):
            cells, ranks = scores.compute(self.first, self.execution)
        sweep = next(iter(self.first.values()))
        cost = times(sweep.points[len(sweep.points) // 2], sweep.runs, self.execution)
        ranks["ms_per_trial"] = ranks["method"].map(cost.set_index("method")["milliseconds"])
        tried, scene_cells = self._second_board()
        with staged(folder, SCENE_FILES) as aside:
            write_csv(aside / "leaderboard.csv", cells)
            write_csv(aside / "ranking.csv", ranks)
            write_text(aside / "settings.yaml", self.settings())
            save(heat_map(cells, ranks, sweep.config), aside / "leaderboard")
            # Empty blocks clear an earlier run's tables from the page.
            blocks = report.blocks(cells, ranks) | dict.fromkeys(report.SCENE_BLOCKS, "")
            blocks["ppbss"] = ppbss_losses.table(self.second)
            if tried is not None:
                write_csv(aside / "tuning.csv", tried)
            if scene_cells is not None:
                write_csv(aside / "scenes.csv", scene_cells)
                save(scene_map(scene_cells), aside / "scenes")
                blocks |= report.scene_blocks(scene_cells)
                if self.publishing:
                    write_text(Path("conf", SAVED), self.tuning.text())
                    said = headlines.blocks(cells, scene_cells)
                    write_blocks("leaderboard", said, Path("README.md"), folder, aside)
            manual = PAGE if self.publishing else None
            return ranks, scene_cells, write_blocks("leaderboard", blocks, manual, folder, aside)

    def _second_board(self) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
        """The candidates that tuning tried, and the second board's cells, where there are any."""
        tried, chosen = self.tuning.search(self.execution), self.tuning.chosen
        return tried, scenes.compute(self.second, chosen, self.execution) if self.second else None

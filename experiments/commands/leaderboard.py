"""Rank every method in every scenario, with Gaussian and with QPSK sources, at three SNRs.

Without overrides this writes figures/leaderboard/, and the tables in docs/leaderboard.md if that
page is there. With any, it writes a new folder under outputs/. Besides the usual keys it takes
scenarios=[...] and waveforms=[...], and sweep.values are its SNRs.
"""

from pathlib import Path

import pandas as pd
import yaml

from experiments.benchmark.leaderboard import report, scores, timing
from experiments.benchmark.leaderboard.picture import heat_map
from experiments.benchmark.leaderboard.plan import plan, record, settings
from experiments.commands.arguments import destination, override_parser
from experiments.config.composer import Composer
from experiments.config.planning import plan_execution
from experiments.files import write_csv, write_text
from experiments.paper.pages import write_blocks
from experiments.plots.style import save
from experiments.staging import staged

PAGE = Path("docs/leaderboard.md")
EXAMPLE = "+method.mine._target_=mine.py:Mine"


def main(argv: list[str]) -> None:
    args = override_parser("leaderboard", __doc__, EXAMPLE).parse_intermixed_args(argv)
    composer = Composer(args.config_dir)
    board = plan(composer, args.overrides)
    described = yaml.safe_dump(record(board), sort_keys=False, allow_unicode=True)
    if args.cfg:
        return print(described, end="")
    execution = plan_execution(composer.compose(settings(composer, args.overrides)))
    folder = destination(execution, "leaderboard", published=not argv)
    folder /= "" if argv else "leaderboard"

    cells, ranks = scores.compute(board, execution)
    ranks["ms_per_trial"] = ranks["method"].map(timing.milliseconds(board, execution))
    with staged(folder) as aside:
        write_csv(aside / "leaderboard.csv", cells)
        write_csv(aside / "ranking.csv", ranks)
        write_text(aside / "settings.yaml", described)
        save(heat_map(cells, ranks, next(iter(board.values())).config), aside / "leaderboard")
        blocks = report.blocks(cells, ranks)
        page = write_blocks("leaderboard", blocks, None if argv else PAGE, folder, aside)
    print(_summary(ranks))
    print(f"wrote {folder / 'leaderboard.png'}, its tables beside it, and {page}")


def _summary(ranks: pd.DataFrame) -> str:
    def interval(kind: str) -> pd.Series:
        reach = ranks[f"{kind}_ci_high_db"] - ranks[f"{kind}_loss_db"]
        text = ranks[f"{kind}_loss_db"].map("{:.2f}".format) + reach.map(" +-{:.2f}".format)
        return text.where(reach.notna(), "-")

    columns = {
        "rank": ranks["mean_rank"].astype("string").fillna("-"),
        "method": ranks["method"],
        "mean loss": interval("mean"),
        "by worst": ranks["worst_rank"].astype("string").fillna("-"),
        "worst loss": interval("worst"),
        "ms a trial": ranks["ms_per_trial"].map("{:.2f}".format),
        "failed": ranks["failed"],
    }
    table = pd.DataFrame(columns).to_string(index=False, col_space=7)
    return f"Loss in dB, with 95% intervals:\n{table}"

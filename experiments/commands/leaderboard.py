"""Rank every method in every scenario, and then across the scenes, at three SNRs.

Without overrides this writes figures/leaderboard/, and the tables in docs/leaderboard.md if that
page is there. With any, it writes a new folder under outputs/. Besides the usual keys it takes
scenarios=[...] and waveforms=[...] for the first board, and scenes=[...] for the second, which
scenes=[] leaves out. sweep.values are the SNRs.
"""

from pathlib import Path

from experiments.commands.arguments import composer_for, destination, override_parser

PAGE = Path("docs/leaderboard.md")
EXAMPLE = "+method.mine._target_=mine.py:Mine"


def main(argv: list[str]) -> None:
    args = override_parser("leaderboard", __doc__, EXAMPLE, methods=True).parse_intermixed_args(
        argv
    )

    from experiments.suites.leaderboard import report
    from experiments.suites.leaderboard.boards import Boards

    boards = Boards(composer_for(args), args.overrides)
    if args.cfg:
        return print(boards.settings, end="")
    folder = destination(boards.execution, "leaderboard", published=not argv)
    folder /= "" if argv else "leaderboard"
    ranks, scene_cells, page = boards.run(folder, None if argv else PAGE)
    print(report.summary(ranks))
    if scene_cells is not None:
        print(report.scene_summary(scene_cells))
    print(f"wrote {folder / 'leaderboard.png'}, the other files beside it, and {page}")

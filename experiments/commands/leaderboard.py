"""Rank every method in every scenario, and then across the scenes, at three SNRs.

Without overrides this writes figures/leaderboard/. In a checkout it then also tunes the methods
afresh, and renews the saved settings, docs/leaderboard.md and the README. With overrides it writes
a new folder under outputs/. It also takes scenarios=[...] and waveforms=[...] for the first
board, and scenes=[...] for the second, which scenes=[] leaves out. sweep.values are the SNRs.
"""

from experiments.commands.arguments import (
    add_tune_flag,
    composer_for,
    destination,
    override_parser,
    tuned,
)


def main(argv: list[str]) -> None:
    parser = override_parser("leaderboard", __doc__, "--method mine=mine.py:Mine", methods=True)
    add_tune_flag(parser)
    args = parser.parse_intermixed_args(argv)

    from experiments.config.overrides import Change
    from experiments.suites.leaderboard import report
    from experiments.suites.leaderboard.boards import PAGE, Boards

    changes = [*map(Change.read, args.overrides), *tuned(args)]
    boards = Boards(composer_for(args), changes, publishing=not argv and PAGE.is_file())
    if args.cfg:
        return print(boards.settings(), end="")
    folder = destination(boards.execution, "leaderboard", published=not argv)
    folder /= "" if argv else "leaderboard"
    ranks, scene_cells, page = boards.run(folder)
    print(report.summary(ranks))
    if scene_cells is not None:
        print(report.scene_summary(scene_cells))
    print(f"wrote {folder / 'leaderboard.png'}, the other files beside it, and {page}")

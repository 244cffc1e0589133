"""`ppbss compare`: rank methods on a user's recordings of a wanted signal and an interferer."""

from experiments.commands.compare.arguments import parse


def main(argv: list[str]) -> None:
    args = parse(argv)
    from experiments.commands.compare.command import run  # Late, so that --help is quick.

    run(args)

"""`ppbss beamform`: remove the interference from a recording."""

from experiments.commands.beamform.arguments import parse


def main(argv: list[str]) -> None:
    args = parse(argv)
    from experiments.commands.beamform.command import run  # Late, so that --help is quick.

    run(args)

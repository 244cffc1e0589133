"""`ppbss beamform`: remove the interference from a recording."""

from experiments.commands.beamform.command import main

__all__ = ["main"]

"""`ppbss beamform`: remove the interference from a recording."""

from experiments.beamform.command import main

__all__ = ["main"]

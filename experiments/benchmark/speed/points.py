"""The settings at which the methods are timed."""

from experiments.config.composer import Composer
from experiments.engine.settings import Point
from experiments.study.grid import Study

SEVEN = ["ppbss", "est", "urglq", "sv", "sub", "spss", "meps"]


def point(*overrides: str) -> Point:
    """The look scenario at SNR 20, unless the overrides say otherwise."""
    return Study.read(Composer(), overrides).sweep(["sweep.values=[20]"]).points[0]

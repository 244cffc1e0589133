"""The errors, under the path by which configs and saved results name them."""

from experiments.simulation.errors import (
    DirectionError,
    Drift,
    GainPhaseError,
    Mismatch,
    PositionError,
    RandomVectorError,
    Sources,
)

__all__ = [
    "DirectionError",
    "Drift",
    "GainPhaseError",
    "Mismatch",
    "PositionError",
    "RandomVectorError",
    "Sources",
]

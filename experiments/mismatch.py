"""The errors, under the path by which configs and saved results name them."""

from experiments.simulation.errors import (
    CoherentScattering,
    DirectionError,
    Drift,
    GainPhaseError,
    ImpulsiveNoise,
    IncoherentScattering,
    Mismatch,
    Multipath,
    MutualCoupling,
    PointingError,
    PositionError,
    RandomVectorError,
    Repeater,
    UnevenNoise,
    WavefrontDistortion,
)
from experiments.simulation.sources import Ray, Sources

__all__ = [
    "CoherentScattering",
    "DirectionError",
    "Drift",
    "GainPhaseError",
    "ImpulsiveNoise",
    "IncoherentScattering",
    "Mismatch",
    "Multipath",
    "MutualCoupling",
    "PointingError",
    "PositionError",
    "RandomVectorError",
    "Ray",
    "Repeater",
    "Sources",
    "UnevenNoise",
    "WavefrontDistortion",
]

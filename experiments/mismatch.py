"""The errors, under the path by which configs and saved results name them."""

from experiments.simulation.errors import (
    CoherentScattering,
    DirectionError,
    Drift,
    GainPhaseError,
    IncoherentScattering,
    Mismatch,
    Multipath,
    MutualCoupling,
    PositionError,
    RandomVectorError,
    UnevenNoise,
    WavefrontDistortion,
)
from experiments.simulation.sources import Ray, Sources

__all__ = [
    "CoherentScattering",
    "DirectionError",
    "Drift",
    "GainPhaseError",
    "IncoherentScattering",
    "Mismatch",
    "Multipath",
    "MutualCoupling",
    "PositionError",
    "RandomVectorError",
    "Ray",
    "Sources",
    "UnevenNoise",
    "WavefrontDistortion",
]

"""The error models that scenarios are made of. Configs and saved results name them by this path.

Each has the method `apply(sources, rng)` that `Mismatch` describes.
"""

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
    Onset,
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
    "Onset",
    "PointingError",
    "PositionError",
    "RandomVectorError",
    "Ray",
    "Repeater",
    "Sources",
    "UnevenNoise",
    "WavefrontDistortion",
]

"""Robust adaptive beamforming for line and planar arrays.

The names below are the public interface. Submodules may change between releases.
"""

from ppbss.array import LinearArray, PlanarArray
from ppbss.auto import Auto
from ppbss.checks import DataWarning
from ppbss.cleaning.in_memory import clean
from ppbss.recordings import read_recording
from ppbss.sampling.method import PPBSS
from ppbss.selfcal import SelfCalibrating

__all__ = [
    "PPBSS",
    "Auto",
    "DataWarning",
    "LinearArray",
    "PlanarArray",
    "SelfCalibrating",
    "clean",
    "read_recording",
]

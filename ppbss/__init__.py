"""Robust adaptive beamforming for line and planar arrays.

The names in `__all__` are the public interface. Submodules may change between releases.
"""

import time
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ppbss.adapter.matlab.method import MatlabFunction
    from ppbss.array import LinearArray, PlanarArray
    from ppbss.auto import Auto
    from ppbss.checks import DataWarning
    from ppbss.cleaning.pipeline import clean
    from ppbss.recordings import read_recording
    from ppbss.sampling.method import PPBSS
    from ppbss.sampling.refined import RefinedPPBSS
    from ppbss.selfcal import SelfCalibrating

__all__ = [
    "PPBSS",
    "Auto",
    "DataWarning",
    "LinearArray",
    "MatlabFunction",
    "PlanarArray",
    "RefinedPPBSS",
    "SelfCalibrating",
    "clean",
    "read_recording",
]

# A source file that is newer than this may differ from the code in memory.
_IMPORTED_AT = time.time()
# Imported on demand, so that a command prints its help without loading scipy.
_MODULES = {
    "PPBSS": "sampling.method",
    "Auto": "auto",
    "DataWarning": "checks",
    "LinearArray": "array",
    "MatlabFunction": "adapter.matlab.method",
    "PlanarArray": "array",
    "RefinedPPBSS": "sampling.refined",
    "SelfCalibrating": "selfcal",
    "clean": "cleaning.pipeline",
    "read_recording": "recordings",
}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return getattr(import_module(f"ppbss.{_MODULES[name]}"), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"ppbss.{name}"):
        return import_module(f"ppbss.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

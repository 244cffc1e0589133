"""Scenarios, sweeps, figures and the `ppbss` command.

The public interface is the command, and `simulate`, `sweep`, `report` and `load`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from experiments.api.reports import report
    from experiments.api.result import load
    from experiments.api.simulation import simulate
    from experiments.api.sweeps import sweep

__all__ = ["load", "report", "simulate", "sweep"]

# Imported on demand: the command and its workers start without Hydra, pandas or matplotlib.
_MODULES = {"load": "result", "report": "reports", "simulate": "simulation", "sweep": "sweeps"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if clash := import_module("experiments.versions").hidden_package():
        raise ImportError(clash)
    return getattr(import_module(f"experiments.api.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

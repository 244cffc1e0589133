"""The methods that PPBSS is compared with, and the classic yardsticks.

The names below are the public interface. Submodules may change between releases.
"""

from baselines.das import DelayAndSum
from baselines.eigenspace import Eigenspace
from baselines.est import EST
from baselines.glc import GLC
from baselines.gu_leshem import GuLeshem
from baselines.jade import JADE
from baselines.loaded import DiagonalLoading
from baselines.meps import MEPS
from baselines.robust_capon import RobustCapon
from baselines.smi import SMI
from baselines.smoothing import Smoothing
from baselines.solvers import SolverError
from baselines.spss import SPSS
from baselines.sub import SUB
from baselines.subspace import Subspace
from baselines.sv import SV
from baselines.taper import Taper
from baselines.urglq import URGLQ
from baselines.worst_case import WorstCase

__all__ = [
    "EST",
    "GLC",
    "JADE",
    "MEPS",
    "SMI",
    "SPSS",
    "SUB",
    "SV",
    "URGLQ",
    "DelayAndSum",
    "DiagonalLoading",
    "Eigenspace",
    "GuLeshem",
    "RobustCapon",
    "Smoothing",
    "SolverError",
    "Subspace",
    "Taper",
    "WorstCase",
]

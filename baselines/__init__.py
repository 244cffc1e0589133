"""The methods that PPBSS is compared with, and the classic beamformers.

Each is an immutable set of keyword options. Its method `weights(x, array, look)` takes snapshots
of shape (..., sensors, snapshots) and returns weights of shape (..., sensors). The recursive
methods RLS, Frost and LMS also have `history`, which returns the weights after each snapshot. LMS
takes the wanted waveform as a fourth argument.

The docstrings use these symbols:

- L and K are the numbers of sensors and snapshots, and R is the sample covariance.
- a is the unit-norm steering vector of a direction. ā is the presumed steering vector, that of
  the look direction, and â is an estimate of the true one.
- M is a reconstructed interference-plus-noise covariance, and σ² is the noise power.
- MVDR(M, â) is the weight vector M⁻¹â / (âᴴM⁻¹â), with â scaled to unit norm.

The names in `__all__` are the public interface. Submodules may change between releases.
"""

from baselines.das import DelayAndSum
from baselines.eigenspace import Eigenspace
from baselines.est import EST
from baselines.frost import Frost
from baselines.glc import GLC
from baselines.gu_leshem import GuLeshem
from baselines.jade import JADE
from baselines.lms import LMS
from baselines.loaded import DiagonalLoading
from baselines.meps import MEPS
from baselines.rls import RLS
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
    "LMS",
    "MEPS",
    "RLS",
    "SMI",
    "SPSS",
    "SUB",
    "SV",
    "URGLQ",
    "DelayAndSum",
    "DiagonalLoading",
    "Eigenspace",
    "Frost",
    "GuLeshem",
    "RobustCapon",
    "Smoothing",
    "SolverError",
    "Subspace",
    "Taper",
    "WorstCase",
]

"""The directions that the fit starts from."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import adjoint
from ppbss.selfcal.model import bearings_of
from ppbss.spectra import Scan, beamwidth, grid
from ppbss.types import Complex, Mask, Real

POINTS_PER_BEAMWIDTH = 24
MAX_POINTS = 10_001
# Keeps a direction already found, of which nothing is left, from scoring 0 / 0.
RIDGE = 1e-3


def search_grid(array: SensorArray, look: float, points_per_beamwidth: int) -> tuple[Scan, Mask]:
    """A scan of all directions, and a mask of those that have no alias nearer to `look`."""
    points = min(int(np.pi * points_per_beamwidth / beamwidth(array)) + 91, MAX_POINTS)
    scan = grid(array, points=points)
    return scan, np.ones(scan.angles.size, bool) if array.all_round else scan.outside(look, -1)


def first_bearings(signal: Complex, array: SensorArray, look: float) -> Real:
    """Bearings (T, D) for a signal subspace (T, L, D), by recursively applied and projected MUSIC.

    Each direction is projected out before the next is sought, so sources that share one peak of
    the MUSIC spectrum are still told apart. Of two aliases, the one nearer to `look` is taken.
    """
    scan, distinct = search_grid(array, look, POINTS_PER_BEAMWIDTH)
    n_trials, n_sensors, n_sources = signal.shape
    unused = np.tile(np.eye(n_sensors, dtype=complex), (n_trials, 1, 1))
    found = np.empty((n_trials, n_sources), dtype=int)
    for source in range(n_sources):
        share = scan.quadratic(signal @ adjoint(signal)) / (scan.quadratic(unused) + RIDGE)
        found[:, source] = np.where(distinct, share, -1).argmax(axis=-1)
        new = unused @ scan.steering[found[:, source], :, None]
        unused = unused - new @ adjoint(new) / ((adjoint(new) @ new).real + 1e-12)
        signal = np.linalg.svd(unused @ signal, full_matrices=False).U[..., :-1].copy()
    return bearings_of(array, scan.angles[found])

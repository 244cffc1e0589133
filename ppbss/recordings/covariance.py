"""Recognise a covariance matrix, which would otherwise be read as a few snapshots."""

import numpy as np

from ppbss.recordings.errors import RecordingError, dimensions
from ppbss.recordings.stored import Stored

_ROWS_TRIED = 64
# The tolerance on a correlation coefficient. It allows for single precision and rounded text.
_TOLERANCE = 1e-3


def is_covariance(stored: Stored) -> bool:
    """Whether a matrix is Hermitian, with a positive diagonal that bounds its other entries."""
    if len(stored.shape) != 2 or not stored.shape[0] == stored.shape[1] > 1:
        return False
    corner = stored.read((slice(0, _ROWS_TRIED),) * 2).astype(complex)
    powers = corner.diagonal().real
    if not (np.isfinite(corner).all() and np.all(powers >= 0) and powers.any()):
        return False
    bound = np.outer(np.sqrt(powers), np.sqrt(powers))
    is_hermitian = np.all(np.abs(corner - corner.conj().T) <= _TOLERANCE * bound)
    return bool(is_hermitian and np.all(np.abs(corner) <= (1 + _TOLERANCE) * bound))


def refuse_covariance(stored: Stored) -> None:
    """Raise if `stored` is a covariance matrix."""
    if is_covariance(stored):
        raise RecordingError(
            f"it is a covariance matrix ({dimensions(stored.shape)}, Hermitian), not a recording. "
            "Give the snapshots that it was computed from, as sensors x snapshots."
        )

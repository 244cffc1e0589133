"""Trials as a .mat or .npz file, for code that runs elsewhere."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from experiments.files import atomic
from ppbss.adapter.inputs import hermitian
from ppbss.array import LinearArray
from ppbss.linalg import outer_sum, sample_covariance

if TYPE_CHECKING:
    from experiments.simulation.trials import Trials

MAT_VARIABLE_BYTES = 2**31 - 1024  # MATLAB's limit for this format, less a header


def check_format(path: Path) -> None:
    if path.suffix.lower() not in (".mat", ".npz"):
        raise ValueError(f"trials are saved as .mat or .npz, not as {path.name!r}")


def save(trials: "Trials", path: Path) -> None:
    """The trial is the first axis in a .npz file, and the last in a .mat file."""
    check_format(path)
    each, shared = _of_each_trial(trials), _shared(trials)
    is_mat = path.suffix.lower() == ".mat"
    if is_mat and max(value.nbytes for value in each.values()) > MAT_VARIABLE_BYTES:
        raise ValueError("a .mat file holds 2 GB in a variable; use fewer runs, or .npz")
    try:
        with atomic(path) as partial, partial.open("wb") as file:
            if is_mat:
                from scipy.io import savemat

                last = {name: np.atleast_2d(np.moveaxis(v, 0, -1)) for name, v in each.items()}
                savemat(file, last | shared, oned_as="column")
            else:
                np.savez(file, **each, **shared)
    except OSError as error:
        raise OSError(f"could not save {path}: {error.strerror or error}") from error


def _of_each_trial(trials: "Trials") -> dict[str, Any]:
    sensors = trials.array.n_sensors
    return {
        "X": trials.x,
        "R": hermitian(sample_covariance(trials.x)),
        "Rs": hermitian(outer_sum(trials.paths[:, 0], trials.powers[0] * trials.shares[:, 0])),
        "Rin": hermitian(trials.ipnc),
        "A": np.sqrt(sensors) * trials.steering.mT,
        "reference": trials.reference,
        "directions": trials.directions,
        "optimal_db": trials.optimal_db(),
    }


def _shared(trials: "Trials") -> dict[str, Any]:
    """Vectors have entries of modulus 1, as MATLAB code expects, so powers are per sensor."""
    array = trials.array
    return {
        "a": np.sqrt(array.n_sensors) * array.steering(trials.look),
        "look": float(trials.look),
        "positions": array.positions if isinstance(array, LinearArray) else array.xy,
        "powers": trials.powers / array.n_sensors,
    }

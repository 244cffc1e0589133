"""The two files of a job folder: `trials_ID.mat`, and the `weights_ID.mat` that answers it."""

import hashlib
import uuid
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.adapter.faults import JobError
from ppbss.adapter.inputs import OF_EACH_TRIAL
from ppbss.types import Complex

ID_LENGTH = 16
# The variables of a trials file that have a value for each trial, on their last axis.
PER_TRIAL = (*OF_EACH_TRIAL, "seed")


@dataclass(frozen=True)
class Answer:
    """What came of one trial."""

    output: Complex | JobError  # weights (L,), or a history (L, K)
    seconds: float  # NaN if it was not recorded
    interpreter: str


def trial_digests(variables: Mapping[str, Any]) -> list[str]:
    """A digest of each trial in the variables of a trials file.

    Samples count in single precision, since their last bits depend on the processor.
    """
    shared = {name: v for name, v in variables.items() if name not in (*PER_TRIAL, "a")}
    with np.printoptions(threshold=2**62, precision=9):
        start = repr(sorted(shared.items())).encode()
    digests = []
    for trial, seed in enumerate(variables["seed"].ravel()):
        x = variables["X"][..., trial]
        samples = (x / max(np.abs(x).max(), np.finfo(float).tiny)).astype(np.complex64)
        described = f"{seed} {x.shape} {np.abs(x).max():.6g} {sorted(variables)}".encode()
        digests.append(hashlib.sha256(start + described + samples.tobytes()).hexdigest())
    return digests


def file_id(digests: list[str]) -> str:
    """The ID in the names of the files that hold these trials and their weights."""
    return hashlib.sha256("".join(digests).encode()).hexdigest()[:ID_LENGTH]


def write_trials(path: Path, variables: Mapping[str, Any]) -> None:
    """Write a trials file, whole or not at all."""
    from scipy.io import savemat  # Slow to load, and most runs have no job folder.

    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            savemat(file, variables, long_field_names=True)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def read_weights(path: Path, shape: tuple[int, ...]) -> list[Answer]:
    """The answers in a weights file, for trials of shape (T, L, K). ValueError names a fault."""
    from scipy.io import loadmat

    n_trials, n_sensors, n_snapshots = shape
    try:
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            saved = loadmat(file)
    except Exception as error:  # A damaged file can raise anything.
        reason = " ".join(str(error).split())
        raise ValueError(
            f"is cut short, or is no MAT-file of version 7 or lower ({reason})"
        ) from None
    if "W" not in saved:
        raise ValueError("has no variable W")
    weights = saved["W"]
    if not isinstance(weights, np.ndarray) or weights.dtype.kind not in "biufc":
        raise ValueError("has a W that is not a full array of numbers")
    shapes = (n_sensors, n_trials), (n_sensors, n_snapshots, n_trials)
    matching = [own for own in shapes if _without_ones(own) == _without_ones(weights.shape)]
    if not matching:
        raise ValueError(
            f"has a W of size {' by '.join(map(str, weights.shape))}, not {n_sensors} by "
            f"{n_trials} (sensors by trials), nor {n_sensors} by {n_snapshots} by {n_trials}"
        )
    weights = weights.reshape(matching[0]).astype(complex)
    if "id" in saved and (own := _text(saved["id"])) != path.stem.removeprefix("weights_"):
        raise ValueError(f"answers trials_{own}.mat, and has been renamed")
    errors = [_text(error) for error in np.ravel(saved.get("errors", [""] * n_trials))]
    seconds = np.ravel(saved.get("seconds", [np.nan] * n_trials))
    if len(errors) != n_trials or len(seconds) != n_trials or seconds.dtype.kind not in "iuf":
        raise ValueError(f"does not have errors and seconds for each of its {n_trials} trials")
    interpreter = _text(saved.get("interpreter", ""))
    return [
        Answer(JobError(error) if error else weights[..., trial], float(time), interpreter)
        for trial, (error, time) in enumerate(zip(errors, seconds, strict=True))
    ]


def _without_ones(shape: tuple[int, ...]) -> list[int]:
    return [size for size in shape if size != 1]


def _text(value: Any) -> str:
    return " ".join(str(part) for part in np.ravel(value)).strip()

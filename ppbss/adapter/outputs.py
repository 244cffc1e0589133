"""From what a method returns for one trial to its weights, or to its history of weights."""

from typing import Any

import numpy as np

from ppbss.adapter.faults import WeightsError
from ppbss.types import Complex

UNUSABLE = "weights are NaN, infinite or all zero"


def as_numbers(returned: Any) -> Complex:
    """A new complex array from an array, a matrix, a list, or a tensor with a gradient."""
    if returned is None:
        raise WeightsError("the method returned nothing, which has no shape; return the weights")
    if hasattr(returned, "detach"):
        returned = returned.detach().cpu().resolve_conj().numpy()
    try:
        return np.array(np.asarray(returned, dtype=complex))
    except (TypeError, ValueError):
        raise WeightsError(f"the output is a {type(returned).__name__}, not the weights") from None


def is_usable(weights: Complex) -> Any:
    """Whether each row of weights (..., L) is finite and not all zero."""
    return np.isfinite(weights).all(axis=-1) & weights.any(axis=-1)


def is_square_history(shape: tuple[int, ...], n_sensors: int, n_snapshots: int) -> bool:
    """Whether this could be a history, and its shape does not say which axis is the sensors'."""
    return shape == (n_sensors, n_sensors) and n_sensors in (n_snapshots, n_snapshots + 1)


def as_weights(
    output: Complex, n_sensors: int, n_snapshots: int, sensor_axis: int | None = None
) -> Complex:
    """Weights (L,) from a row or a column, or a history (K, L) from a matrix.

    A history has a column for each snapshot, and may have one more before them for the start. It
    may be transposed. A square one needs its `sensor_axis`.
    """
    shape = tuple(size for size in output.shape if size != 1)
    if shape == (n_sensors,):
        return output.reshape(shape)
    if is_square_history(shape, n_sensors, n_snapshots) and sensor_axis is None:
        raise WeightsError(
            f"the output has shape {shape}; with {n_snapshots} snapshots that could be a history "
            "of weights either way round, or no history at all"
        )
    for axis in (0, 1) if sensor_axis is None else (sensor_axis,):
        if len(shape) == 2 and shape[axis] == n_sensors and shape[1 - axis] - n_snapshots in (0, 1):
            return np.moveaxis(output.reshape(shape), axis, 1)[-n_snapshots:]
    raise WeightsError(
        f"weights have shape {output.shape}, not ({n_sensors},), nor "
        f"({n_sensors}, {n_snapshots}) for a history"
    )

"""Named tuples of arrays whose first axis is the trial."""

from typing import Any, TypeVar

from ppbss.types import Indices, Mask

Batch = TypeVar("Batch", bound=tuple[Any, ...])


def take(batch: Batch, trials: Indices | Mask) -> Batch:
    """Return a copy of the batch that holds only these trials."""
    return type(batch)(*(field[trials] for field in batch))


def put(batch: Batch, trials: Indices | Mask, values: Batch) -> None:
    """Overwrite these trials of the batch with `values`, in place."""
    for field, value in zip(batch, values, strict=True):
        field[trials] = value

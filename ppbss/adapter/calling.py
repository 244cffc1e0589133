"""Call a method that may be a user's, and so may change its data, raise or return anything."""

from typing import Any

from ppbss.adapter.faults import FAULTS, describe, usable_weights
from ppbss.adapter.function import source_file
from ppbss.array import SensorArray
from ppbss.auto import Auto
from ppbss.types import Complex


def explained_weights(
    method: Any, x: Complex, array: SensorArray, look: float, place: str
) -> tuple[Complex, str | None]:
    """Any method's weights for a copy of x (L, K), and the evidence that it used, if it says.

    Every failure is a ValueError. One that the method raises itself is a refusal, and stays as is.
    """
    try:
        if type(method) is Auto:  # A user's `explain` may mean anything, even in a subclass.
            explanation = method.explain(x.copy(), array, look)
            returned, evidence = explanation.weights, str(explanation.evidence)
        else:
            returned, evidence = method.weights(x.copy(), array, look), None
    except (ValueError, MemoryError):
        raise
    except FAULTS as error:
        source = source_file(method)
        raise ValueError(f"the method failed on {place}: {describe(error, source)}") from error
    try:
        return usable_weights(returned, (len(x),)), evidence
    except (TypeError, ValueError) as error:
        raise ValueError(f"the method failed on {place}: {error}") from error

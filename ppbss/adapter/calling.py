"""Any method's weights for one block of a recording, where a failure is an error."""

from typing import Any

from ppbss.adapter.faults import WeightsError, describe
from ppbss.adapter.inputs import Batch
from ppbss.adapter.objects import adapt
from ppbss.array import SensorArray
from ppbss.auto import Auto
from ppbss.types import Complex


def explained_weights(
    method: Any, x: Complex, array: SensorArray, look: float, place: str
) -> tuple[Complex, str | None]:
    """Any method's weights for a copy of x (L, K), and the evidence that it used, if it says.

    Every failure is a ValueError that names the `place`. One that the method raises itself is a
    refusal, and stays as it is.
    """
    adapter, evidence = adapt(method), []
    inner: Any = getattr(adapter, "method", None)

    def auto_weights(x: Complex) -> Complex:
        explanation = inner.explain(x, array, look)
        evidence.append(str(explanation.evidence))
        return explanation.weights

    # A user's `explain` may mean anything, even in a subclass.
    if type(inner) is Auto and not adapter.options:
        adapter = adapt(auto_weights)
    outcome = adapter.run(Batch(x[None], array, look, seeds=[0]))
    for error in outcome.errors.values():
        if isinstance(error, WeightsError):
            raise ValueError(f"the method failed on {place}: {error}") from error
        if isinstance(error, ValueError | MemoryError):
            raise error
        reason = describe(error, adapter.path)
        raise ValueError(f"the method failed on {place}: {reason}") from error
    return outcome.weights[0], next(iter(evidence), None)

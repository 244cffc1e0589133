"""The choice and check of a method, for the commands that run it on a recording."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from experiments.config.catalogue import standalone_component
from experiments.engine.checking import SECONDS, doubts, quoted
from experiments.simulation.components import Component
from experiments.simulation.readings import easy_worlds, examine
from experiments.simulation.scene import Scene
from experiments.study.fairness import refuse_told
from ppbss.array import LinearArray, SensorArray

# The simulated interferers' angles from the look direction, in degrees.
OFFSETS_DEG = (35.0, 65.0)


def recording_method(name: str, target: str, options: dict[str, Any]) -> Component:
    """The method to run on a recording. A built-in one that needs a told input is refused."""
    method = standalone_component(target, options)
    if method.is_built_in:  # A user's method gets the adapter's advice to give it as an option.
        refuse_told({name: method}, "a recording")
    return method


def checked_call(
    name: str, method: Component, array: SensorArray, look: float, with_name: bool = False
) -> list[tuple[str, str]]:
    """A summary's row with the method's call, or none for a built-in method.

    A recording has no truth, so the method is tried on a simulation of its array. A warning says
    if another reading is far better. `with_name` puts the method's name in the advised flags.
    """
    if method.is_built_in:
        return []
    positions = array.positions if isinstance(array, LinearArray) else array.xy
    inward = -1 if look > 0 else 1
    with suppress(ValueError):  # The method may suit this recording alone.
        scene = Scene(
            positions=positions.tolist(),
            look=look,
            interferers=[look + inward * angle for angle in OFFSETS_DEG[: array.n_sensors // 2]],
            snapshots=max(100, 4 * array.n_sensors),
        )
        finding = examine(method, easy_worlds(scene, 0), SECONDS)
        for note in doubts(name, finding, _flags(with_name)):
            warnings.warn(note, stacklevel=1)
    return [("Call", f"{name}: {method.adapter().bound_call}")]


def _flags(with_name: bool) -> Callable[[str, dict[str, Any]], str]:
    def flags(name: str, changes: dict[str, Any]) -> str:
        call, option = (f"{name}=", f"{name}.") if with_name else ("", "")
        return " ".join(
            f"--call {quoted(call + value)}"
            if key == "call"
            else f"--option {quoted(f'{option}{key}={str(value).lower()}')}"
            for key, value in changes.items()
        )

    return flags

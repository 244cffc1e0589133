"""Whether a user's method was written for steering vectors of the opposite sign."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from experiments.engine.settings import Sweep
from experiments.simulation.components import Component
from experiments.simulation.scoring import World
from ppbss.types import Real

TRIALS = 3
FAR_BETTER_DB = 6.0


def both_ways(sweeps: Sequence[Sweep]) -> Iterator[tuple[str, World, Component, Component]]:
    """For a few points of the run: a method's name, the world, the method, and its other way."""
    found: dict[str, list[tuple[World, Component]]] = {}
    for point in (point for sweep in sweeps for point in sweep.points):
        for name, method in point.methods.items():
            if not method.is_built_in and "opposite_sign" in method.options:
                found.setdefault(name, []).append((point.world, method))
    for name, uses in found.items():
        for index in sorted({*np.linspace(0, len(uses) - 1, 4).astype(int).tolist()}):
            world, method = uses[index]
            options = method.options | {"opposite_sign": not method.options["opposite_sign"]}
            yield name, world, method, replace(method, options=options)


def sign_warning(name: str, method: Component, as_set_db: Real, other_db: Real) -> str | None:
    """What to tell the user, if the other way is far better in every trial."""
    if not (other_db - as_set_db > FAR_BETTER_DB).all():
        return None
    is_set = method.options["opposite_sign"]
    return (
        f"{name} does far better with the other sign of the steering vectors' phase "
        f"({other_db.mean():.1f} dB against {as_set_db.mean():.1f} in {other_db.size} trials); "
        f"if it builds its own as exp({'-' if is_set else '+'}j pi m sin(theta)), set "
        f"+method.{name}.opposite_sign={'false' if is_set else 'true'}"
    )

"""What the timed parts share."""

import time
from collections.abc import Callable
from typing import Any

from experiments.config.composer import Composer
from experiments.config.planning import plan_sweep
from experiments.engine.settings import Point

SEVEN = ["ppbss", "est", "urglq", "sv", "sub", "spss", "meps"]


def point(composer: Composer, *overrides: str) -> Point:
    """The look scenario at SNR 20, unless the overrides say otherwise."""
    return plan_sweep(composer.compose(["sweep.values=[20]", *overrides])).points[0]


def milliseconds(work: Callable[[], Any], trials: int, repeats: int = 3) -> float:
    """Processor time for one trial: the best of the repeats, so the first serves as a warm-up."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1e3 * min(times) / trials


def batch_cost(at: Point, name: str, trials: int, repeats: int = 3) -> float:
    scene, method = at.world.scene, at.methods[name].build()
    x = at.world.trials(range(trials)).x
    return milliseconds(lambda: method.weights(x, scene.array, scene.look), trials, repeats)

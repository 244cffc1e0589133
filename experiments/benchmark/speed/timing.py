"""What the timed parts share."""

import sys
import time
from collections.abc import Callable
from typing import Any

from experiments.config.composer import Composer
from experiments.config.planning import plan_sweep
from experiments.engine.settings import Point

SEVEN = ["ppbss", "est", "urglq", "sv", "sub", "spss", "meps"]
# Windows counts processor time in steps of 16 ms, which is longer than most batches take.
CLOCK = time.perf_counter if sys.platform == "win32" else time.process_time


def point(composer: Composer, *overrides: str) -> Point:
    """The look scenario at SNR 20, unless the overrides say otherwise."""
    return plan_sweep(composer.compose(["sweep.values=[20]", *overrides])).points[0]


def milliseconds(work: Callable[[], Any], trials: int, repeats: int = 3) -> float:
    """Processor time for one trial: the best of the repeats, so the first serves as a warm-up."""
    times = []
    for _ in range(repeats):
        start = CLOCK()
        work()
        times.append(CLOCK() - start)
    return 1e3 * min(times) / trials


def batch_cost(at: Point, name: str, trials: int, repeats: int = 3) -> float:
    scene, method = at.world.scene, at.methods[name].build()
    x = at.world.trials(range(trials)).x
    return milliseconds(lambda: method.weights(x, scene.array, scene.look), trials, repeats)

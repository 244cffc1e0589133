"""The quantities that claims are about. Each function gives every value that a claim must cover."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

import numpy as np

from experiments.engine.settings import Point, Sweep
from experiments.results.statistics import Estimate, difference_db, earned, mean, mean_db, ratio
from experiments.simulation.scoring import OPTIMAL
from experiments.study.outcomes import Outcome
from experiments.suites.paper import diagnostics
from ppbss.types import Real

AXIS_SYMBOLS = {"scene.snr_db": "SNR", "scene.snapshots": "K =", "scene.inr_db": "INR"}


@dataclass(frozen=True)
class Evidence:
    """One figure's settings and trials, and the points that a check looks at."""

    spec: dict[str, Any]
    sweep: Sweep
    points: list[Point]
    outcome: Outcome | None  # None for a figure of PPBSS's inner steps
    collected: dict[str, Real]  # shared by the readings, most of which have the same trials

    def of(self, method: str, point: Point) -> Real:
        assert self.outcome is not None, "only a figure of SINR has scores"
        return earned(self.outcome.values(point.x, method), self.sweep.average)

    def difference(self, first: Real, second: Real) -> Estimate:
        return difference_db(first, second, self.sweep.average)

    def collect(self, point: Point, measure: Callable[..., Real], **options: Any) -> Real:
        key = repr((point.world, point.methods["ppbss"], self.sweep.runs, measure, options))
        if key not in self.collected:
            self.collected[key] = diagnostics.collect(point, self.sweep.runs, measure, **options)
        return self.collected[key]

    def at(self, point: Point) -> str:
        return f"at {AXIS_SYMBOLS[self.sweep.key]} {point.x:g}"


@dataclass(frozen=True)
class Measured:
    estimate: Estimate
    unit: str
    what: str
    ceiling: float = np.inf  # what no beamformer can exceed


Values = Iterator[Measured]


def loss(data: Evidence, methods: list[str]) -> Values:
    for method, point in product(methods, data.points):
        gap = data.difference(data.of(OPTIMAL, point), data.of(method, point))
        yield Measured(gap, "dB", f"{method.upper()}'s loss {data.at(point)}")


def level(data: Evidence, method: str) -> Values:
    for point in data.points:
        own, best = (
            mean_db(data.of(name, point), data.sweep.average) for name in (method, OPTIMAL)
        )
        yield Measured(own, "dB", f"{method.upper()}'s SINR {data.at(point)}", best.value)


def lead(data: Evidence, winners: list[str], losers: list[str]) -> Values:
    for winner, loser, point in product(winners, losers, data.points):
        gap = data.difference(data.of(winner, point), data.of(loser, point))
        yield Measured(gap, "dB", f"{winner.upper()} minus {loser.upper()} {data.at(point)}")


def improvement(data: Evidence, method: str) -> Values:
    """From the first point to the last. A trial keeps its errors along a sweep, so they pair."""
    gain = data.difference(data.of(method, data.points[-1]), data.of(method, data.points[0]))
    yield Measured(gain, "dB", f"{method.upper()}'s gain over the sweep")


def loss_growth(data: Evidence, method: str) -> Values:
    """From the first point to the last. The optimum of every trial rises with SNR, dB for dB."""
    first, last = data.points[0], data.points[-1]
    rise = data.of(OPTIMAL, last) - data.of(OPTIMAL, first)
    growth = data.difference(data.of(method, first) + rise, data.of(method, last))
    yield Measured(growth, "dB", f"growth of {method.upper()}'s loss over the sweep")


def eigenvalue_error(data: Evidence, iterations: int) -> Values:
    shares = data.collect(data.points[0], diagnostics.eigenvalue_share, iterations=iterations)
    yield Measured(mean(100 * (1 - shares[:, -1])), "%", "mean error")


def excess_over_bound(data: Evidence) -> Values:
    for point in data.points:
        error, bound = 10 * np.log10(data.collect(point, diagnostics.direction_errors).T)
        yield Measured(difference_db(error, bound), "dB", f"MSE over the bound {data.at(point)}")


def column_correlation(data: Evidence) -> Values:
    values = data.collect(data.points[0], diagnostics.correlation)
    for column in range(values.shape[-1]):
        yield Measured(mean(values[:, column, column]), "", f"column {column + 1}")


def null_change(data: Evidence, sign: int) -> Values:
    """How the gain toward the interferers falls (sign −1) or rises (+1) from level to level."""
    point, vary, levels = data.points[0], data.spec["vary"], data.spec["levels"]
    angles = point.world.scene.interferers
    if not angles:
        raise ValueError("the claims about nulls need at least one of scene.interferers")
    power = data.collect(point, diagnostics.response, vary=vary, levels=levels, angles=angles)
    gains = 10 * np.log10(power.mean(axis=-1).T)
    for (low, high), (before, after) in zip(pairwise(levels), pairwise(gains), strict=True):
        change = difference_db(after, before) if sign > 0 else difference_db(before, after)
        verb = "filling" if sign > 0 else "deepening"
        yield Measured(change, "dB", f"{verb} from {vary} = {low:g} to {high:g}")


def cross_term_share(data: Evidence) -> Values:
    for point in data.points:
        cross, error = data.collect(point, diagnostics.cross_term).T
        yield Measured(ratio(cross, error), "", f"cross term / MSE {data.at(point)}")

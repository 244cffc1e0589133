"""Running a grid of sweeps, and the table of trials that each one gives."""

import sys
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from experiments.config.composer import Composer
from experiments.engine import runner
from experiments.engine.settings import Execution, Sweep
from experiments.results import statistics
from experiments.results.folders import Result
from experiments.results.statistics import Estimate
from experiments.study.fairness import warn_of_unsuitable_scenes
from experiments.study.grid import Overrides, Study
from ppbss.types import Real

Key = TypeVar("Key", bound=str | tuple[str, ...])


@dataclass(frozen=True)
class Outcome:
    """A sweep, and its table with a row for each point, method and trial."""

    sweep: Sweep
    trials: pd.DataFrame

    def values(self, x: float, method: str) -> Real:
        """Each trial's SINR in dB at one point. A failed trial has NaN."""
        return self._blocks[x, method]

    def gain(self, x: float, first: str, second: str) -> Estimate:
        """The first method's mean SINR less the second's, in dB, with its paired interval."""
        pair = self.values(x, first), self.values(x, second)
        return statistics.gain_db(*pair, self.sweep.average)

    def curves(self) -> pd.DataFrame:
        return statistics.curves(self.trials, self.sweep.average)

    def losses(self) -> pd.DataFrame:
        return statistics.losses(self.trials, self.sweep.average)

    def result(self, figure: dict[str, Any]) -> Result:
        return Result({"figure": figure, **self.sweep.config}, self.curves(), self.trials)

    def report_failures(self, name: str, leave_out: Collection[str] = ()) -> None:
        failed = self.trials[self.trials["error"].notna()]
        for method, rows in failed.groupby("method", observed=True):
            if method not in leave_out:
                total = int((self.trials["method"] == method).sum())
                message = f"{method} failed on {len(rows)} of {total} trials"
                first = rows["error"].iloc[0]
                print(f"ppbss: {name}: {message}; the first: {first}", file=sys.stderr)

    @cached_property
    def _blocks(self) -> dict[Any, Real]:
        return statistics.blocks(self.trials)


def run(
    sweeps: Mapping[Key, Sweep], execution: Execution, quiet: bool = False
) -> Iterator[tuple[Key, Outcome]]:
    """Run all the sweeps in one pool, and then give each key with its outcome, one at a time.

    Failed trials are reported under the sweep's key, and unsuitable scenes are warned of,
    unless `quiet` is set.
    """
    if not quiet:
        warn_of_unsuitable_scenes(sweeps.values())
    for key, trials in zip(sweeps, runner.run([*sweeps.values()], execution), strict=True):
        outcome = Outcome(sweeps[key], trials)
        if not quiet:
            outcome.report_failures(key if isinstance(key, str) else ", ".join(key))
        yield key, outcome


def score_overrides(overrides: Overrides) -> Outcome:
    """Run the one sweep that these overrides describe, in this process and with no cache."""
    study = Study.read(Composer(), ["jobs=1", "cache=false", *overrides])
    sweep = study.sweep()
    return next(run({sweep.name: sweep}, study.execution()))[1]

"""The one planner: from a user's overrides and a suite's own settings to checked sweeps."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from experiments.config.compatibility import added_setting
from experiments.config.composer import ANY_SCENARIO, Composer
from experiments.config.loading import Config
from experiments.config.overrides import Change, set_if_absent
from experiments.config.planning import (
    Objects,
    plan_execution,
    plan_sweep,
    warn_of_idle_settings,
)
from experiments.engine.settings import Execution, Sweep
from experiments.simulation.metrics import METRICS

Overrides = Sequence[str | Change]
# `--tune method.mine.gamma=1,10` is the change of `tune.method.mine.gamma` to that list.
TUNE = "tune.method."


@dataclass(frozen=True)
class Study:
    """What a user has asked for. A suite takes a `sweep` from it for each cell of its grid.

    `lists` holds the suite's own keys, such as `scenarios=[...]`, which are not in a config.
    `objects` holds the methods and errors that a Python program has passed, by their config keys.
    `candidates` holds the values of `--tune`, by method and option.
    """

    composer: Composer
    changes: Sequence[Change]
    lists: dict[str, list[str]] = field(default_factory=dict)
    objects: Objects = field(default_factory=dict)
    candidates: dict[tuple[str, str], list[Any]] = field(default_factory=dict)

    @classmethod
    def read(
        cls,
        composer: Composer,
        overrides: Overrides,
        lists: Collection[str] = (),
        objects: Objects | None = None,
    ) -> "Study":
        changes = [Change.read(item) if isinstance(item, str) else item for item in overrides]
        listed = {
            c.key: [*dict.fromkeys(map(str, c.value if isinstance(c.value, list) else [c.value]))]
            for c in changes
            if c.key in lists
        }
        candidates = dict(_candidates(c) for c in changes if c.key.startswith(TUNE))
        changes = [c for c in changes if c.key not in lists and not c.key.startswith(TUNE)]
        study = cls(composer, changes, listed, objects or {}, candidates)
        if "scenarios" in listed and study.sets("scenario"):
            raise ValueError("give scenario=NAME for one, or scenarios=[...] for several, not both")
        return study

    def sets(self, *keys: str) -> bool:
        return any(change.key in keys for change in self.changes)

    def shaping(self, *groups: str) -> list[Change]:
        """The changes that choose or adjust these groups, but for those that suit any scenario."""
        general = [f"scenario.{key}" for key in ANY_SCENARIO]
        changes = (change for change in self.changes if change.key not in general)
        return [change for change in changes if change.key.partition(".")[0] in groups]

    def without(self, *groups: str) -> "Study":
        dropped = self.shaping(*groups)
        return replace(self, changes=[change for change in self.changes if change not in dropped])

    def measuring(self, shown: str | None) -> "Study":
        """The study that also measures the metric that its figures are to show, if that is one."""
        if shown not in METRICS:
            return self
        listed = added_setting(self.without("scenario").config(), "metrics") or []
        names = [*listed, shown] if isinstance(listed, list) else [listed, shown]
        return replace(self, changes=[*self.changes, Change("metrics", names)])

    def listed(self, key: str, default: Sequence[str]) -> Sequence[str]:
        """The names in one of the suite's own lists, which may not be empty."""
        if self.lists.get(key) == []:
            raise ValueError(f"{key} must list names, as in {key}=[{','.join(default[:2])}]")
        return self.lists.get(key, default)

    def config(self, before: Overrides = (), after: Overrides = ()) -> Config:
        """The user's changes win over those `before`, and those `after` win over the user's."""
        config = self.composer.compose([*before, *self.changes, *after])
        for (name, option), values in self.candidates.items():
            set_if_absent(config, name, option, values[0])  # The option may have no default.
        return config

    def is_tuned(self) -> bool:
        if self.candidates and Change("tune", False) in self.changes:
            raise ValueError("--tune turns tuning on, so leave out tune=false")
        return bool(self.candidates) or added_setting(self.config(), "tune") is True

    def sweep(
        self,
        before: Overrides = (),
        after: Overrides = (),
        adjust: Callable[[Config], None] | None = None,
        warn: bool = False,
    ) -> Sweep:
        """One checked sweep. `adjust` may edit its config first, and `warn` names idle settings."""
        config = self.config(before, after)
        if adjust is not None:
            adjust(config)
        sweep = plan_sweep(config, self.objects)
        if warn:
            warn_of_idle_settings(config, sweep, (change.key for change in self.changes))
        return sweep

    def execution(self) -> Execution:
        return plan_execution(self.config())


def _candidates(change: Change) -> tuple[tuple[str, str], list[Any]]:
    name, _, option = change.key.removeprefix(TUNE).rpartition(".")
    values = change.value if isinstance(change.value, list) else [change.value]
    if not (name and values):
        raise ValueError(
            f"cannot tune {change.key.removeprefix('tune.')}; name a method, its option and some "
            "values, as in method.mine.gamma=1,10,100"
        )
    return (name, option), [value for n, value in enumerate(values) if value not in values[:n]]


def check_comparable(sweeps: Iterable[Sweep]) -> None:
    """Require sweeps whose results can stand in one table, with confidence intervals."""
    first, *others = sweeps
    if first.runs < 2:
        raise ValueError("runs must be at least 2 to compute a confidence interval")
    for sweep in others:
        if any(sweep.config[key] != first.config[key] for key in ("methods", "runs", "average")):
            raise ValueError(
                f"the scenarios {first.scenario} and {sweep.scenario} differ in their methods, "
                "runs or average, which must be the same throughout a comparison"
            )

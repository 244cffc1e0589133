"""What a user may adjust in a figure of SINR curves."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields
from math import isfinite
from numbers import Real
from typing import Any

from experiments.simulation.metrics import METRICS
from ppbss.checks import check_choice, check_flag, unknown

# IEEEtran's column is 3.487 inches wide, and its text 7.14.
INCHES = {"column": 3.48, "full": 7.13}
Limits = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class PlotOptions:
    """The keywords of `result.plot()`. docs/report.md describes each."""

    width: str | None = None
    show: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    order: Sequence[str] = ()
    bold: str | None = None
    title: str | None = None
    xlabel: str | None = None
    ylabel: str | None = None
    xlim: Limits | None = None
    ylim: Limits | None = None
    log_x: bool = False
    inset: bool = False
    bands: bool = True

    @classmethod
    def read(cls, keywords: Mapping[str, Any]) -> "PlotOptions":
        names = [option.name for option in fields(cls)]
        for key in keywords:
            if key not in names:
                raise unknown("plot option", key, names)
        return cls(**keywords)

    def __post_init__(self) -> None:
        if self.width is not None:
            check_choice("width", self.width, tuple(INCHES))
        if self.show is not None:
            check_choice("show", self.show, ("sinr", "loss", "both", *METRICS))
        check_flag("log_x", self.log_x)
        check_flag("inset", self.inset)
        check_flag("bands", self.bands)
        if not isinstance(self.labels, Mapping) or not all(map(str, self.labels.values())):
            raise ValueError("labels must give methods some text, as in {'ppbss': 'PPBSS'}")
        if isinstance(self.order, str):
            object.__setattr__(self, "order", [self.order])
        for name in ("xlim", "ylim"):
            if (limits := getattr(self, name)) is not None:
                object.__setattr__(self, name, _limits(name, limits))
        if self.log_x and self.xlim and self.xlim[0] <= 0:
            raise ValueError("xlim must be above 0 on a logarithmic axis")

    def check_methods(self, methods: Collection[str]) -> None:
        for name in (*self.labels, *self.order, *filter(None, [self.bold])):
            if name not in methods:
                raise unknown("method", str(name), methods)


def _limits(name: str, limits: Any) -> Limits:
    pair = tuple(limits) if isinstance(limits, Collection) else ()
    are_numbers = all(isinstance(end, Real) and isfinite(end) for end in pair)
    if len(pair) != 2 or not are_numbers or pair[0] >= pair[1]:
        raise ValueError(f"{name} must be two numbers, the lower first, not {limits!r}")
    return float(pair[0]), float(pair[1])

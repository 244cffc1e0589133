"""The reading options, checked once for Python and the command line."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from ppbss.checks import check_flag, check_number
from ppbss.recordings.errors import RecordingError, Setting

SensorsIn = Literal["rows", "columns"]
IQLayout = Literal["interleaved", "split", "last-axis"]


@dataclass(frozen=True)
class Options:
    """How to read a recording. `read_recording` explains each field."""

    variable: str | None = None
    index: str | None = None
    format: str | None = None
    sensors: int | None = None
    sensors_in: SensorsIn | None = None
    channels: str | Sequence[int] | None = None
    iq: IQLayout | None = None
    frequency: float | None = None
    bandwidth: float | None = None
    sample_rate: float | None = None
    remove_dc: bool = False

    def __post_init__(self) -> None:
        for name, choices in (("sensors_in", SensorsIn), ("iq", IQLayout)):
            if getattr(self, name) not in (None, *get_args(choices)):
                raise RecordingError(
                    Setting(name, getattr(self, name)),
                    f" is not one of {', '.join(get_args(choices))}.",
                )
        for name in ("frequency", "bandwidth", "sample_rate"):
            if getattr(self, name) is not None:
                check_number(name, getattr(self, name), 0, above=True)
        check_flag("remove_dc", self.remove_dc)
        if self.sensors is not None:
            check_number("sensors", self.sensors, 1)
        if self.bandwidth and not self.frequency:
            raise RecordingError(
                Setting("bandwidth", ...),
                " needs the band's centre in hertz: add ",
                Setting("frequency", ...),
                ".",
            )

    def chosen_channels(self, n_stored: int) -> list[int] | None:
        """Return `channels` as a list. As text it may hold ranges, as in ``0-3,7``."""
        if self.channels is None:
            return None
        setting = Setting("channels", self.channels)
        text = self.channels
        if not isinstance(text, str):
            text = ",".join(map(str, text)) if hasattr(text, "__iter__") else str(text)
        chosen: list[int] = []
        for word in re.split(r"[,\s]+", text.strip("[](), ")):
            if not (ends := re.fullmatch(r"(\d+)(?:-(\d+))?", word)):
                raise RecordingError(
                    setting,
                    " is not a list of channels, such as 0,1,3 or 0-3,7. They count from 0.",
                )
            first, last = int(ends[1]), int(ends[2] or ends[1])
            if max(first, last) >= n_stored:
                raise RecordingError(
                    setting,
                    f" names channel {max(first, last)}, but the {n_stored} channels are numbered "
                    f"0 to {n_stored - 1}.",
                )
            chosen += range(first, last + 1) if first <= last else range(first, last - 1, -1)
        if len(set(chosen)) < len(chosen):
            raise RecordingError(setting, " names a channel twice.")
        if len(chosen) < 2:
            raise RecordingError(setting, " leaves one sensor, but an array needs at least two.")
        return chosen

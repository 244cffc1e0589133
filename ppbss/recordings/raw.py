"""Samples with no header, as GNU Radio, rtl_sdr and UHD write them and SigMF describes them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.recordings.description import Description
from ppbss.recordings.errors import RecordingError, Setting, counted, warn
from ppbss.recordings.mapping import Content, mapped
from ppbss.recordings.stored import Stored, Values, from_rows, join_parts

# Other programs' names for SigMF's types, which they also use as extensions.
_ALIASES = {
    "cf32": ("cfile", "fc32", "complex", "complex64"),
    "cf64": ("fc64", "complex128"),
    "ci32": ("cs32", "sc32"),
    "ci16": ("cs16", "sc16"),
    "ci8": ("cs8", "sc8"),
    "cu8": ("uc8",),
    "rf32": ("f32",),
    "rf64": ("f64",),
    "ri16": ("s16",),
}
_VALUES_TRIED = 2**16
_FEWEST_VALUES = 100


@dataclass(frozen=True)
class SampleType:
    """One of SigMF's data types."""

    name: str
    part: np.dtype[Any]
    is_complex: bool

    @property
    def size(self) -> int:
        return self.part.itemsize * (1 + self.is_complex)


def sigmf_type(name: str) -> SampleType | None:
    """Read a name such as ``ci16_be``. It is little-endian unless it says otherwise."""
    if not (found := re.fullmatch(r"([cr])(f64|f32|[iu]32|[iu]16|[iu]8)(_le|_be)?", name)):
        return None
    order, kind, bits = ">" if found[3] == "_be" else "<", found[2][0], int(found[2][1:])
    return SampleType(name, np.dtype(f"{order}{kind}{bits // 8}"), found[1] == "c")


def named_type(name: str) -> SampleType | None:
    """Read a type's name or a file's extension, as SigMF or another program spells it."""
    base, mark, order = name.lower().lstrip(".").partition("_")
    base = next((known for known, others in _ALIASES.items() if base in others), base)
    return sigmf_type(base + mark + order)


def open_raw(path: Path, sample: SampleType, channels: int | None) -> Stored:
    """Describe a file of interleaved channels."""
    if channels is None:
        raise RecordingError(
            "raw samples do not say how many channels they hold. Give their number with ",
            Setting("sensors", ...),
            ", or name a file for each antenna.",
        )
    content = Content.of(path)
    length, spare = divmod(content.size, sample.size * channels)
    # With several channels, spare bytes are the only sign of a wrong count.
    if not length or (spare and channels > 1):
        raise RecordingError(
            f"its {content.size:,} bytes are not a whole number of {channels}-channel snapshots of "
            f"{sample.name}. Either it is cut short, or ",
            Setting("sensors", ...),
            " or ",
            Setting("format", ...),
            " is wrong.",
        )
    if spare:
        warn(f"{path.name} is cut short inside its last sample: {counted(spare, 'byte')} left out")
    _doubt_type(path, sample)
    stored = interleaved(content, sample, channels, [(0, length)])
    return replace(stored, notes=(f"raw {sample.name}",))


def _doubt_type(path: Path, sample: SampleType) -> None:
    """Warn if the bytes look like another sample type. A wrong type raises no error by itself."""
    values = np.fromfile(path, sample.part, _VALUES_TRIED)
    if values.size < _FEWEST_VALUES:
        return
    if sample.part.kind == "f":
        sizes = np.abs(values[np.isfinite(values) & (values != 0)])
        is_wrong = int(np.sum((sizes > 1e30) | (sizes < 1e-30))) > 0.01 * values.size
    else:
        other_sign = sample.part.str.translate(str.maketrans("iu", "ui"))
        others = [values.view(other_sign)]
        if (
            values.astype(int) % 256
        ).any():  # Bytes shifted up to fill 16 bits are small if swapped.
            others.append(values.byteswap())
        level = _level(values)
        is_wrong = level > 0.4 and min(map(_level, others)) < level / 2
    if is_wrong:
        warn(
            f"the samples do not look like {sample.name}: check the size, sign and byte order in ",
            Setting("format", ...),
        )


def _level(values: Values) -> float:
    """Return the spread of integers about their mean, as a fraction of full scale."""
    scaled = _full_scale(values)
    return float(np.abs(scaled - scaled.mean()).mean())


def interleaved(
    content: Content, sample: SampleType, channels: int, runs: Sequence[tuple[int, int]]
) -> Stored:
    """Describe snapshots × channels. Each of `runs` is a first byte and a count of snapshots."""
    shape = (channels, 1 + sample.is_complex)
    parts = [mapped(content, sample.part, (length, *shape), start) for start, length in runs]
    bounds = [0, *accumulate(length for _, length in runs)]

    def rows(start: int, stop: int) -> Values:
        pieces = [
            parts[n].fetch((slice(max(start - bounds[n], 0), stop - bounds[n]),))
            for n in range(bisect_right(bounds, start) - 1, bisect_left(bounds, stop))
        ]
        values = _full_scale(pieces[0] if len(pieces) == 1 else np.concatenate(pieces))
        return join_parts(values[..., 0], values[..., 1]) if sample.is_complex else values[..., 0]

    stored = from_rows(
        (bounds[-1], channels), np.dtype(complex if sample.is_complex else float), rows
    )
    return replace(
        stored, description=Description(mid_scale=1 if sample.part.kind == "u" else None)
    )


def _full_scale(values: Values) -> Values:
    """Scale integers so that their full range is 2 wide, as the sigmf package does."""
    if values.dtype.kind == "f":
        return values
    scaled = values.astype(np.result_type(values.dtype, np.float32))
    scaled /= 2.0 ** (8 * values.dtype.itemsize - 1)
    return scaled

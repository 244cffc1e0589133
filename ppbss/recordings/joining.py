"""Put the channels of several files or streams side by side, if they belong together."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from ppbss.recordings.description import Capture, Description
from ppbss.recordings.errors import RecordingError, counted, listing, warn
from ppbss.recordings.stored import Stored, Values, from_rows


def join(parts: Mapping[str, Stored], kind: str) -> Stored:
    """Join snapshots × channels matrices, given by name. Messages call each a `kind`."""
    parts = _in_channel_order(parts, kind)
    matrices = list(parts.values())
    if len({matrix.is_complex for matrix in matrices}) > 1:
        real = [name for name, matrix in parts.items() if not matrix.is_complex]
        raise RecordingError(f"some {kind}s are complex, but these are real: {listing(real)}.")
    length = _common_length(parts, kind)
    descriptions = {name: matrix.description for name, matrix in parts.items()}
    rates = {name: described.sample_rate_hz for name, described in descriptions.items()}
    rate = _agreed(rates, f"the {kind}s differ in sample rate", _hertz)
    _check_starts(descriptions, rate, kind)
    mid_scales = {described.mid_scale for described in descriptions.values()}

    def rows(start: int, stop: int) -> Values:
        channels = []
        for matrix in matrices:
            values = matrix.read((slice(start, stop), slice(None)))
            if len(mid_scales) > 1 and (mid_scale := matrix.description.mid_scale):
                values = values - mid_scale * (1 + 1j if matrix.is_complex else 1.0)
            channels.append(values.T)
        return np.concatenate(channels).T

    description = Description(
        sample_rate_hz=rate,
        captures=_joined_captures(parts, length, kind),
        mid_scale=next(iter(mid_scales)) if len(mid_scales) == 1 else None,
        is_sound=all(described.is_sound for described in descriptions.values()),
        files=tuple(dict.fromkeys(file for d in descriptions.values() for file in d.files)),
    )
    notes = dict.fromkeys(note for matrix in matrices for note in matrix.notes)
    order = f"{counted(len(parts), kind)} in the order {listing(list(parts), most=12)}"
    shape = (length, sum(matrix.shape[1] for matrix in matrices))
    joined = from_rows(shape, matrices[0].dtype, rows)
    return replace(joined, description=description, notes=(*notes, order))


def _in_channel_order(parts: Mapping[str, Stored], kind: str) -> Mapping[str, Stored]:
    firsts = [part.description.first_channel for part in parts.values()]
    places = {name: first for name, first in zip(parts, firsts, strict=True) if first is not None}
    if len(places) < len(parts):
        return parts
    names = sorted(places, key=places.__getitem__)
    for name, following in pairwise(names):
        if places[name] + parts[name].shape[1] > places[following]:
            if not any(s.geometry_m for s in parts[name].description.captures):
                return parts
            raise RecordingError(
                f"{kind}s {name} and {following} both claim channel {places[following]} of the "
                "array. Correct spatial:channel_index."
            )
    return {name: parts[name] for name in names}


def _common_length(parts: Mapping[str, Stored], kind: str) -> int:
    lengths = {name: matrix.shape[0] for name, matrix in parts.items()}
    shortest, longest = (pick(lengths, key=lengths.__getitem__) for pick in (min, max))
    if lengths[shortest] < lengths[longest]:
        warn(
            f"the {kind}s differ in length: {shortest} has {counted(lengths[shortest], 'sample')} "
            f"and {longest} has {lengths[longest]:,}, so the first {lengths[shortest]:,} of each "
            "are used; if samples were lost before the end, the channels are out of step"
        )
    return lengths[shortest]


def _agreed(
    values: Mapping[str, float | None],
    cause: str,
    spell: Callable[[float], str],
    tolerance: float | None = None,
) -> float | None:
    """Return the value that every part has, among those that give one."""
    given = [(name, value) for name, value in values.items() if value is not None]
    for name, value in given[1:]:
        first, expected = given[0]
        if abs(value - expected) > (1e-12 * abs(expected) if tolerance is None else tolerance):
            raise RecordingError(
                f"{cause}: {first} has {spell(expected)}, and {name} has {spell(value)}. "
                "An array's channels must be recorded together; if they were, correct the metadata."
            )
    return given[0][1] if given else None


def _check_starts(descriptions: Mapping[str, Description], rate: float | None, kind: str) -> None:
    def cause(snapshot: int) -> str:
        return f"the {kind}s differ in start" + (f" at snapshot {snapshot:,}" if snapshot else "")

    for snapshot in sorted({n for d in descriptions.values() for n in d.times_ns}):
        times = {name: d.times_ns.get(snapshot) for name, d in descriptions.items()}
        _agreed(times, cause(snapshot), _time, 0.5e9 / rate if rate else 0)
    # Lost samples show as a jump in the receiver's counter. Every part must have the same jumps.
    leads = {name: 0 for name, described in descriptions.items() if described.counts}
    for snapshot in sorted({n for d in descriptions.values() for n in d.counts}):
        for name in leads:
            if snapshot in descriptions[name].counts:
                leads[name] = descriptions[name].counts[snapshot] - snapshot
        counts = {name: snapshot + lead for name, lead in leads.items()}
        _agreed(counts, cause(snapshot), lambda count: f"sample number {count:,}", 0)


def _joined_captures(parts: Mapping[str, Stored], length: int, kind: str) -> tuple[Capture, ...]:
    own = {name: m.description.captures or (Capture(0, length),) for name, m in parts.items()}
    starts = sorted({s.start for captures in own.values() for s in captures if s.start < length})
    joined = []
    for start, stop in pairwise([*starts, length]):
        now = {name: _capture_at(start, captures) for name, captures in own.items()}
        cause = f"the {kind}s differ in frequency" + (f" from snapshot {start:,}" if start else "")
        frequency = _agreed({name: s.frequency_hz for name, s in now.items()}, cause, _hertz)
        places = [capture.geometry_m or () for capture in now.values()]
        phases = [s.phase_offsets_deg or (0.0,) * parts[name].shape[1] for name, s in now.items()]
        geometry = tuple(chain(*places)) if all(places) else None
        offsets = tuple(chain(*phases)) if any(chain(*phases)) else None
        is_calibration = any(capture.is_calibration for capture in now.values())
        joined.append(Capture(start, stop, frequency, geometry, offsets, is_calibration))
    return tuple(joined)


def _capture_at(snapshot: int, captures: Sequence[Capture]) -> Capture:
    return captures[bisect_right(captures, snapshot, key=lambda capture: capture.start) - 1]


def _hertz(value: float) -> str:
    return f"{value:,.15g} Hz"


def _time(nanoseconds: float) -> str:
    return f"{np.datetime64(int(nanoseconds), 'ns')}".rstrip("0").rstrip(".") + "Z"

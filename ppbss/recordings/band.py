"""Take one band of real samples as complex snapshots, and turn such snapshots back into sound.

Snapshot m stands for the real sample at m × step. It is the band's complex envelope: a tone
A cos(2π f t + φ) at the centre becomes A exp(jφ).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ppbss.recordings.description import Capture, renumbered
from ppbss.recordings.errors import RecordingError, Setting, counted, naming
from ppbss.recordings.recording import Band, Recording
from ppbss.recordings.stored import Values, complex_type

REJECTION_DB = 90
# The filter falls from the band's edge to its full rejection over this share of the width.
SKIRT = 0.125
MOST_STEP = 100_000
_NARROWEST_SKIRT = 0.02
_PIECE_SAMPLES = 2**20


@dataclass(frozen=True)
class _Filter:
    """A band-pass filter, cut into frames of one step so that applying it is a matrix product."""

    taps: Values
    """The taps, as frames × step. Time 0 is the first tap of frame `reach`."""
    reach: int
    cycles_per_step: float

    @property
    def step(self) -> int:
        return self.taps.shape[1]

    def carrier(self, start: int, stop: int) -> Values:
        return np.exp(2j * np.pi * (self.cycles_per_step * np.arange(start, stop) % 1))


def take_band(source: Recording, centre_hz: float, width_hz: float) -> Recording:
    """Return the band of a real recording, at a rate a little above its width."""
    with naming(source.origin):
        rate = _checked_rate(source, centre_hz, width_hz)
    design = _design(centre_hz / rate, width_hz / rate)
    n_snapshots = math.ceil(source.n_snapshots / design.step)
    captures = renumbered(source.captures, lambda sample: math.ceil(sample / design.step))
    note = (
        f"{centre_hz - width_hz / 2:,.10g} to {centre_hz + width_hz / 2:,.10g} Hz taken from "
        f"{counted(source.n_snapshots, 'real sample')} at {rate:,.10g} Hz"
    )
    restore = partial(_mix_up, design, source.n_snapshots)
    return replace(
        source,
        n_snapshots=n_snapshots,
        read=partial(_mix_down, source, design),
        notes=(*source.notes, note),
        described=tuple(_at(centre_hz, capture) for capture in captures),
        sample_rate_hz=rate / design.step,
        band=Band(centre_hz, width_hz, source, design.step, restore),
    )


def _at(frequency_hz: float, capture: Capture) -> Capture:
    return replace(capture, frequency_hz=frequency_hz)


def _checked_rate(source: Recording, centre: float, width: float) -> float:
    if (rate := source.sample_rate_hz) is None:
        raise RecordingError(
            "taking a band needs the sample rate in hertz, which the file does not give. Add ",
            Setting("sample_rate", ...),
            ".",
        )
    low, high = centre - width / 2, centre + width / 2
    if low <= 0 or high >= rate / 2:
        raise RecordingError(
            f"the band from {low:,.10g} to {high:,.10g} Hz must lie between 0 and half the sample "
            f"rate, {rate / 2:,.10g} Hz. Change ",
            Setting("frequency", ...),
            " or ",
            Setting("bandwidth", ...),
            ".",
        )
    # In a band narrower than the recording can resolve, the output is only the filter's transient.
    least = rate * max(4 / source.n_snapshots, 1 / MOST_STEP)
    if width < least:
        raise RecordingError(
            f"a band of {width:g} Hz is too narrow for {counted(source.n_snapshots, 'sample')} at "
            f"{rate:,.10g} Hz. Raise ",
            Setting("bandwidth", ...),
            f" above {least:.3g}.",
        )
    return rate


def _design(centre: float, width: float) -> _Filter:
    """A Kaiser-window filter, by Kaiser's formulas. Frequencies are in cycles per sample.

    scipy.signal has the same formulas, but takes a second to import.
    """
    # The transition band must end before 0 Hz and half the rate, where the mirror image begins.
    room = min(centre, 0.5 - centre) - width / 2
    skirt = min(SKIRT * width, max(room, _NARROWEST_SKIRT * width))
    step = max(int(1 / (width + 2 * skirt)), 1)
    reach = math.ceil((REJECTION_DB - 7.95) / (14.36 * skirt) / (2 * step))
    times = np.arange(-reach * step, reach * step + 1)
    low_pass = np.sinc((width + skirt) * times) * np.kaiser(
        times.size, 0.1102 * (REJECTION_DB - 8.7)
    )
    taps = low_pass / low_pass.sum() * np.exp(-2j * np.pi * centre * times)
    return _Filter(np.pad(taps, (0, step - 1)).reshape(-1, step), reach, centre * step % 1)


def _mix_down(source: Recording, design: _Filter, start: int, stop: int) -> Values:
    (n_frames, step), reach = design.taps.shape, design.reach
    # The samples are real, so a real product with the taps' two parts halves the cost.
    taps = np.ascontiguousarray(design.taps.T).view(float)
    y = np.zeros((source.n_sensors, stop - start), complex)
    count = max(_PIECE_SAMPLES // (source.n_sensors * max(step, n_frames)), 1)
    end = min(stop + reach, math.ceil(source.n_snapshots / step))
    for first in range(max(start - reach, 0), end, count):
        last = min(first + count, end)
        x = source.read(first * step, min(last * step, source.n_snapshots))
        frames = np.zeros((source.n_sensors, (last - first) * step))
        frames[:, : x.shape[1]] = x
        fade_ends(frames, first * step, source.n_snapshots, step)
        sums = (frames.reshape(-1, step) @ taps).view(complex).reshape(len(x), -1, n_frames)
        for tap in range(n_frames):
            shift = reach - tap  # Frame f adds to snapshot f + shift.
            low, high = max(first + shift, start), min(last + shift, stop)
            if low < high:
                y[:, low - start : high - start] += sums[
                    :, low - shift - first : high - shift - first, tap
                ]
    return (2 * y * design.carrier(start, stop).conj()).astype(complex_type(x.dtype))


def fade_ends(x: Values, first: int, length: int, step: int) -> None:
    """Fade the recording's ends in place. An abrupt end would leak strong tones into the band."""
    fade = 2 * step
    if first < fade or first + x.shape[1] > length - fade:
        times = first + np.arange(x.shape[1]) + 0.5
        x *= np.sin(np.pi / 2 * np.clip(np.minimum(times, length - times) / fade, 0, 1)) ** 2


def _mix_up(design: _Filter, length: int, y: Values) -> Iterator[Values]:
    (n_frames, step), reach = design.taps.shape, design.reach
    taps = step * design.taps[::-1].conj()
    count = max(_PIECE_SAMPLES // max(step, n_frames), 1)
    for first in range(0, len(y), count):
        last = min(first + count, len(y))
        low, high = max(first - reach, 0), min(last + reach, len(y))
        margins = (low - (first - reach), last + reach - high)
        near = np.pad(y[low:high] * design.carrier(low, high), margins)
        windows = np.ascontiguousarray(np.lib.stride_tricks.sliding_window_view(near, n_frames))
        yield (windows @ taps).real.ravel()[: length - first * step]

"""Each channel's gain, phase and lag, from a recording of one source that reaches all of them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ppbss.cleaning.alignment import aligned, shifted
from ppbss.cleaning.diagnosis import check_clipping
from ppbss.cleaning.lags import fractional_lags, lag_length, source_lags
from ppbss.cleaning.passes import finish, screen_alongside
from ppbss.cleaning.receiver import Calibration, CaptureArray
from ppbss.cleaning.training import loudest_stretch
from ppbss.linalg import abs2, sample_covariance
from ppbss.recordings.errors import RecordingError, Setting, counted, listing, warn
from ppbss.recordings.recording import Band, Recording
from ppbss.types import Complex, Indices, Mask, Real

# A channel holds the source if its SNR, times the snapshots, is above this. Its phase is then
# known to about 7°; an unrelated channel gives 1.
MIN_STATISTIC = 30.0
# A second source this far below the first can turn the phases by several degrees.
SECOND_SOURCE = 0.05


def calibrate(
    reference: Recording,
    by_frequency: dict[float | None, CaptureArray],
    direction: float | None,
    drop_nonfinite: bool,
) -> Calibration:
    """Calibrate on a beacon at `direction`, or without one on a source wired to every channel.

    `by_frequency` has the array at each frequency of the recording that is to be corrected.
    Samples that are not finite are passed over here, since dropping them first would blur the lags.
    """
    capture = _part_to_use(reference, by_frequency)
    n_sensors = capture.array.n_sensors
    span = capture.start, capture.stop, lag_length(n_sensors)
    x: Complex = np.empty((n_sensors, 0))

    def find_loudest(view: Recording) -> Iterator[int]:
        nonlocal x
        x = yield from loudest_stretch(view, *span, most=64)

    check_clipping(screen_alongside(reference, drop_nonfinite, find_loudest)[0])
    finite = np.where(np.isfinite(x), x, 0)
    lags = source_lags(finite)
    if band := reference.band:
        lags = _real_lags(lags + fractional_lags(shifted(finite, lags)), band, capture, direction)
        x = finish(loudest_stretch(aligned(reference, lags), *span, most=64))
    else:
        x = shifted(x, lags)
    x = x[:, np.isfinite(x).all(axis=0)] / (np.abs(finite).max() or 1)
    if x.shape[1] < 2 * n_sensors:
        raise RecordingError(
            f"{reference.origin}: {counted(x.shape[1], 'snapshot')} cannot calibrate "
            f"{n_sensors} sensors. Record at least {2 * n_sensors}, and better a few thousand."
        )
    # A receiver's offsets would pass for a second source. A mean that dominates is the source.
    if abs2(mean := x.mean(axis=1, keepdims=True)).mean() < abs2(x).mean() / 2:
        x = x - mean
    covariance = sample_covariance(x)
    scale = np.sqrt(covariance.diagonal().real)
    _require_source(reference, scale > 0)
    # At equal powers, a channel that is only loud does not pass for the source.
    coherence = covariance / np.outer(scale, scale)
    _require_source(reference, _detection_statistic(coherence, x.shape[1]) > MIN_STATISTIC)
    vector, rest = _common_factor(coherence)
    if (second := np.linalg.eigvalsh(rest)[-1] / abs2(vector).sum()) > SECOND_SOURCE:
        warn(
            f"{reference.origin} holds more than the one calibration source: something else is "
            f"only {max(-10 * np.log10(second), 0):.0f} dB weaker, so the phases may be wrong. "
            "Record the source alone, or stronger, or for longer"
        )
    gains = scale * vector
    if direction is not None:
        steering = capture.array.steering(direction)
        gains /= steering.conj() if capture.opposite_sign else steering
    gains *= np.exp(-np.log(np.abs(gains)).mean() - 1j * np.angle(gains[0]))
    return Calibration(reference, direction, gains, lags)


def _part_to_use(
    reference: Recording, by_frequency: dict[float | None, CaptureArray]
) -> CaptureArray:
    """The reference's best capture, with the array at its frequency."""
    part = max(
        reference.captures,
        key=lambda c: (c.frequency_hz in by_frequency, c.is_calibration, c.stop - c.start),
    )
    if len(frequencies := {part.frequency_hz, *by_frequency} - {None}) > 1:
        warn(
            "one calibration is used for different frequencies "
            f"({listing([f'{hz:.10g}' for hz in sorted(filter(None, frequencies))])} Hz), but most "
            "receivers change their phases when they are retuned"
        )
    capture = by_frequency.get(part.frequency_hz, next(iter(by_frequency.values())))
    return replace(capture, start=part.start, stop=part.stop)


def _real_lags(lags: Real, band: Band, capture: CaptureArray, direction: float | None) -> Indices:
    """A band's lags in real samples, less the time that a beacon's wave takes across the array."""
    if direction is not None:
        xy, angle = capture.array.xy, np.radians(direction)
        ahead = (xy - xy[0]) @ [np.cos(angle), np.sin(angle)] * (-1 if capture.opposite_sign else 1)
        lags = np.where(lags, lags + ahead * band.snapshots_per_cycle, 0)
    return np.rint(lags * band.step).astype(int)


def _detection_statistic(coherence: Complex, n_snapshots: int) -> Real:
    """About each channel's SNR times the snapshots, from its coherence with the others' sum."""
    others = coherence - np.eye(len(coherence))
    vector = np.linalg.eigh(coherence).eigenvectors[:, -1]
    # The sum without channel l has weights `vector` with entry l set to zero.
    shared = others @ vector
    power = np.vdot(vector, coherence @ vector).real - abs2(vector)
    power -= 2 * (vector.conj() * shared).real
    explained = np.clip(abs2(shared) / np.maximum(power, 1e-30), 0, 1 - 1e-12)
    return -n_snapshots * np.log1p(-explained) / (1 - explained) ** 0.5


def _common_factor(coherence: Complex) -> tuple[Complex, Complex]:
    """The v for which v vᴴ best matches the entries off the diagonal, and the residual matrix.

    The diagonal is left out because it holds each channel's own noise.
    """
    matrix = coherence.copy()
    vector = np.linalg.eigh(matrix).eigenvectors[:, -1]
    for _ in range(100):
        image = matrix @ vector
        vector = image / np.linalg.norm(image)
        power = np.vdot(vector, matrix @ vector).real
        np.fill_diagonal(matrix, np.minimum(power * abs2(vector), 1))
    vector *= np.sqrt(power)
    return vector, matrix - np.outer(vector, vector.conj())


def _require_source(reference: Recording, present: Mask) -> None:
    if present.all():
        return
    missing = np.flatnonzero(~present).tolist()
    where = f"sensor {listing(missing, most=8)} and the others" if present.any() else "its channels"
    raise RecordingError(
        f"{reference.origin}: no signal is common to {where}, so it cannot calibrate them. ",
        Setting("calibrate", ...),
        " needs a recording of one source that reaches every channel, such as a noise source "
        "through a splitter.",
    )

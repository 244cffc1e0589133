"""Each channel's gain, phase and lag, from a recording of one source that all of them hear."""

import numpy as np

from ppbss.cleaning.alignment import aligned, shifted
from ppbss.cleaning.diagnosis import check_clipping
from ppbss.cleaning.lags import fractional_lags, lag_length, source_lags
from ppbss.cleaning.receiver import Channels, Tuning
from ppbss.cleaning.training import loudest_stretch
from ppbss.linalg import abs2, sample_covariance
from ppbss.recordings.errors import RecordingError, Setting, counted, listing, warn
from ppbss.recordings.recording import Band, Recording
from ppbss.recordings.screening import screen
from ppbss.types import Complex, Indices, Mask, Real

# A channel hears the source if its SNR, times the snapshots, is above this. Its phase is then
# known to about 7°; an unrelated channel gives 1.
MIN_EVIDENCE = 30.0
# A second source this far below the first can turn the phases by several degrees.
SECOND_SOURCE = 0.05


def measure_channels(
    reference: Recording, tuning: Tuning, direction: float | None, drop_nonfinite: bool
) -> Channels:
    """Calibrate on a beacon at `direction`, or without one on a source wired to every channel.

    `tuning` is the part of `reference` to use, and the array at that time. Samples that are not
    finite are passed over here, since dropping their snapshots beforehand would blur the lags.
    """
    check_clipping(screen(reference, drop_nonfinite)[0])
    n_sensors = tuning.array.n_sensors
    span = tuning.start, tuning.stop, lag_length(n_sensors)
    x = loudest_stretch(reference, *span, most=64)
    finite = np.where(np.isfinite(x), x, 0)
    lags = source_lags(finite)
    if band := reference.band:
        lags = _real_lags(lags + fractional_lags(shifted(finite, lags)), band, tuning, direction)
        x = loudest_stretch(aligned(reference, lags), *span, most=64)
    else:
        x = shifted(x, lags)
    x = x[:, np.isfinite(x).all(axis=0)] / (np.abs(finite).max() or 1)
    if x.shape[1] < 2 * n_sensors:
        raise RecordingError(
            f"{reference.origin}: {counted(x.shape[1], 'snapshot')} cannot calibrate "
            f"{n_sensors} sensors. Record at least {2 * n_sensors}, and better a few thousand."
        )
    # A receiver's offsets would pass for a second source. A stronger mean is a carrier at 0 Hz.
    if abs2(mean := x.mean(axis=1, keepdims=True)).mean() < abs2(x).mean() / 2:
        x = x - mean
    covariance = sample_covariance(x)
    scale = np.sqrt(covariance.diagonal().real)
    _require_source(reference, scale > 0)
    # At equal powers, a channel that is only loud does not pass for the source.
    coherence = covariance / np.outer(scale, scale)
    _require_source(reference, _evidence(coherence, x.shape[1]) > MIN_EVIDENCE)
    vector, rest = _common_factor(coherence)
    if (second := np.linalg.eigvalsh(rest)[-1] / abs2(vector).sum()) > SECOND_SOURCE:
        warn(
            f"{reference.origin} holds more than the one calibration source: something else is "
            f"only {max(-10 * np.log10(second), 0):.0f} dB weaker, so the phases may be wrong. "
            "Record the source alone, or stronger, or for longer"
        )
    gains = scale * vector
    if direction is not None:
        steering = tuning.array.steering(direction)
        gains /= steering.conj() if tuning.opposite_sign else steering
    gains *= np.exp(-np.log(np.abs(gains)).mean() - 1j * np.angle(gains[0]))
    return Channels(gains, lags)


def _real_lags(lags: Real, band: Band, tuning: Tuning, direction: float | None) -> Indices:
    """A band's lags in real samples, less the time that a beacon's wave takes across the array."""
    if direction is not None:
        xy, angle = tuning.array.xy, np.radians(direction)
        ahead = (xy - xy[0]) @ [np.cos(angle), np.sin(angle)] * (-1 if tuning.opposite_sign else 1)
        lags = np.where(lags, lags + ahead * band.snapshots_per_cycle, 0)
    return np.rint(lags * band.step).astype(int)


def _evidence(coherence: Complex, n_snapshots: int) -> Real:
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
    """The v for which v vᴴ best matches the entries off the diagonal, and what it leaves of them.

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


def _require_source(reference: Recording, heard: Mask) -> None:
    if heard.all():
        return
    deaf = np.flatnonzero(~heard).tolist()
    where = f"sensor {listing(deaf, most=8)} and the others" if heard.any() else "its channels"
    raise RecordingError(
        f"{reference.origin}: no signal is common to {where}, so it cannot calibrate them. ",
        Setting("calibrate", ...),
        " needs a recording of one source that reaches every channel, such as a noise source "
        "through a splitter.",
    )

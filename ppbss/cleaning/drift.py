"""Whether the channels' phases change during a recording."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.cleaning.plane_waves import STRONG, misfit, plane_wave_directions
from ppbss.cleaning.receiver import CaptureArray
from ppbss.linalg import abs2, adjoint, sample_covariance
from ppbss.recordings.errors import Setting, warn
from ppbss.recordings.recording import Recording
from ppbss.types import Complex, Real

# The rms drift over the channels that gets a warning. It limits a null to about 20 dB.
LEAST_DRIFT_DEG = 5.0
# The phases must account for this share of the change. Of noise, they account for half at most.
EXPLAINED = 0.9
# The limits on the length of each of the three stretches that are compared.
FEWEST_SNAPSHOTS = 30
MOST_SAMPLES = 2**16


def check_drift(recording: Recording, capture: CaptureArray) -> None:
    """Warn if a phase for each channel explains how the strongest sources change over time.

    Sources that move or take turns also change the data, but they remain plane waves.
    """
    array, (start, stop) = capture.array, recording.whole(capture.start, capture.stop)
    length = min((stop - start) // 8, MOST_SAMPLES // array.n_sensors)
    if array.n_sensors < 4 or length < max(2 * array.n_sensors, FEWEST_SNAPSHOTS):
        return
    firsts = np.linspace(start, stop - length, 3).astype(int).tolist()
    x = np.stack([capture.nominal(recording.read(k, k + length).astype(complex)) for k in firsts])
    values, vectors = np.linalg.eigh(sample_covariance(x / (np.abs(x).max() or 1)))
    rank = int((values[0] > values[0, -1] / 10).sum())
    if 2 * rank > array.n_sensors or (values[:, -rank] <= STRONG * values[:, 1]).any():
        return
    first, middle, last = vectors[..., -rank:]
    phases, explained = _phase_change(first, last, array)
    drift = phases.std()
    if drift < np.radians(LEAST_DRIFT_DEG) or explained < EXPLAINED:
        return
    halves = [_phase_change(*pair, array)[0].std() for pair in ((first, middle), (middle, last))]
    worst = max(misfit(each, array, plane_wave_directions(each, array)) for each in (first, last))
    if min(halves) > drift / 5 and worst > min(drift**2 / 10, 0.03):
        warn(
            f"the channels' phases drift during the recording, by {np.degrees(drift):.0f} deg rms "
            "from start to end, which blurs every null and outdates a calibration. Most likely the "
            "channels do not share one oscillator, or the receiver was warming up. Lock them to "
            "one clock, or renew the weights often with ",
            Setting("block", ...),
        )


def _phase_change(before: Complex, after: Complex, array: SensorArray) -> tuple[Real, float]:
    """The phases (L,) that best turn one subspace into another, and the share that they explain.

    The phases exclude the linear part, which a small change of direction would also give.
    """
    old, new = before @ adjoint(before), after @ adjoint(after)
    turn = np.exp(1j * np.angle(np.linalg.eigh(new * old.conj()).eigenvectors[:, -1]))
    left = abs2(new - np.outer(turn, turn.conj()) * old).sum() / max(abs2(new - old).sum(), 1e-30)
    phases = np.angle(turn * turn.sum().conj())
    places = np.c_[np.ones(array.n_sensors), array.xy]
    return phases - places @ np.linalg.lstsq(places, phases)[0], float(1 - left)

"""Say when a recording does not fit its description, with the likely cause and what to try."""

from collections.abc import Sequence

import numpy as np

from ppbss.cleaning.lags import lag_length, proven_lags
from ppbss.cleaning.passes import finish
from ppbss.cleaning.plane_waves import Look, PlaneWaveFit, mirror
from ppbss.cleaning.receiver import CaptureArray
from ppbss.cleaning.training import loudest_stretch
from ppbss.recordings.errors import Setting, listing, warn
from ppbss.recordings.recording import Recording

CALIBRATE = Setting("calibrate", ...)
MEASURE = ("measure them with ", CALIBRATE)
RECALIBRATE = (
    "check that the recording of ",
    CALIBRATE,
    " is from the same run of the receiver, and that ",
    Setting("calibrate_from", ...),
    " is given for a beacon and only then",
)
# Unclipped data have less than this share of a sensor's samples at their extreme value.
CLIPPED = 1e-3
# Cycles by which a band's edge may differ from its centre, across the array.
WIDEST_TURN = 0.25


def check_clipping(recording: Recording) -> None:
    """Warn if a screened recording's samples pile up at a limit."""
    if sensors := [sensor for sensor, share in enumerate(recording.clipped) if share > CLIPPED]:
        warn(
            f"{recording.origin}: up to {100 * max(recording.clipped):.2g}% of the samples are "
            f"clipped, on sensor {listing(sensors, most=8)}. Clipping spreads a strong source "
            "over all directions, where no null reaches it. Record again with less gain"
        )


def check_band(recording: Recording, capture: CaptureArray) -> None:
    """Warn if one set of phases cannot steer the whole of a band that was cut from real samples."""
    if (band := recording.band) is None:
        return
    aperture = _aperture(capture)
    if band.width_hz > (widest := 2 * WIDEST_TURN * band.centre_hz / aperture):
        warn(
            f"a band of {band.width_hz:g} Hz around {band.centre_hz:g} Hz is too wide for an "
            f"aperture of {aperture:.3g} wavelengths: a source that fills it spreads over several "
            "directions, and is nulled or kept only in part. Try ",
            Setting("bandwidth", int(widest) if widest >= 10 else float(f"{widest:.1g}")),
            " or less",
        )


def _aperture(capture: CaptureArray) -> float:
    xy = capture.array.xy
    return np.linalg.norm(xy[:, None] - xy, axis=-1).max()


def diagnose(
    recording: Recording,
    capture: CaptureArray,
    look: float,
    fits: Sequence[PlaneWaveFit],
    is_calibrated: bool,
) -> str | None:
    """Warn of the likeliest fault, if there is one, and return its name.

    `recording` is already aligned, and `fits` are those of some of its blocks. Each fault here
    can be mistaken for the later ones, so only the first is named.
    """
    length = lag_length(recording.n_sensors)
    x = finish(loudest_stretch(recording, capture.start, capture.stop, length, most=4))
    lags = proven_lags(x)
    if band := recording.band:  # A wave needs some time to cross the array.
        lags[np.abs(lags) <= round(_aperture(capture) * band.snapshots_per_cycle)] = 0
    if lags.any():
        late = [f"sensor {n} by {lags[n]:+,}" for n in np.flatnonzero(lags)]
        warn(
            f"the channels are out of step: they lag sensor 0 by whole samples, {listing(late, 9)} "
            "(+ is later). Measure the lags with ",
            CALIBRATE,
            ", on noise or a beacon (not a tone) recorded in the same run of the receiver",
        )
        return "lags"
    if not fits:
        return None
    # A signal may pause, and a few blocks may mislead.
    is_detected = np.mean([fit.look is Look.DETECTED for fit in fits]) > 0.25
    remedy = RECALIBRATE if is_calibrated else MEASURE
    if np.mean([not fit.is_good for fit in fits]) > 0.5:
        warn(
            "the strong sources do not fit the array as described: plane waves leave "
            f"{np.median([fit.misfit for fit in fits]):.0%} of them unexplained, so "
            "the output may lack the wanted signal. Most likely each channel has its own phase "
            "and gain: ",
            *remedy,
            ". Otherwise check the array's shape and size and the order of the channels. Strong "
            "echoes, or a source close to the array, have the same effect",
        )
        return "misfit"
    if not is_detected and np.mean([fit.at_mirror for fit in fits]) > 0.5:
        warn(
            f"nothing stands out at {look:g} deg, but there is a strong source at its mirror "
            f"image, {mirror(capture.array, look):g} deg. If that is the wanted signal, I and Q "
            f"are swapped or the phases have the other sign: "
            f"try {'without ' * capture.opposite_sign}",
            Setting("opposite_sign", True),
        )
        return "mirror"
    if all(fit.is_displaced for fit in fits):
        seen = [f"{direction:.0f}" for direction in np.sort(fits[0].directions)]
        warn(
            f"nothing arrives from {look:g} deg, even far under the noise, while strong sources "
            f"appear at {listing(seen)} deg. If one of them is the wanted signal, check the look "
            "direction and the array's description. Errors in the channels' phases can also move "
            "every source: ",
            *remedy,
        )
        return "silence"
    return None

"""The array that the flags, or else the file, describe."""

import argparse
from contextlib import suppress
from typing import Any

import numpy as np

from experiments.commands.beamform.reading import positive
from ppbss import LinearArray, PlanarArray
from ppbss.array import SensorArray
from ppbss.cleaning.receiver import Tuning
from ppbss.recordings.errors import listing, warn
from ppbss.recordings.recording import Recording, Stretch
from ppbss.types import Real

SPEED_OF_LIGHT = 299_792_458.0
DEFAULT_SPACING = 0.5
LAYOUTS = ("spacing", "spacing_m", "positions", "positions_m", "ring", "ring_m")
# An array this many wavelengths across tells no directions apart, so its units must be wrong.
SMALLEST_APERTURE = 0.005

BROADSIDE = "degrees from broadside"
ANTICLOCKWISE = "degrees anticlockwise from +x"
CLOCKWISE = "degrees clockwise from +x, as in SigMF"


def add_array(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the array")
    add = group.add_argument
    add(
        "--look",
        type=float,
        required=True,
        metavar="DEG",
        help="the wanted signal's direction: from broadside on a line, otherwise the azimuth",
    )
    layout = group.add_mutually_exclusive_group().add_argument
    layout(
        "--spacing",
        type=positive,
        metavar="WAVELENGTHS",
        help="between the sensors of a line (default: a SigMF file's own geometry, or 0.5)",
    )
    layout("--spacing-m", type=positive, metavar="METRES", help="the same, in metres")
    layout(
        "--positions",
        type=_positions,
        metavar="P,P,...",
        help='of each sensor, in wavelengths: along a line, or in a plane as "X,Y;X,Y;..."',
    )
    layout("--positions-m", type=_positions, metavar="P,P,...", help="the same, in metres")
    layout(
        "--ring",
        type=positive,
        metavar="WAVELENGTHS",
        help="the radius of a ring with sensor 0 at azimuth 0, and the rest in rising azimuth",
    )
    layout("--ring-m", type=positive, metavar="METRES", help="the same, in metres")
    add(
        "--frequency",
        type=positive,
        metavar="HZ",
        help="the carrier, for lengths in metres (default: a SigMF recording's own), "
        "or the centre of --bandwidth",
    )
    add("--speed", type=positive, metavar="M/S", help="of the wave (default: that of light)")
    add(
        "--opposite-sign",
        action="store_true",
        help="I and Q are swapped, or the phases have the other sign: on a line, "
        "exp(+j 2 pi p sin(angle))",
    )


def tunings(args: argparse.Namespace, recording: Recording) -> list[Tuning]:
    """The array in wavelengths, and the file's own phase offsets, for each of its stretches."""
    from_file = _uses_file(args, recording)
    in_metres = from_file or (_layout(args) or "").endswith("_m")
    if not in_metres and (args.speed or (args.frequency and not args.bandwidth)):
        raise ValueError(
            "--frequency and --speed only convert metres to wavelengths: "
            "give --spacing-m, --positions-m or --ring-m with them."
        )
    stretches = recording.stretches
    places = (
        _from_file(args, stretches)
        if from_file
        else [_from_flags(args, recording)] * len(stretches)
    )
    wavelengths = _in_metres(args, stretches) if in_metres else _relative(stretches)
    found = []
    for stretch, place, wavelength in zip(stretches, places, wavelengths, strict=True):
        offsets = stretch.phase_offsets_deg
        found.append(
            Tuning(
                stretch.start,
                stretch.stop,
                _array(place / wavelength),
                gains=None if offsets is None else np.exp(1j * np.radians(offsets)),
                opposite_sign=args.opposite_sign,
                frequency_hz=args.frequency or stretch.frequency_hz,
            )
        )
    found[0].array.check_direction("--look", args.look)
    if in_metres and (aperture := np.ptp(found[0].array.xy, axis=0).max()) < SMALLEST_APERTURE:
        warn(
            f"the array is only {aperture:.2g} wavelengths across, too small to tell directions "
            "apart. Check --frequency, which is in Hz, and for sound add --speed: 343 in air, "
            "about 1500 in water"
        )
    return found


def angle_convention(args: argparse.Namespace, recording: Recording, array: SensorArray) -> str:
    if _uses_file(args, recording):
        return CLOCKWISE
    return ANTICLOCKWISE if array.all_round else BROADSIDE


def coordinates(array: SensorArray) -> list[Any]:
    """A number for each sensor of a line, and otherwise a pair."""
    return (array.positions if isinstance(array, LinearArray) else array.xy).tolist()


def _layout(args: argparse.Namespace) -> str | None:
    return next((name for name in LAYOUTS if getattr(args, name) is not None), None)


def _uses_file(args: argparse.Namespace, recording: Recording) -> bool:
    return not _layout(args) and any(stretch.geometry_m for stretch in recording.stretches)


def _array(place: Real) -> SensorArray:
    return LinearArray(place) if place.ndim == 1 else PlanarArray(place)


def _from_flags(args: argparse.Namespace, recording: Recording) -> Real:
    """Coordinates (L,) or (L, 2), in the flag's own unit."""
    layout, n_sensors = _layout(args), recording.n_sensors
    value: Any = getattr(args, layout) if layout else DEFAULT_SPACING
    if layout in ("ring", "ring_m"):
        return PlanarArray.ring(n_sensors, value).xy
    if layout not in ("positions", "positions_m"):
        return LinearArray.uniform(n_sensors, value).positions
    if len(value) != n_sensors:
        hint = f", or add --sensors {len(value)}" * (len(value) == recording.n_snapshots)
        raise ValueError(
            f"{len(value)} positions were given, but the recording has {n_sensors} sensors. Give "
            f'one for each, as P,P,... on a line or "X,Y;X,Y;..." in a plane{hint}.'
        )
    return value


def _from_file(args: argparse.Namespace, stretches: tuple[Stretch, ...]) -> list[Real]:
    """Coordinates in metres, mirrored so that our anticlockwise azimuth is SigMF's clockwise."""
    places = []
    for stretch in stretches:
        if stretch.geometry_m is None:
            raise ValueError(
                f"the file gives no geometry from snapshot {stretch.start:,}. Describe the array "
                "with --spacing-m, --positions-m or --ring-m, or choose a part with --index."
            )
        place = np.array(stretch.geometry_m)[:, :2] * [1, -1] + 0.0
        if len(np.unique(place, axis=0)) < len(place):
            raise ValueError(
                "the file's geometry has sensors above one another, and elevation is not "
                "modelled. Choose one layer with --channels, or give --positions-m."
            )
        places.append(place)
    # A line that faces the look direction stays a line, which every method can use.
    if abs(args.look) <= 90 and not any(np.ptp(place[:, 0]) for place in places):
        return [0 - place[:, 1] for place in places]
    return places


def _in_metres(args: argparse.Namespace, stretches: tuple[Stretch, ...]) -> list[float]:
    """Each stretch's wavelength."""
    frequencies = [args.frequency or stretch.frequency_hz or 0 for stretch in stretches]
    if min(frequencies) <= 0:
        raise ValueError("lengths in metres need the carrier: add it as in --frequency 2.4e9.")
    if args.frequency and (retuned := _retuning(stretches)):
        warn(f"{retuned}, but --frequency sets one for all. Leave it out to use each one's own")
    return [(args.speed or SPEED_OF_LIGHT) / frequency for frequency in frequencies]


def _relative(stretches: tuple[Stretch, ...]) -> list[float]:
    """Each stretch's wavelength over the first one's, where the file gives both."""
    frequencies = [max(stretch.frequency_hz or 0, 0) for stretch in stretches]
    first = next(filter(None, frequencies), 1.0)
    if retuned := _retuning(stretches):
        warn(
            f"{retuned}. The array's size in wavelengths was taken to hold at {first:.10g} Hz, and "
            "scaled for the others. To be sure, give it in metres: --spacing-m, --positions-m or "
            "--ring-m"
        )
    return [first / (frequency or first) for frequency in frequencies]


def _retuning(stretches: tuple[Stretch, ...]) -> str | None:
    tuned = [f"{hz:.10g}" for hz in dict.fromkeys(s.frequency_hz for s in stretches) if hz]
    return f"the captures are at {listing(tuned)} Hz" if len(tuned) > 1 else None


def _positions(text: str) -> Real:
    rows = text.translate(str.maketrans("[](),", "     ")).strip("; ").split(";")
    with suppress(ValueError):
        values = np.array([[float(word) for word in row.split()] for row in rows])
        if len(rows) == 1:
            return values[0]
        if values.shape[1] == 2:
            return values
    raise argparse.ArgumentTypeError(
        f"{text!r} is not a list of numbers, such as 0,0.5,1.25, "
        'nor of pairs, such as "0,0;0.5,0;0,0.5"'
    )

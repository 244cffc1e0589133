"""The steps from files to an open recording, in order."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.recordings.band import take_band
from ppbss.recordings.centring import centred
from ppbss.recordings.description import for_sensors
from ppbss.recordings.errors import NotApplicable, RecordingError, Setting, listing, naming, warn
from ppbss.recordings.formats import open_files
from ppbss.recordings.indexing import select, squeeze, transpose
from ppbss.recordings.joining import join
from ppbss.recordings.limits import check_sensors
from ppbss.recordings.options import Options
from ppbss.recordings.paths import Paths, find_files
from ppbss.recordings.recording import Recording
from ppbss.recordings.shaping import as_antennas, as_array
from ppbss.recordings.stored import Stored, Values, complex_type


def open_recording(
    paths: Paths,
    options: Options,
    *,
    to_beamform: bool = False,
    secondary: bool = False,
    noise_source: bool = False,
) -> Recording:
    """Open a recording as `read_recording` does, but neither load nor screen its samples.

    With `to_beamform`, the number of sensors must be within the methods' limit. With `secondary`,
    as for a calibration file, the options that cannot apply to the file are ignored. With
    `noise_source`, KrakenSDR files give their calibration frames, if they hold any.
    """
    while True:
        try:
            return _open(paths, options, to_beamform, noise_source)
        except NotApplicable as error:
            if not secondary or getattr(options, error.option) is None:
                raise
            dropped: dict[str, Any] = {error.option: None}
            options = replace(options, **dropped)


def _open(paths: Paths, options: Options, to_beamform: bool, noise_source: bool) -> Recording:
    files = find_files(paths)
    _check_distinct(files)
    parts = {
        place: _at_rate(stored, options.sample_rate, noise_source)
        for place, stored in open_files(files, options, noise_source).items()
    }
    cut = "" if options.index is None else f", index [{str(options.index).strip('[]() ')}]"
    if len(parts) == 1:
        [((_, name), stored)] = parts.items()
        origin = _origin(listing(files, most=3), name)
        with naming(origin):
            stored = stored if options.index is None else select(stored, options.index)
        origin += cut
        with naming(origin):
            matrix = as_array(stored, options)
    else:
        origin = _origin(listing(files, most=3), options.variable) + cut
        matrix = _side_by_side(parts, options, origin)
    with naming(origin):
        recording = _as_recording(matrix, origin, options)
    if to_beamform:
        check_sensors(recording)
    recording.read(0, 1)  # A trial read finds damage or a broken limit before other work.
    if mid_scale := matrix.description.mid_scale:
        recording = centred(recording, mid_scale)
    _warn_of_calibration(recording)
    if options.bandwidth and options.frequency:
        return take_band(recording, options.frequency, options.bandwidth)
    return recording


def _origin(file: Path | str, variable: str | None) -> str:
    return str(file) if variable is None else f"{file}, variable {variable}"


def _check_distinct(files: Sequence[Path]) -> None:
    [(file, count)] = Counter(file.resolve() for file in files).most_common(1)
    if count > 1:
        raise RecordingError(f"{file.name} is named {count} times. Give each antenna's file once.")


def _at_rate(stored: Stored, rate: float | None, noise_source: bool) -> Stored:
    own = stored.description.sample_rate_hz
    if own and noise_source and any(part.is_calibration for part in stored.description.captures):
        return stored  # The rate given is the data's, which may have been decimated.
    if rate and own and rate != own:
        warn(f"the sample rate given, {rate:,.12g} Hz, overrides the file's {own:,.12g} Hz")
    return replace(stored, description=replace(stored.description, sample_rate_hz=rate or own))


def _side_by_side(
    parts: Mapping[tuple[Path, str | None], Stored], options: Options, origin: str
) -> Stored:
    """Join the files, or the variables, that each hold part of the array."""
    files = {file for file, _ in parts}
    kind = "file" if len(files) == len(parts) else "variable"
    names_differ = len({file.name for file in files}) == len(files)
    # Vectors have no second axis, so an index of two parts applies to the joined matrix.
    are_runs = all(stored.n_long_axes <= 1 for stored in parts.values())
    whole_index = options.index if are_runs and "," in str(options.index) else None
    antennas = {}
    for (file, name), stored in parts.items():
        with naming(_origin(file, name)):
            if options.index is not None and whole_index is None:
                is_bare_run = are_runs and stored.sensor_axis is None
                stored = select(squeeze(stored, 1) if is_bare_run else stored, options.index)
            label = file.name if names_differ else str(file)
            if kind == "variable":
                label = str(name) if len(files) == 1 else f"{name} in {label}"
            antennas[label] = as_antennas(stored, options)
    with naming(origin):
        _check_total([matrix.shape[1] for matrix in antennas.values()], options.sensors, kind)
        matrix = join(antennas, kind)
        if whole_index is None:
            return matrix
        settled = replace(options, sensors=None, sensors_in=None, iq=None)
        picked = as_array(select(transpose(matrix), whole_index), settled)
        return replace(picked, notes=matrix.notes)


def _check_total(counts: Sequence[int], sensors: int | None, kind: str) -> None:
    total = sum(counts)
    if sensors is None and total > len(counts):
        raise RecordingError(
            f"the {kind}s hold {listing(counts, most=8)} channels, not one antenna each. If they "
            "are parts of one array, recorded at the same time, add ",
            Setting("sensors", total),
            ". If they are separate recordings, read one at a time.",
        )
    if sensors not in (None, total):
        raise RecordingError(
            Setting("sensors", sensors),
            f" does not fit {len(counts)} {kind}s of {total} channels in all.",
        )


def _as_recording(matrix: Stored, origin: str, options: Options) -> Recording:
    n_snapshots, n_stored = matrix.shape
    channels = options.chosen_channels(n_stored)
    description, notes = matrix.description, matrix.notes
    captures = description.captures
    if channels is not None:
        captures = for_sensors(captures, channels)
        notes += (f"channels {listing(channels, most=16)} of {n_stored}",)

    def read(start: int, stop: int) -> Values:
        with naming(origin):
            x = matrix.read((slice(start, stop), slice(None))).T[channels or slice(None)]
        dtype = complex_type(x.dtype)
        return np.ascontiguousarray(x, dtype if matrix.is_complex else np.finfo(dtype).dtype)

    return Recording(
        origin,
        len(channels or range(n_stored)),
        n_snapshots,
        read,
        notes,
        described=captures,
        sample_rate_hz=description.sample_rate_hz,
        files=description.files,
        channels=None if channels is None else tuple(channels),
        is_sound=description.is_sound,
        remove_dc=options.remove_dc,
    )


def _warn_of_calibration(recording: Recording) -> None:
    marked = [capture for capture in recording.captures if capture.is_calibration]
    if 0 < len(marked) < len(recording.captures):
        spans = listing([f"{capture.start} to {capture.stop - 1}" for capture in marked])
        warn(
            f"the file marks snapshots {spans} as a calibration signal, not as ordinary data; "
            "to leave them out, choose the others with ",
            Setting("index", ...),
        )

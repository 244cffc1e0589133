"""The limits on a recording's size, each checked before any memory is taken."""

from ppbss.checks import MAX_SENSORS
from ppbss.recordings.errors import RecordingError, Setting
from ppbss.recordings.recording import Recording

MOST_UNPACKED_BYTES = 4 * 2**30
# Noise does not compress, so no real recording of any size shrinks this much.
MOST_PACKING = 100
ALWAYS_UNPACKED_BYTES = 2**28


def check_sensors(recording: Recording) -> None:
    """Refuse to beamform more sensors than any method can handle."""
    if recording.n_sensors <= MAX_SENSORS:
        return
    cause = (
        f"{recording.origin}: {recording.n_sensors:,} sensors are more than the limit of "
        f"{MAX_SENSORS:,}. "
    )
    if recording.n_snapshots < recording.n_sensors:
        raise RecordingError(
            f"{cause}With {recording.n_snapshots:,} snapshots, it looks like swapped axes: check ",
            Setting("sensors", ...),
            " and ",
            Setting("sensors_in", ...),
            ".",
        )
    raise RecordingError(f"{cause}Choose some with ", Setting("channels", ...), ".")


def check_packing(unpacked: int, packed: int) -> None:
    """Refuse a file whose compression ratio is too high for a real recording."""
    if unpacked > max(ALWAYS_UNPACKED_BYTES, MOST_PACKING * packed):
        raise RecordingError(
            f"its {_size(packed)} would unpack to {_size(unpacked)}, but past "
            f"{_size(ALWAYS_UNPACKED_BYTES)} the limit is {MOST_PACKING} times the packed size. "
            "It is damaged or nearly all constant. If it is intact, save it without compression."
        )


def check_unpacking(unpacked: int, packed: int) -> None:
    """Refuse data that cannot be streamed and are too large to load."""
    check_packing(unpacked, packed)
    if unpacked > MOST_UNPACKED_BYTES:
        raise RecordingError(
            f"it would take {_size(unpacked)} of memory to unpack, and the limit is "
            f"{_size(MOST_UNPACKED_BYTES)}. Save it as .npy, as MATLAB v7.3 or as uncompressed "
            "SigMF, which are streamed."
        )


def _size(n_bytes: int) -> str:
    for unit, name in ((2**30, "GiB"), (2**20, "MiB"), (2**10, "KiB")):
        if n_bytes >= unit:
            return f"{n_bytes / unit:,.1f}".removesuffix(".0") + f" {name}"
    return f"{n_bytes} bytes"

"""Cut a matrix out of a stored array, by an index written as in numpy: ``0,:,:``."""

from dataclasses import replace

from ppbss.recordings.errors import NotApplicable, RecordingError, Setting, dimensions
from ppbss.recordings.stored import Key, Stored, Values


def select(stored: Stored, index: str) -> Stored:
    """Return the part of `stored` that `index` picks, without reading it."""
    try:
        parts = [_parse(part) for part in str(index).strip("[]() ").split(",")]
    except (ValueError, TypeError):
        raise RecordingError(
            Setting("index", index),
            " is not an index. Give a number or a rising range for each axis, as in ",
            Setting("index", "0,:,100:200"),
            ".",
        ) from None
    parts += [slice(None)] * (len(stored.shape) - len(parts))
    try:
        if stored.sensor_axis is not None:  # Such a matrix keeps both of its axes.
            parts = [_as_slice(*pair) for pair in zip(parts, stored.shape, strict=True)]
        view = _view(stored, tuple(parts))
        if 0 in view.shape and 0 not in stored.shape:
            raise IndexError(index)
        return view
    except (IndexError, ValueError):
        raise NotApplicable(
            Setting("index", index),
            f" does not fit the shape {dimensions(stored.shape)}. Indices count from 0.",
        ) from None


def squeeze(stored: Stored, n_axes: int = 2) -> Stored:
    """Drop axes of length 1 for as long as there are more than `n_axes`."""
    while len(stored.shape) > n_axes and 1 in stored.shape:
        axis = stored.shape.index(1)
        key = tuple(0 if n == axis else slice(None) for n in range(len(stored.shape)))
        stored = _view(stored, key)
    return stored


def transpose(stored: Stored) -> Stored:
    """Reverse the axes."""
    return replace(
        stored,
        shape=stored.shape[::-1],
        fetch=lambda key: stored.fetch(key[::-1]).T,
        sensor_axis=None if stored.sensor_axis is None else 1 - stored.sensor_axis,
        picks=stored.picks and stored.picks[::-1],
    )


def _as_slice(part: int | slice, length: int) -> slice:
    if isinstance(part, slice):
        return part
    place = range(length)[part]
    return slice(place, place + 1)


def _parse(part: str) -> int | slice:
    if ":" not in part:
        return int(part)
    piece = slice(*(int(bound) if bound.strip() else None for bound in part.split(":")))
    if piece.step is not None and piece.step < 1:
        raise ValueError(part)
    return piece


def _view(stored: Stored, key: Key) -> Stored:
    picks = [range(length)[part] for length, part in zip(stored.shape, key, strict=True)]

    def fetch(inner: Key) -> Values:
        rest = iter(inner)
        combined = [pick if isinstance(pick, int) else pick[next(rest)] for pick in picks]
        return stored.fetch(
            tuple(p if isinstance(p, int) else slice(p.start, p.stop, p.step) for p in combined)
        )

    shape = tuple(len(pick) for pick in picks if isinstance(pick, range))
    earlier = stored.picks or map(range, stored.shape)
    kept = tuple(
        old[part] for old, part in zip(earlier, key, strict=True) if isinstance(part, slice)
    )
    return replace(stored, shape=shape, fetch=fetch, picks=kept)

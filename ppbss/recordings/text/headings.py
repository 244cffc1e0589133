"""What the headings of a table say about its columns."""

import re
from collections.abc import Sequence
from itertools import takewhile

_REAL = {"i", "re", "real", "inphase"}
_IMAGINARY = {"q", "im", "imag", "imaginary", "quadrature"}
_NUMBERED = re.compile(r"([^\d-]+)(\d+)(\D*)")
_TIME = {"time", "timestamp", "t", "index", "idx", "sample", "snapshot", "n", "k"}


def is_time(heading: str) -> bool:
    """Whether a heading such as ``Time (s)`` marks a clock or a counter."""
    words = _words(heading)
    return bool(words) and words[0] in _TIME and not any(word.isdigit() for word in words)


def names_sensor(heading: str) -> bool:
    """Whether a heading such as ``ch2`` or ``Q`` must belong to a column of samples."""
    words = _words(heading)
    return any(word.isdigit() or word in _REAL | _IMAGINARY for word in words) and not (
        is_time(heading) or words[0] == "unnamed"  # What pandas calls an index that it read back.
    )


def numbered_order(headings: Sequence[str]) -> list[int]:
    """Return the positions sorted by number, if the headings differ only in one number."""
    pieces = list(takewhile(bool, map(_NUMBERED.fullmatch, headings)))
    numbers = [int(piece[2]) for piece in pieces if piece]
    if len(numbers) < len(headings) or len({piece.group(1, 3) for piece in pieces if piece}) > 1:
        return list(range(len(headings)))
    return sorted(range(len(headings)), key=numbers.__getitem__)


def iq_pairs(headings: Sequence[str]) -> list[tuple[int, int]] | None:
    """Pair headings such as ``I0, Q0`` or ``ch1_re, ch1_im``, if all of them pair up.

    Returns the positions of each sensor's I and Q, in the order of the I columns.
    """
    if not headings or not (_REAL | _IMAGINARY).intersection(_words(headings[0])):
        return None
    real, imaginary = _parts(headings, _REAL), _parts(headings, _IMAGINARY)
    if not real or 2 * len(real) != len(headings) or real.keys() != imaginary.keys():
        return None
    pairs = [(position, imaginary[sensor]) for sensor, position in real.items()]
    return (
        pairs if len({position for pair in pairs for position in pair}) == len(headings) else None
    )


def _parts(headings: Sequence[str], markers: set[str]) -> dict[tuple[str, int], int]:
    """Map each sensor to the position of its heading that has one of `markers`."""
    found: dict[tuple[str, int], int] = {}
    for position, heading in enumerate(headings):
        words = _words(heading)
        if markers.intersection(words):
            sensor = " ".join(word for word in words if word not in markers)
            # Headings may repeat, as in I, Q, I, Q.
            found[sensor, sum(name == sensor for name, _ in found)] = position
    return found


def _words(heading: str) -> list[str]:
    if not heading or heading.isdecimal():  # A table with a column for each snapshot has many.
        return [heading] if heading else []
    heading = re.sub(r"in[-_ ]?phase", "Inphase", heading, flags=re.I)
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", heading)]

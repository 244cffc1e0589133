"""Directions that an array cannot tell apart: grating lobes, and a line's mirror images."""

from functools import lru_cache

import numpy as np

from ppbss.array import LinearArray, SensorArray
from ppbss.linalg import abs2, inner
from ppbss.types import Mask, Real

# Two directions in separate lobes are ambiguous if their steering vectors have |aᴴb|² of this.
ALIKE = 0.9
HALF_WAVE = 0.5 + 1e-9


def aliasing(array: SensorArray) -> list[str]:
    """Return a list with one warning if the spacing causes aliasing, or else an empty list."""
    if isinstance(array, LinearArray):
        gap = np.diff(np.sort(array.positions)).min()
        if gap <= HALF_WAVE:
            return []
        return [
            f"the spacing of {gap:.4g} wavelengths is above half a wavelength, "
            "so aliasing makes some directions look alike"
        ]
    if (pair := _aliased_pair(array)) is None:
        return []
    return [
        "the sensors are more than half a wavelength apart, and aliasing makes some directions "
        f"look alike, such as {pair[0]:g}° and {pair[1]:g}°"
    ]


def are_ambiguous(array: SensorArray, first: Real, second: Real) -> Mask:
    """Whether two steering vectors are alike, and more alike than the first and the midway one."""
    between = second + array.difference(first, second) / 2
    vectors = array.steering(first)
    likeness = abs2(inner(vectors, array.steering(second)))
    return (likeness >= ALIKE) & (likeness > abs2(inner(vectors, array.steering(between))))


def repeats_sector(array: SensorArray, angles: Real, look: float, half_width: float) -> Mask:
    """Return a mask (G,) of the directions that alias to one within look ± half_width.

    A neighbour of the sector also has a similar steering vector, but is no alias. It is recognised
    by being more similar to a direction just outside the sector's edge.
    """
    sector = look + np.linspace(-half_width - 0.1, half_width + 0.1, round(20 * half_width) + 3)
    likeness = abs2(array.steering(angles) @ array.steering(sector).conj().T)
    return likeness[:, 1:-1].max(axis=-1) >= np.maximum(likeness[:, [0, -1]].max(axis=-1), ALIKE)


@lru_cache(maxsize=32)
def _aliased_pair(array: SensorArray) -> tuple[float, float] | None:
    """Return the two most ambiguous azimuths, or None. A sparse ring often has no such pair."""
    if _is_dense(array):
        return None
    angles = np.arange(-180, 180, 0.5)
    vectors = array.steering(angles)
    likeness = abs2(vectors @ vectors.conj().T)
    tops = (likeness > np.roll(likeness, 1, axis=1)) & (likeness >= np.roll(likeness, -1, axis=1))
    # Collinear sensors confuse mirror images at any spacing, so those do not count as aliasing.
    likeness *= np.triu(tops) & (array.separation(angles[:, None], angles) > 0.1)
    first, second = np.unravel_index(likeness.argmax(), likeness.shape)
    return (angles[first], angles[second]) if likeness[first, second] >= ALIKE else None


def _is_dense(array: SensorArray) -> bool:
    """Whether steps of half a wavelength or less lead from any sensor to any other.

    A margin of 3% allows for rounded coordinates, which can make a diagonal step slightly longer.
    """
    near = np.linalg.norm(array.xy[:, None] - array.xy, axis=-1) <= 1.03 * HALF_WAVE
    reached = near[0]
    while (further := near[reached].any(axis=0)).sum() > reached.sum():
        reached = further
    return bool(reached.all())

"""Each interferer's direction in each snapshot, with the other sources projected out."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import adjoint, norm2
from ppbss.sampling.coarse import IN_SPAN, vertex
from ppbss.sampling.tracking import SCAN_STEP_DEG, blocks, search_windows, unwrap
from ppbss.spectra import beamwidth, grid
from ppbss.types import Complex, Mask, Real

# A wide beam needs fewer angles than the grid has. With this many, interpolation is good to 0.01°.
POINTS_PER_BEAMWIDTH = 30
LEAST_POINTS_PER_SIDE = 10


def other_sources(array: SensorArray, coarse: Real, wanted: Real, index: int) -> Complex:
    """An orthonormal basis (T, L, M) of all sources' vectors but that of interferer `index`.

    The interferers are at `coarse` (T, P) and the wanted signal is at `wanted` (T,), in degrees.
    M is at most L − 2, since a direction cannot be found in fewer than two dimensions.
    """
    others = np.column_stack([np.delete(coarse, index, axis=1), wanted])
    return np.linalg.qr(array.steering(others[:, : array.n_sensors - 2]).mT).Q


def projected_directions(
    x: Complex,
    array: SensorArray,
    coarse: Real,
    window_deg: float,
    others: Complex,
    allowed: Mask,
    interpolate: bool,
) -> tuple[Real, Real]:
    """For each snapshot, the angle near one interferer that maximises |aᴴPx|² / aᴴPa.

    Takes x (T, L, K) and the interferer's coarse direction (T,). P projects out the orthonormal
    columns of `others` (T, L, M). The search stops at the first grid angle on either side that
    `allowed` (G,) excludes. Returns the angles (T, K) in degrees, and each snapshot's ratio
    (T, K) of the power from that angle to the power that no source explains.
    """
    scan = grid(array)
    windows = search_windows(scan, coarse, window_deg)
    centre = windows.shape[-1] // 2
    stride = _stride(array, centre) if interpolate else 1
    windows = windows[:, centre % stride :: stride]
    # Each row is aᴴP / √(aᴴPa) for one angle, or zero outside the search.
    beams = scan.steering.conj()[windows] @ (np.eye(array.n_sensors) - others @ adjoint(others))
    usable = _joined_to_centre(allowed[windows])
    beams.view(float)[...] *= (usable / np.sqrt(np.maximum(norm2(beams), IN_SPAN)))[..., None]

    width = windows.shape[-1]
    best = np.empty((len(x), x.shape[-1]), dtype=int)
    around = np.empty((*best.shape, 3))
    for trials, times in blocks(x, width):
        magnitude = np.abs(x[trials, :, times].mT @ beams[trials].mT)
        best[trials, times] = peak = magnitude.argmax(axis=-1)
        neighbours = np.clip(peak[..., None] + np.arange(-1, 2), 0, width - 1)
        around[trials, times] = np.take_along_axis(magnitude, neighbours, axis=-1)

    power = around[..., 1] ** 2
    best[power == 0] = width // 2
    angles = scan.angles[np.take_along_axis(windows, best, axis=-1)]
    if interpolate:
        # A neighbour of 0 is outside the search, and says nothing about the peak's shape.
        angles += stride * SCAN_STEP_DEG * vertex(around) * around.all(axis=-1)
    return unwrap(angles, coarse), power / _unexplained_power(x, others, power)


def _stride(array: SensorArray, reach: int) -> int:
    """How many grid steps apart the searched angles may be, if peaks are interpolated."""
    steps = np.degrees(beamwidth(array)) / SCAN_STEP_DEG / POINTS_PER_BEAMWIDTH
    return max(1, min(int(steps), reach // LEAST_POINTS_PER_SIDE))


def _joined_to_centre(allowed: Mask) -> Mask:
    """The allowed points of each window (T, W) that no excluded point parts from its centre."""
    centre = allowed.shape[-1] // 2
    excluded_so_far = (~allowed).cumsum(axis=-1)
    return allowed & (excluded_so_far == excluded_so_far[:, centre, None])


def _unexplained_power(x: Complex, others: Complex, explained: Real) -> Real:
    """Each snapshot's power (T, K) outside `others`, less `explained`, and at least the median.

    One snapshot measures the noise poorly, so only a value above the median is believed. That
    marks an impulse, or an interferer that has moved out of the projection.
    """
    energy = norm2(x.mT)
    left = energy - norm2(x.mT @ others.conj()) - explained
    rounding = IN_SPAN * energy.mean(axis=-1, keepdims=True)
    return np.maximum(left, np.maximum(np.median(left, axis=-1, keepdims=True), rounding))

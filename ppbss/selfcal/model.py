"""How an imperfect array responds to plane waves.

`errors` (T, N) holds each sensor's log-gain, then each one's phase in radians, then their shifts in
wavelengths along each axis, and last the coupling's real and imaginary parts. `bearings` (T, D)
holds each source's sin θ on a line, and its azimuth in radians on a planar array. Unlike steering
vectors, responses have entries of modulus about 1.
"""

from functools import cache, lru_cache

import numpy as np

from ppbss.array import LinearArray, SensorArray
from ppbss.types import Complex, Indices, Real

GAIN, PHASE, SHIFT, COUPLING = range(4)
# Sensors at each of this many shortest distances share one coupling coefficient.
NEIGHBOURS = 3


def bearings_of(array: SensorArray, angles: Real) -> Real:
    return np.radians(angles) if array.all_round else np.sin(np.radians(angles))


def angles_of(array: SensorArray, bearings: Real) -> Real:
    if array.all_round:
        return array.difference(np.degrees(bearings))
    return np.degrees(np.arcsin(np.clip(bearings, -1, 1)))


@cache
def pair_indices(n_sources: int) -> tuple[Indices, ...]:
    """The indices p and q of every pair of sources with p < q."""
    return np.triu_indices(n_sources, 1)


@lru_cache(maxsize=32)
def kinds(array: SensorArray) -> Indices:
    """The kind of each of the N errors."""
    size = array.n_sensors
    return np.repeat(np.arange(4), [size, size, _centred(array).size, 2 * NEIGHBOURS])


def unpack(array: SensorArray, errors: Real) -> tuple[Real, Real, Real, Complex]:
    """Log-gains and phases (T, L), shifts (T, axes, L), and coupling coefficients."""
    rows = errors[:, : -2 * NEIGHBOURS].reshape(len(errors), 3 + array.all_round, array.n_sensors)
    coupling = np.ascontiguousarray(errors[:, -2 * NEIGHBOURS :]).view(complex)
    return rows[:, 0], rows[:, 1], rows[:, 2:], coupling


def nominal_responses(array: SensorArray, bearings: Real) -> Complex:
    """The responses of the array without errors: (...) -> (..., L)."""
    return np.exp(-2j * np.pi * (_travel(array, bearings)[0] @ _centred(array)))


def nominal_slopes(array: SensorArray, bearings: Real) -> Complex:
    """The nominal responses' derivatives by the bearing: (...) -> (..., L)."""
    turning = _travel(array, bearings)[1] @ _centred(array)
    return -2j * np.pi * turning * nominal_responses(array, bearings)


def responses(array: SensorArray, errors: Real, bearings: Real) -> Complex:
    """C exp(g + jφ − j 2π (p + δ) · u) for each source: (T, D, L)."""
    waves = _uncoupled(array, errors, bearings)
    coupling = unpack(array, errors)[3]
    return waves @ _coupling_matrix(array, coupling) if coupling.any() else waves


def linearised_responses(
    array: SensorArray, errors: Real, bearings: Real, coupled: bool
) -> tuple[Complex, Complex]:
    """The responses, and their derivatives (T, D, N + D, L) by the errors and then the bearings.

    Unless `coupled`, the coupling is taken as zero and its rows are left out.
    """
    n_sensors, n_sources = array.n_sensors, bearings.shape[1]
    _, _, shifts, coupling = unpack(array, errors)
    waves = _uncoupled(array, errors, bearings)
    travel, turning = _travel(array, bearings)
    jacobian = waves[:, :, None] * _exponent_slopes(array, n_sources + 2 * NEIGHBOURS * coupled)
    for axis, along in enumerate(travel.transpose(2, 0, 1), start=SHIFT):
        jacobian[:, :, axis * n_sensors : (axis + 1) * n_sensors] *= along[..., None, None]
    by_bearing = np.einsum("tiil->til", jacobian[:, :, -n_sources:])
    by_bearing[:] = -2j * np.pi * waves * (turning @ (_centred(array) + shifts))
    if not coupled:
        return waves, jacobian
    matrix = _coupling_matrix(array, coupling)
    jacobian = times(jacobian, matrix)
    heard = (waves[:, None] @ _neighbours(array)).swapaxes(1, 2)
    by_coupling = jacobian[:, :, -n_sources - 2 * NEIGHBOURS : -n_sources]
    by_coupling[:, :, ::2], by_coupling[:, :, 1::2] = heard, 1j * heard
    return waves @ matrix, jacobian


def times(jacobian: Complex, matrix: Complex) -> Complex:
    """`jacobian` (T, D, N, L) times `matrix` (T, L, M), as one product for each trial."""
    product = jacobian.reshape(len(matrix), -1, matrix.shape[1]) @ matrix
    return product.reshape(*jacobian.shape[:-1], matrix.shape[2])


@lru_cache(maxsize=8)
def _exponent_slopes(array: SensorArray, padding: int) -> Complex:
    """The derivatives of g + jφ − j 2π δ by each gain, phase and shift, as rows of length L.

    `padding` rows of zeros follow them.

    A common gain, phase or shift only rescales each source, and on a line a phase or shift that
    grows along it only moves the source. No data reveal these, so they are projected out and stay
    at zero.
    """
    positions = _centred(array)
    visible = no_mean = np.eye(array.n_sensors) - 1 / array.n_sensors
    if not array.all_round:
        visible = no_mean - positions.T @ positions / (positions @ positions.T)
    by_shifts = [-2j * np.pi * visible] * len(positions)
    return np.vstack([no_mean, 1j * visible, *by_shifts, np.zeros((padding, array.n_sensors))])


def _uncoupled(array: SensorArray, errors: Real, bearings: Real) -> Complex:
    log_gains, phases, shifts, _ = unpack(array, errors)
    path = _travel(array, bearings)[0] @ (_centred(array) + shifts)
    return np.exp(log_gains[:, None] + 1j * (phases[:, None] - 2 * np.pi * path))


def _travel(array: SensorArray, bearings: Real) -> tuple[Real, Real]:
    """u (..., axes), the way that each wave travels, and its derivative by the bearing."""
    if not array.all_round:
        return bearings[..., None], np.ones((*bearings.shape, 1))
    cos, sin = np.cos(bearings), np.sin(bearings)
    return np.stack([-cos, -sin], axis=-1), np.stack([sin, -cos], axis=-1)


@lru_cache(maxsize=32)
def _centred(array: SensorArray) -> Real:
    """The sensors' coordinates (axes, L) about their mean."""
    points = array.positions[None] if isinstance(array, LinearArray) else array.xy.T
    return points - points.mean(axis=-1, keepdims=True)


def _coupling_matrix(array: SensorArray, coupling: Complex) -> Complex:
    size = array.n_sensors
    between = coupling[:, None] @ _neighbours(array).reshape(NEIGHBOURS, -1)
    return np.eye(size) + between.reshape(-1, size, size)


@lru_cache(maxsize=8)
def _neighbours(array: SensorArray) -> Complex:
    """Ones (NEIGHBOURS, L, L) for the pairs of sensors at each of the shortest distances."""
    distances = np.linalg.norm(array.xy[:, None] - array.xy, axis=-1)
    pairs, nearer = [], 0.0
    for _ in range(NEIGHBOURS):
        # Positions are often given to a few digits.
        reach = 1.03 * distances.min(where=distances > nearer, initial=np.inf)
        pairs.append((distances > nearer) & (distances <= reach))
        nearer = reach
    return np.array(pairs, dtype=complex)

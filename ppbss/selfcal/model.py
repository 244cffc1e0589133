"""How an imperfect line array responds to plane waves.

`errors` (T, 3, L) holds each sensor's log-gain, phase in radians and shift in wavelengths.
`sines` (T, D) holds sin θ for each source. Unlike steering vectors, responses have entries of
modulus about 1.
"""

import numpy as np

from ppbss.array import LinearArray
from ppbss.types import Complex, Real


def responses(array: LinearArray, errors: Real, sines: Real) -> Complex:
    """exp(g + jφ − j 2π (p + δ) u) for each source: (T, D, L)."""
    log_gain, phase, shift = (errors[:, kind, None] for kind in range(3))
    path = (_centred(array) + shift) * sines[..., None]
    return np.exp(log_gain + 1j * (phase - 2 * np.pi * path))


def response_jacobian(array: LinearArray, errors: Real, sines: Real) -> Complex:
    """Derivatives (T, D, L, 3L + D) of the responses, by the errors and then by the sines.

    A common gain, phase or shift only rescales each source, and a phase or shift that grows along
    the line only moves it. No data reveal these, so they are projected out and stay at zero.
    """
    positions = _centred(array)
    no_mean = np.eye(array.n_sensors) - 1 / array.n_sensors
    no_line = no_mean - np.outer(positions, positions) / (positions @ positions)
    response = responses(array, errors, sines)[..., None]
    slope = -2j * np.pi * response
    actual = (positions + errors[:, 2])[:, None, :, None]
    blocks = [
        response * no_mean,
        1j * response * no_line,
        slope * sines[..., None, None] * no_line,
        slope * actual * np.eye(sines.shape[1])[:, None],
    ]
    return np.concatenate(blocks, axis=-1)


def _centred(array: LinearArray) -> Real:
    return array.positions - array.positions.mean()

"""The wanted signal's steering vector, from the maximum-entropy spectrum of its sector."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, apply, inner, unit
from ppbss.spectra import sector_grid
from ppbss.types import Complex, Indices


def signal_matrix(
    inverse: Complex, array: SensorArray, look: float, sector_deg: float, points: int
) -> Complex:
    """R_s = Σ a aᴴ / |aᴴR⁻¹d₁|² over `points` directions that span look ± sector_deg."""
    sector = sector_grid(array, look, sector_deg, points)
    return sector.outer_sum(sector.max_entropy(inverse))


def power_method(
    matrix: Complex, start: Complex, tolerance: float, max_iterations: int
) -> tuple[Complex, Indices]:
    """Return the principal eigenvectors (T, L), and the number of iterations (T,) for each.

    A trial stops when √(1 − |b_jᴴb_{j−1}|²) < tolerance.
    """
    vectors = np.tile(start, (len(matrix), 1))
    iterations = np.zeros(len(matrix), dtype=int)
    active = np.arange(len(matrix))
    for _ in range(max_iterations):
        previous = vectors[active]
        vectors[active] = current = unit(apply(matrix[active], previous))
        iterations[active] += 1
        active = active[1 - abs2(inner(current, previous)) >= tolerance**2]
        if not active.size:
            break
    return vectors, iterations

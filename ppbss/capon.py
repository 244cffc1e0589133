"""Li, Stoica and Wang's robust Capon estimate of a source's vector and power."""

from ppbss.linalg import abs2, apply, inner
from ppbss.types import Complex, Real


def loaded_estimate(
    values: Real, vectors: Complex, coordinates: Complex, loading: Real
) -> tuple[Complex, Real]:
    """â = R (R + δI)⁻¹ ā, which has the least âᴴR⁻¹â at its distance from ā; and 1 / (âᴴR⁻¹â).

    R has eigenvalues (..., L) and eigenvectors (..., L, L), `coordinates` (..., L) are ā's along
    those, and δ is `loading` (...).
    """
    coordinates = coordinates * (values / (values + loading[..., None]))
    return apply(vectors, coordinates), 1 / inner(abs2(coordinates), 1 / values)

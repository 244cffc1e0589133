"""Li, Stoica and Wang's robust Capon estimate of a source's vector and power."""

from ppbss.linalg import abs2, apply, inner
from ppbss.types import Complex, Real


def loaded_estimate(
    values: Real, vectors: Complex, coordinates: Complex, loading: Real
) -> tuple[Complex, Real]:
    """Return the vector â = R (R + δI)⁻¹ ā and its power estimate 1 / (âᴴR⁻¹â).

    No other vector as close to ā has a smaller âᴴR⁻¹â. `values` (..., L) and `vectors` (..., L, L)
    are R's eigenpairs, `coordinates` (..., L) is ā in that basis, and `loading` (...) is δ.
    """
    coordinates = coordinates * (values / (values + loading[..., None]))
    return apply(vectors, coordinates), 1 / inner(abs2(coordinates), 1 / values)

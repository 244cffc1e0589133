"""Split a fitted source into the wanted signal and a coherent copy of it, such as a repeater's.

Waves with one waveform fill one eigenvalue, and are fitted as one source with the vector
v = α a(u₀) + β a(u₁). That is tested on the nominal array, with the other sources projected out.
"""

from typing import NamedTuple

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, add_identity, adjoint, apply, inner, norm2, solve
from ppbss.selfcal.batch import take
from ppbss.selfcal.model import bearings_of, nominal_responses, nominal_slopes
from ppbss.selfcal.search import RIDGE, search_grid
from ppbss.selfcal.wanted import offsets, sector_angles
from ppbss.spectra import beamwidth
from ppbss.types import Complex, Indices, Mask, Real

# The log-likelihood by which two waves must beat one. White errors reach it once in about e¹⁰ / L.
THRESHOLD = 10.0
# A copy with less of the direct wave's power than this is an echo, and adds to the signal.
WEAKEST_COPY = 0.5
STEPS = 6
MAX_STEP = 0.25  # beamwidths
TINY = 1e-12


class Sources(NamedTuple):
    """D sources in each trial."""

    vectors: Complex  # (T, D, L), of norm √L
    bearings: Real  # (T, D)
    powers: Real  # (T, D), over the noise
    wanted: Mask  # (T, D)


class _Waves(NamedTuple):
    """W plane waves, fitted to each of N vectors."""

    bearings: Real  # (N, W)
    amplitudes: Complex  # (N, W)
    residual: Real  # (N,), the energy that they leave


def split_copies(
    sources: Sources, n_snapshots: int, array: SensorArray, look: float, sector_deg: float
) -> tuple[Indices, Sources, Real] | None:
    """The trials with a copy, their D + 1 sources, and the share of v that the two waves leave.

    The wanted signal comes last, and its copy takes the place of v. None if there is no copy.
    """
    _, n_sources, n_sensors = sources.vectors.shape
    # Complex dimensions left by the other sources, two amplitudes and two real directions.
    freedom = n_sensors - n_sources - 2
    if freedom < 1 or not n_sources:
        return None
    # Beside a wanted signal that is already found, an interferer's second wave is only its echo.
    trial, source = np.nonzero(sources.wanted.sum(axis=-1, keepdims=True) == sources.wanted)
    if not trial.size:
        return None
    others = sources.vectors[trial] * (np.arange(n_sources) != source[:, None])[..., None]
    projector = np.eye(n_sensors) - others.mT @ _least_squares(others)
    target = apply(projector, sources.vectors[trial, source])
    one = _fit_waves(target, projector, sources.bearings[trial, source, None], array)
    start = _search(target, projector, array, look, sector_deg)
    two = _fit_waves(target, projector, start, array)

    direct, copy = offsets(two.bearings, array, look, sector_deg).outside.T
    # A wave from another source's direction is projected out, and may be given any amplitude.
    energy = abs2(two.amplitudes) * norm2(nominal_responses(array, two.bearings) @ projector.mT)
    score = freedom * np.log(one.residual / two.residual)
    score *= (direct < 0.5) & (copy > 0.5) & (energy[:, 1] > WEAKEST_COPY * energy[:, 0])
    ranked = np.argsort(-score, kind="stable")[: (score > THRESHOLD).sum()]
    if not ranked.size:
        return None
    trials, first = np.unique(trial[ranked], return_index=True)
    best = ranked[first]
    split = _split(take(sources, trials), source[best], take(two, best), n_snapshots, array)
    return trials, split, np.minimum(two.residual[best] / freedom, 1)


def _split(
    sources: Sources, which: Indices, waves: _Waves, n_snapshots: int, array: SensorArray
) -> Sources:
    """The copy is what the direct wave leaves of v, so its null does not rest on the model."""
    rows = np.arange(len(which))
    both, power = sources.vectors[rows, which], sources.powers[rows, which]
    direct = nominal_responses(array, waves.bearings[:, 0])
    vectors = _without_crosstalk(sources, both, power, n_snapshots, array)
    vectors[rows, which] = both - waves.amplitudes[:, :1] * direct
    bearings = sources.bearings.copy()
    bearings[rows, which] = waves.bearings[:, 1]
    size = np.maximum(norm2(vectors) / array.n_sensors, TINY)
    return Sources(
        np.concatenate([vectors / np.sqrt(size)[..., None], direct[:, None]], axis=1),
        np.column_stack([bearings, waves.bearings[:, 0]]),
        np.column_stack([sources.powers * size, power * abs2(waves.amplitudes[:, 0])]),
        np.column_stack([np.zeros_like(sources.wanted), np.ones(len(which), dtype=bool)]),
    )


def _without_crosstalk(
    sources: Sources, both: Complex, power: Real, n_snapshots: int, array: SensorArray
) -> Complex:
    """The sources' vectors (T, D, L), each less the multiple δ of v (T, L) that it has taken up.

    Chance correlation gives δ the variance P_v / (P K). It is measured against the source's plane
    wave, and shrunk by the Wiener gain for the error of that measurement.
    """
    model = [f(array, sources.bearings) for f in (nominal_responses, nominal_slopes)]
    columns = np.stack([*model, np.broadcast_to(both[:, None], sources.vectors.shape)], axis=-2)
    inverse = _least_squares(columns)
    fitted = apply(inverse, sources.vectors)
    noise = norm2(sources.vectors - apply(columns.mT, fitted)) / (array.n_sensors - 3)
    error = noise * norm2(inverse[..., 2, :])
    chance = power[:, None] / (sources.powers * n_snapshots)
    prior = np.maximum(chance, abs2(fitted[..., 2]) - 3 * error)
    return sources.vectors - (fitted[..., 2] * prior / (prior + error))[..., None] * both[:, None]


def _search(
    target: Complex, projector: Complex, array: SensorArray, look: float, sector_deg: float
) -> Real:
    """First bearings (N, 2): the best partner of the look direction, and its best in the sector."""

    def partner(bearing: Real, angles: Real) -> Real:
        known = apply(projector, nominal_responses(array, bearing))[:, None]
        rest = projector - known.mT @ _least_squares(known)
        candidates = array.steering(angles).T
        match = abs2(apply(rest, target).conj()[:, None] @ candidates)[:, 0]
        left = (candidates.conj() * (rest @ candidates)).real.sum(axis=1)
        return bearings_of(array, angles[(match / (left + RIDGE)).argmax(axis=-1)])

    scan, distinct = search_grid(array, look, points_per_beamwidth=8)
    copy = partner(bearings_of(array, np.full(len(target), look)), scan.angles[distinct])
    return np.column_stack([partner(copy, sector_angles(array, look, sector_deg)), copy])


def _fit_waves(target: Complex, projector: Complex, bearings: Real, array: SensorArray) -> _Waves:
    """Least squares from these bearings (N, W), by Gauss-Newton with variable projection."""
    limit = MAX_STEP * beamwidth(array)
    for step in range(STEPS + 1):
        waves = nominal_responses(array, bearings) @ projector.mT
        inverse = _least_squares(waves)
        amplitudes = apply(inverse, target)
        residual = target - apply(waves.mT, amplitudes)
        if step < STEPS:
            slopes = nominal_slopes(array, bearings) @ projector.mT * amplitudes[..., None]
            slopes -= slopes @ inverse.mT @ waves
            hessian = (slopes.conj() @ slopes.mT).real
            hessian = add_identity(hessian, TINY * (1 + np.einsum("tii->t", hessian)))
            change = solve(hessian, inner(slopes, residual[:, None]).real).real
            bearings = bearings + change.clip(-limit, limit)
    return _Waves(bearings, amplitudes, norm2(residual) + TINY)


def _least_squares(vectors: Complex) -> Complex:
    """The matrix (..., W, L) that gives any vector's coefficients on these (..., W, L)."""
    gram = vectors.conj() @ vectors.mT
    loading = TINY * (1 + norm2(vectors).sum(axis=-1))
    return np.linalg.solve(add_identity(gram, loading), adjoint(vectors.mT))

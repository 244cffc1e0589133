"""Fit sources to a covariance, test the fit, and compute the weights."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ppbss.array import SensorArray
from ppbss.detection import count_sources
from ppbss.linalg import mvdr, outer_sum
from ppbss.observation import Observation
from ppbss.selfcal.batch import put, take
from ppbss.selfcal.correlated import correlated_fits
from ppbss.selfcal.covariance_fit import wave_vectors
from ppbss.selfcal.fallback import safe_weights
from ppbss.selfcal.fitting import fit_sources, source_vectors
from ppbss.selfcal.model import bearings_of, kinds, responses
from ppbss.selfcal.search import first_bearings
from ppbss.selfcal.subspace import MAX_SOURCES, background, count_above_gap, merged, missed, split
from ppbss.selfcal.trust import LEAST_GAIN, covariance_error, vector_error, worst_gain
from ppbss.selfcal.wanted import nearest_source, offsets, sector_angles, weak_signal
from ppbss.types import Complex, Indices, Mask, Real

# Trials are fitted in chunks whose Jacobians have about this many entries.
CHUNK_ENTRIES = 2**17
# The fit's cost grows as the cube of the sensors, and beyond this many it would take minutes.
MAX_FITTED_SENSORS = 512
# The log-odds against a wanted signal at the guard's edge, which is three standard deviations out.
EDGE_LOG_ODDS = 4.5


class Estimate(NamedTuple):
    """What was found in each trial. Its D sources come first in each row, strongest first."""

    weights: Complex  # (T, L)
    trusted: Mask  # (T,)
    shared: Mask  # (T,), True if no source needed an error of its own
    repeated: Mask  # (T,), True if a nulled source is correlated with the wanted signal
    noise: Real  # (T,), its power at one sensor
    errors: Real  # (T, N)
    bearings: Real  # (T, MAX_SOURCES), padded with NaN
    powers: Real  # (T, MAX_SOURCES), over the noise, padded with NaN
    wanted: Mask  # (T, MAX_SOURCES)


class Sources(NamedTuple):
    """What a fit gives for the D sources of each trial."""

    errors: Real  # (T, N), of the sensors
    bearings: Real  # (T, D)
    vectors: Complex  # (T, D, L), of norm √L
    powers: Real  # (T, D), over the noise
    merged: Mask  # (T, D, D), True for a pair that is one source, fitted twice
    error: Real  # (T,), the share of a vector's energy that may be wrong


class _Spectrum(NamedTuple):
    """R's ascending eigenvalues and eigenvectors, the number of sources, and the noise power."""

    values: Real  # (T, L)
    bases: Complex  # (T, L, L)
    n_sources: Indices  # (T,)
    noise: Real  # (T,)


def estimate(data: Observation, array: SensorArray, look: float, sector_deg: float) -> Estimate:
    """The sources, sensor errors and weights of each trial, with the fallback where a fit fails."""
    values, bases = np.linalg.eigh(data.covariance)
    spectrum = _Spectrum(values, bases, *count_sources(values, data.n_snapshots, MAX_SOURCES))
    found = _fit_all(spectrum, data.n_snapshots, array, look, sector_deg)

    # Coloured noise is counted as weak sources, so a failed fit is tried on the strong ones alone.
    strong = _Spectrum(values, bases, *count_above_gap(values, spectrum.n_sources))
    again = np.flatnonzero(~found.trusted & (strong.n_sources > 1))
    second = _fit_all(take(strong, again), data.n_snapshots, array, look, sector_deg)
    # That noise is coloured, so a wanted wave that is weaker than it may be part of it.
    holds = second.trusted & (second.wanted & (second.powers * array.n_sensors > 1)).any(axis=-1)
    put(found, again[holds], take(second, holds))

    if (rest := ~found.trusted).any():
        found.weights[rest] = safe_weights(values[rest], bases[rest], array, look, sector_deg)
    return found


def _fit_all(
    spectrum: _Spectrum, n_snapshots: int, array: SensorArray, look: float, sector_deg: float
) -> Estimate:
    found = _blank(len(spectrum.values), array)
    if array.n_sensors > MAX_FITTED_SENSORS:
        return found
    for trials in _chunks(spectrum.n_sources, array.n_sensors):
        put(found, trials, _fit(take(spectrum, trials), n_snapshots, array, look, sector_deg))
    return found


def _fit(
    spectrum: _Spectrum, n_snapshots: int, array: SensorArray, look: float, sector_deg: float
) -> Estimate:
    """Fit trials that have the same number of sources. Powers are in units of the noise."""
    count, bases = int(spectrum.n_sources[0]), spectrum.bases
    values = spectrum.values / spectrum.noise[:, None]
    space = split(values, bases, count)
    start = first_bearings(space.signal, array, look)
    fit = fit_sources(space, n_snapshots, array, start, float(bearings_of(array, np.array(look))))
    vectors, powers = source_vectors(fit, space, n_snapshots, array)
    rest = background(values, bases, count, n_snapshots)
    covariance = outer_sum(bases.mT, values)
    error = np.maximum(
        vector_error(fit.errors, fit.bearings, vectors, array),
        covariance_error(vectors, powers, space, n_snapshots),
    )
    sources = Sources(fit.errors, fit.bearings, vectors, powers, merged(vectors, space), error)
    scene = n_snapshots, array, look, sector_deg
    found = _conclude(sources, covariance, rest + missed(vectors, space), *scene)
    found.shared[:] = fit.own_variance.sum(axis=-1) == 0

    for trials, waves, repeated in correlated_fits(fit, space, *scene):
        vectors, powers = wave_vectors(waves, take(space, trials), n_snapshots, array)
        error = vector_error(waves.errors, waves.bearings, vectors, array)
        apart = np.zeros(waves.significance.shape, dtype=bool)
        sources = Sources(waves.errors, waves.bearings, vectors, powers, apart, error)
        rival = _conclude(sources, covariance[trials], rest[trials], *scene)
        rival.repeated[:] = repeated
        put(found, trials[rival.trusted], take(rival, rival.trusted))
    return found._replace(noise=spectrum.noise)


def _conclude(
    sources: Sources,
    covariance: Complex,
    rest: Complex,
    n_snapshots: int,
    array: SensorArray,
    look: float,
    sector_deg: float,
) -> Estimate:
    """Choose the wanted source, null the others, and test the weights.

    `covariance` is R, and `rest` the part of it that the sources leave, both (T, L, L).
    """
    vectors, powers = sources.vectors, sources.powers
    where = offsets(sources.bearings, array, look, sector_deg)
    wanted = nearest_source(where, sources.bearings, powers, array)
    # A source in the guard that has merged with an interferer is that interferer, fitted twice.
    wanted &= (where.outside == 0) | ~(sources.merged & ~wanted[:, None]).any(axis=-1)

    steering = np.empty(covariance.shape[:2], dtype=complex)
    if (weak := ~(wanted & (where.outside == 0)).any(axis=-1)).any():
        # No source is in the sector, so a source in the guard may be a jammer over a weak signal.
        sector = bearings_of(array, sector_angles(array, look, sector_deg))
        steering[weak], log_odds = weak_signal(
            covariance[weak],
            rest[weak] + outer_sum(vectors[weak], powers[weak]),
            responses(array, sources.errors[weak], sector[None]),
            n_snapshots,
        )
        wanted[weak] &= log_odds[:, None] + EDGE_LOG_ODDS * where.outside[weak] ** 2 < 0
    if (seen := wanted.any(axis=-1)).any():
        steering[seen] = vectors[seen, (powers * wanted)[seen].argmax(axis=-1)]

    weights = mvdr(rest + outer_sum(vectors, powers * ~wanted), steering, array.steering(look))
    return _listed(sources, wanted, array)._replace(
        weights=weights,
        trusted=worst_gain(weights, sources.error) > LEAST_GAIN,
        errors=sources.errors,
    )


def _listed(sources: Sources, wanted: Mask, array: SensorArray) -> Estimate:
    """An estimate that holds only these sources, strongest first."""
    found = _blank(len(sources.powers), array)
    order = np.argsort(-sources.powers, axis=-1)
    for padded, field in (
        (found.bearings, sources.bearings),
        (found.powers, sources.powers),
        (found.wanted, wanted),
    ):
        padded[:, : order.shape[1]] = np.take_along_axis(field, order, axis=-1)
    return found


def _blank(n_trials: int, array: SensorArray) -> Estimate:
    return Estimate(
        weights=np.zeros((n_trials, array.n_sensors), dtype=complex),
        trusted=np.zeros(n_trials, dtype=bool),
        shared=np.zeros(n_trials, dtype=bool),
        repeated=np.zeros(n_trials, dtype=bool),
        noise=np.zeros(n_trials),
        errors=np.zeros((n_trials, kinds(array).size)),
        bearings=np.full((n_trials, MAX_SOURCES), np.nan),
        powers=np.full((n_trials, MAX_SOURCES), np.nan),
        wanted=np.zeros((n_trials, MAX_SOURCES), dtype=bool),
    )


def _chunks(counts: Indices, n_sensors: int) -> Iterator[Indices]:
    """Groups of trials with the same number of sources, small enough to bound the memory."""
    for count in np.unique(counts).tolist():
        trials = np.flatnonzero(counts == count)
        entries = 3 * max(count, 1) * n_sensors**2 + count**4
        size = max(CHUNK_ENTRIES // entries, 1)
        yield from np.array_split(trials, -(-trials.size // size))

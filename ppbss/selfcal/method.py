"""The self-calibrating beamformer and its read-out."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ppbss.array import LinearArray
from ppbss.beamformer import Beamformer, observe
from ppbss.checks import check_sector
from ppbss.detection import count_sources
from ppbss.linalg import add_identity, mvdr, outer_sum
from ppbss.observation import Observation
from ppbss.selfcal.fitting import fit_sources, source_vectors
from ppbss.selfcal.model import responses
from ppbss.selfcal.search import first_sines
from ppbss.selfcal.subspace import MAX_SOURCES, background, split
from ppbss.selfcal.trust import missed, trustworthy
from ppbss.selfcal.wanted import in_sector, sector_sines, weak_signal
from ppbss.types import Complex, Indices, Mask, Real

# Trials are fitted in chunks whose Jacobians have about this many entries.
CHUNK_ENTRIES = 2**17
# In units of the noise power.
FALLBACK_LOADING = 1.0


@dataclass(frozen=True)
class Calibration:
    """What `SelfCalibrating` found. Each field has the leading axes of x, then the shape shown.

    Sources come strongest first. D is the most in any trial; NaN (or False) pads the others.
    Sensor l responds to direction θ with gain · exp(j phase − j 2π (position + shift) sin θ).
    No line array can see a common gain, phase or shift, nor a phase or shift that grows in
    proportion to position: the gains' geometric mean is 1, and phases and shifts have neither
    mean nor slope.
    """

    directions: Real  # (D,), degrees from broadside
    powers_db: Real  # (D,), above the noise at one sensor
    wanted: Mask  # (D,), True for the sources that are not nulled
    gains: Real  # (L,), of amplitude
    phases_deg: Real  # (L,)
    shifts: Real  # (L,), wavelengths along the line
    trusted: Mask  # (), False where the model did not hold, and the weights do not use this fit


class _Estimate(NamedTuple):
    """Trials with the same number of sources D. Powers are in units of the noise."""

    errors: Real  # (T, 3, L)
    sines: Real  # (T, D)
    vectors: Complex  # (T, D, L)
    powers: Real  # (T, D)
    wanted: Mask  # (T, D)
    trusted: Mask  # (T,)
    covariance: Complex  # (T, L, L)
    background: Complex  # (T, L, L)


@dataclass(frozen=True, kw_only=True)
class SelfCalibrating(Beamformer):
    """MVDR on an array that is calibrated from the same snapshots. This project's own method.

    It fits the sources' directions and each sensor's gain, phase and shift to the signal subspace,
    learning from the data how large each kind of error is, and rebuilds the interference
    covariance from the fitted vectors. docs/selfcal.md derives it and gives its limits.

    Options:
        sector_deg: the wanted signal is taken to lie within this many degrees of `look`.

    >>> x = np.random.default_rng(0).normal(size=(5, 12, 200)).view(complex)
    >>> SelfCalibrating().weights(x, LinearArray.uniform(12), look=0.0).shape
    (5, 12)
    """

    sector_deg: float = 4.0

    def __post_init__(self) -> None:
        check_sector(self.sector_deg)

    def calibration(self, x: ArrayLike, array: LinearArray, look: float = 0.0) -> Calibration:
        """The sources and sensor errors found, for the same arguments as `weights`."""
        data, leading = observe(x, array, look)
        errors = np.zeros((len(data.x), 3, array.n_sensors))
        sines, powers = np.full((2, len(data.x), MAX_SOURCES), np.nan)
        wanted = np.zeros(sines.shape, dtype=bool)
        trusted = np.zeros(len(data.x), dtype=bool)
        most = 0
        for trials, found in self._estimates(data, array, float(look)):
            count = found.sines.shape[1]
            most = max(most, count)
            order = np.argsort(-found.powers, axis=-1)
            errors[trials], trusted[trials] = found.errors, found.trusted
            sines[trials, :count] = np.take_along_axis(found.sines, order, axis=-1)
            powers[trials, :count] = np.take_along_axis(found.powers, order, axis=-1)
            wanted[trials, :count] = np.take_along_axis(found.wanted, order, axis=-1)
        fields = {
            "directions": np.degrees(np.arcsin(np.clip(sines[:, :most], -1, 1))),
            "powers_db": 10 * np.log10(powers[:, :most]),
            "wanted": wanted[:, :most],
            "gains": np.exp(errors[:, 0]),
            "phases_deg": np.degrees(errors[:, 1]),
            "shifts": errors[:, 2],
            "trusted": trusted,
        }
        return Calibration(**{name: v.reshape(leading + v.shape[1:]) for name, v in fields.items()})

    def _weights(self, data: Observation, array: LinearArray, look: float) -> Complex:
        weights = np.empty(data.x.shape[:-1], dtype=complex)
        sector = sector_sines(array, look, self.sector_deg)
        for trials, found in self._estimates(data, array, look):
            ipnc, steering = _reconstruct(found, sector, array, data.n_snapshots)
            weights[trials] = mvdr(ipnc, steering, array.steering(look))
        return weights

    def _estimates(
        self, data: Observation, array: LinearArray, look: float
    ) -> Iterator[tuple[Indices, _Estimate]]:
        n_snapshots = data.n_snapshots
        sector = sector_sines(array, look, self.sector_deg)
        values, bases = np.linalg.eigh(data.covariance)
        counts, noise = count_sources(values, n_snapshots, MAX_SOURCES)
        values /= noise[:, None]
        for count, trials in _chunks(counts, array.n_sensors):
            space = split(values[trials], bases[trials], count)
            fit = fit_sources(space, n_snapshots, array, first_sines(space.signal, array, look))
            vectors, powers = source_vectors(fit, space, n_snapshots, array)
            wanted = in_sector(fit.sines, sector, array)
            rest = background(values[trials], bases[trials], count, n_snapshots)
            estimate = _Estimate(
                errors=fit.errors,
                sines=fit.sines,
                vectors=vectors,
                powers=powers,
                wanted=wanted,
                trusted=trustworthy(vectors, powers, fit.sines, wanted, space, array),
                covariance=data.covariance[trials] / noise[trials, None, None],
                background=rest + missed(vectors, space),
            )
            yield trials, estimate


def _reconstruct(
    found: _Estimate, sector: Real, array: LinearArray, n_snapshots: int
) -> tuple[Complex, Complex]:
    """The interference-plus-noise covariance and the wanted signal's vector."""
    ipnc = found.background + outer_sum(found.vectors, found.powers * ~found.wanted)
    # Without a fit to rely on: the loaded sample covariance, and gains from the sensors' powers.
    doubtful = ~found.trusted
    ipnc[doubtful] = add_identity(found.covariance[doubtful], FALLBACK_LOADING)
    errors = found.errors * found.trusted[:, None, None]
    errors[doubtful, 0] = _log_gains(found.covariance[doubtful])

    steering = np.empty(ipnc.shape[:-1], dtype=complex)
    seen = found.wanted.any(axis=-1) & found.trusted
    if seen.any():
        strongest = (found.powers * found.wanted)[seen].argmax(axis=-1)
        steering[seen] = found.vectors[seen, strongest]
    if not seen.all():
        candidates = responses(array, errors[~seen], sector[None])
        steering[~seen] = weak_signal(found.covariance[~seen], ipnc[~seen], candidates, n_snapshots)
    return ipnc, steering


def _log_gains(covariance: Complex) -> Real:
    log_gains = np.log(covariance.diagonal(axis1=1, axis2=2).real) / 2
    return log_gains - log_gains.mean(axis=-1, keepdims=True)


def _chunks(counts: Indices, n_sensors: int) -> Iterator[tuple[int, Indices]]:
    """Groups of trials with the same number of sources, small enough to bound the memory."""
    for count in np.unique(counts).tolist():
        trials = np.flatnonzero(counts == count)
        entries = 3 * max(count, 1) * n_sensors**2 + count**4
        size = max(CHUNK_ENTRIES // entries, 1)
        for start in range(0, trials.size, size):
            yield count, trials[start : start + size]

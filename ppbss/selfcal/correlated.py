"""Find the trials whose sources are correlated, and how many waves each of them holds.

A fit with a general source covariance competes with the fit of uncorrelated sources. It has a wave
for each signal eigenvector at first, and then more, since coherent waves share one eigenvector.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, adjoint, inner, unit
from ppbss.selfcal.batch import put, take
from ppbss.selfcal.covariance_fit import WaveFit, fit_calibrated, fit_nominal
from ppbss.selfcal.fitting import data_likelihood
from ppbss.selfcal.model import bearings_of, nominal_responses
from ppbss.selfcal.search import search_grid
from ppbss.selfcal.subspace import MAX_SOURCES, Subspace
from ppbss.selfcal.trust import sensor_error
from ppbss.selfcal.update import Fit
from ppbss.selfcal.wanted import nearest_source, offsets, sector_angles
from ppbss.types import Complex, Indices, Mask, Real

MOST_ADDED_WAVES = 2
# The log-likelihood by which a fit must win: in all, for each added wave, and for sensor errors.
PENALTY, WAVE_PENALTY, SENSOR_PENALTY = 3.0, 1.0, 2.0
# Two uncorrelated waves reach this significance with a probability of e⁻⁵.
SIGNIFICANT = 5.0
# A coherent wave with less than this share of the wanted wave's power is an echo, and adds to it.
WEAKEST_COPY = 0.5
# Errors above this share of the power show that the sources are scattered. A correlation may then
# be an echo, unless its share of the stronger wave's power is `ECHO_MARGIN` times the excess.
SCATTERED, ECHO_MARGIN = 0.003, 20.0
# It is not an echo above this share, nor at this significance if no wave came from a search.
STRONGEST_ECHO, CERTAIN = 0.4, 20.0
# Own errors above this variance are too large for sensor errors, if the first fit had some too.
BEYOND_CALIBRATION = 0.08
# A further wave is tried if the search gains this log-likelihood, plus 1 for each known wave.
SEARCH_THRESHOLD = 7.0
# It is also tried if one wave's own variance is this many times another's, as two close waves make.
UNEVEN = 30.0
# A wave keeps its bearing if the search finds one with this squared correlation, or more.
SAME_WAVE = 0.9


class Correlated(NamedTuple):
    """Trials whose sources are correlated, with the same number of waves."""

    trials: Indices
    fit: WaveFit
    repeated: Mask  # True where a nulled wave is correlated with the wanted one


class _Start(NamedTuple):
    """The waves that a fit starts from."""

    trials: Indices
    bearings: Real  # (T, N)
    prior_precision: Real  # (T, N), about the look direction; 0 unless the wave was put there


def correlated_fits(
    first: Fit,
    space: Subspace,
    n_snapshots: int,
    array: SensorArray,
    look: float,
    sector_deg: float,
) -> Iterator[Correlated]:
    """The fits that beat `first`, the fit of uncorrelated sources. Each beats the earlier ones."""
    n_trials, rank = first.bearings.shape
    if not rank:
        return
    # An added wave must leave two dimensions free, to show whether it fits.
    most = max(min(rank + MOST_ADDED_WAVES, array.n_sensors - 2, MAX_SOURCES), rank)
    best = data_likelihood(first, array) + PENALTY
    start = _Start(np.arange(n_trials), first.bearings, np.zeros(first.bearings.shape))
    for n_waves in range(rank, most + 1):
        trials, part = start.trials, take(space, start.trials)
        centres = np.full(start.bearings.shape, bearings_of(array, np.array(look)))
        fit = fit_nominal(part, n_snapshots, array, start.bearings, centres, start.prior_precision)
        inexact = n_snapshots * (fit.own_variance * fit.powers).max(axis=-1) > 1
        _calibrate(fit, inexact, take(first, trials), part, n_snapshots, array)

        plausible, repeated = _judge(fit, rank, array, look, sector_deg)
        likelihood = fit.log_likelihood - WAVE_PENALTY * (n_waves - rank)
        if (wins := plausible & (likelihood > best[trials])).any():
            best[trials[wins]] = likelihood[wins] + PENALTY
            yield Correlated(trials[wins], take(fit, wins), repeated[wins])
        if n_waves == most:
            return
        start = _add_wave(fit, inexact, part, array, look, sector_deg)
        start = start._replace(trials=trials[start.trials])
        if not start.trials.size:
            return


def _calibrate(
    fit: WaveFit, inexact: Mask, first: Fit, space: Subspace, n_snapshots: int, array: SensorArray
) -> None:
    """Give the `inexact` trials of a nominal fit sensor errors, in place, where that pays.

    It costs far more than the nominal fit, so it is run to its end only where the nominal fit or
    the `first` one hints at a correlation. Elsewhere its first step decides.
    """
    has_own = first.own_variance.any(axis=-1)
    hinted = has_own & (_mean_own_variance(fit) < BEYOND_CALIBRATION)
    rank = first.bearings.shape[1]
    # The search picks the best of many waves, so the significance of its choice says little.
    searched = _searched(fit, rank)
    hinted |= (has_own | ~searched) & (fit.significance.max(axis=(1, 2)) > SIGNIFICANT + 1)
    if fit.bearings.shape[1] > rank:
        hinted |= ~has_own & (fit.log_likelihood > data_likelihood(first, array))
    trials = np.flatnonzero(inexact & (hinted | ~(has_own | searched)))
    if trials.size:
        variance, part = first.sensor_variance[trials], take(space, trials)
        rival = fit_calibrated(
            take(fit, trials), part, n_snapshots, array, variance, hinted[trials]
        )
        rival.log_likelihood[:] -= SENSOR_PENALTY
        wins = rival.log_likelihood > fit.log_likelihood[trials]
        put(fit, trials[wins], take(rival, wins))


def _judge(
    fit: WaveFit, rank: int, array: SensorArray, look: float, sector_deg: float
) -> tuple[Mask, Mask]:
    """The trials (T,) whose correlations are not mere echoes, and those that repeat the signal."""
    powers, correlated = fit.powers, fit.significance > SIGNIFICANT
    where = offsets(fit.bearings, array, look, sector_deg)
    wanted = nearest_source(where, fit.bearings, powers, array)
    rows, main = np.arange(len(powers)), (powers * wanted).argmax(axis=-1)
    linked = correlated[rows, main] & wanted.any(axis=-1, keepdims=True)
    copies = linked & ~wanted

    plausible = correlated.sum(axis=(1, 2)) > 0
    plausible &= ~(correlated & _may_be_echoes(fit, rank, array)).any(axis=(1, 2))
    if powers.shape[1] > rank:
        # The signal's own weak or close paths are worth keeping, so they are not split off.
        copies &= (where.outside > 0.5) & (where.outside[rows, main, None] < 0.5)
        copies &= powers > WEAKEST_COPY * powers[rows, main, None]
        plausible &= copies.any(axis=-1) | ~linked.any(axis=-1)
    return plausible, copies.any(axis=-1)


def _may_be_echoes(fit: WaveFit, rank: int, array: SensorArray) -> Mask:
    """The pairs (T, N, N) whose correlation is too slight to tell from the scene's scattering."""
    searched, powers = _searched(fit, rank), fit.powers
    # All N waves check the sensors' errors, but one that may lie anywhere can stand in for them.
    shared = sensor_error(fit.errors, fit.bearings, array).max(axis=-1)
    shared /= np.where(searched, 1, powers.shape[1])
    needed = ECHO_MARGIN * (_mean_own_variance(fit) + shared - SCATTERED)
    share = abs2(fit.covariance) / np.maximum(powers[..., None], powers[:, None]) ** 2
    is_slight = share < np.minimum(needed, STRONGEST_ECHO)[:, None, None]
    return is_slight & (searched[:, None, None] | (fit.significance < CERTAIN))


def _searched(fit: WaveFit, rank: int) -> Mask:
    """The trials (T,) with an added wave that was sought in all directions."""
    return (fit.prior_precision == 0).sum(axis=-1) > rank


def _mean_own_variance(fit: WaveFit) -> Real:
    """The share (T,) of the waves' total power that their own errors hold."""
    return (fit.own_variance * fit.powers).sum(axis=-1) / fit.powers.sum(axis=-1)


def _add_wave(
    fit: WaveFit, inexact: Mask, space: Subspace, array: SensorArray, look: float, sector_deg: float
) -> _Start:
    """The trials that may hold one more wave, and their bearings with that wave's last.

    If no wave is in the sector, the new one starts there: a jammer may hide the signal that it
    copies. Otherwise it starts where it explains the most. The others are then sought again.
    """
    scan, distinct = search_grid(array, look, points_per_beamwidth=8)
    angles, sector = scan.angles[distinct], sector_angles(array, look, sector_deg)
    inside = offsets(fit.bearings, array, look, sector_deg).outside == 0
    hidden = ~(inside | (fit.prior_precision > 0)).any(axis=-1)
    least = np.where(fit.powers > 10, fit.own_variance, np.inf).min(axis=-1)
    uneven = (fit.own_variance.max(axis=-1) > UNEVEN * least) | (space.signal.shape[-1] == 1)

    new, gain = np.zeros((2, len(hidden)))
    new[inexact], gain[inexact] = _best_wave(
        fit.bearings[inexact], space.signal[inexact], array, angles
    )
    new[hidden] = bearings_of(array, np.array(look))
    likely = gain > SEARCH_THRESHOLD + fit.bearings.shape[1]
    trials = np.flatnonzero(hidden | likely | (inexact & uneven))
    # A uniform prior on the sector has this variance.
    precision = hidden * 12 / max(np.ptp(bearings_of(array, sector)), 1e-6) ** 2
    precision = np.column_stack([fit.prior_precision, precision])[trials]
    bearings = np.column_stack([fit.bearings, new])[trials]
    signal, hidden = space.signal[trials], hidden[trials]

    rows, waves = np.arange(trials.size), np.arange(bearings.shape[1])
    # The wave that fits worst moves first, since it would mislead the search for the others.
    for wave in np.argsort(-fit.own_variance[trials], axis=-1, kind="stable").T:
        others = bearings[waves != wave[:, None]].reshape(trials.size, waves.size - 1)
        old, (found, _) = bearings[rows, wave], _best_wave(others, signal, array, angles)
        overlap = abs2(inner(nominal_responses(array, found), nominal_responses(array, old)))
        moves = (overlap < SAME_WAVE * array.n_sensors**2) & (precision[rows, wave] == 0)
        bearings[rows, wave] = np.where(moves, found, old)
    bearings[hidden, -1], _ = _best_wave(bearings[hidden, :-1], signal[hidden], array, sector)
    return _Start(trials, bearings, precision)


def _best_wave(known: Real, signal: Complex, array: SensorArray, angles: Real) -> tuple[Real, Real]:
    """The bearing (T,) among `angles` that best joins the `known` ones, and its log-likelihood.

    Each eigenvector in `signal` (T, L, D) is taken to have white errors of its own unknown size.
    """
    basis = np.linalg.qr(nominal_responses(array, known).mT).Q
    rest = unit((signal - basis @ (adjoint(basis) @ signal)).mT + 1e-100)
    candidates = array.steering(angles).T
    left = 1 - abs2(adjoint(basis) @ candidates).sum(axis=1, keepdims=True)
    # The offset keeps a known direction, of which nothing is left, from scoring 0 / 0.
    share = np.minimum(abs2(rest.conj() @ candidates) / (left + 1e-4), 1 - 1e-12)
    gain = -(array.n_sensors - known.shape[1]) * np.log1p(-share).sum(axis=1)
    return bearings_of(array, angles[gain.argmax(axis=-1)]), gain.max(axis=-1)

"""How many interferers there are and where, from the data alone."""

import numpy as np

from ppbss.array import SensorArray
from ppbss.linalg import abs2, adjoint, apply
from ppbss.observation import Observation
from ppbss.spectra import GUARD_DEG, beamwidth, grid, peak_angles
from ppbss.types import Complex, Indices, Real

# Peaks closer than this many beamwidths are one moving source.
SAME_SOURCE = 0.7
# A small ring's beam is about 90° wide, so on a planar array the peaks must also be this close, in
# radians.
WIDEST_MOVE = 0.17
# A source lifts the Capon spectrum to at least this multiple of the noise power.
ABOVE_NOISE = 2.0
# A source's eigenvalue is at least this multiple of the noise power. Otherwise, with many
# snapshots, slightly uneven noise would be counted as sources.
MIN_EIGENVALUE = 1.5


def count_sources(values: Real, n_snapshots: int, most: int | None = None) -> tuple[Indices, Real]:
    """Estimate the number of sources (T,) and the noise power (T,) from R's eigenvalues (T, L).

    The eigenvalues are in ascending order. The count starts from the MDL estimate, leaves out the
    eigenvalues that noise alone could produce, and is at most `most`. MDL alone counts most noise
    eigenvalues as sources when there are about as many snapshots as sensors.
    """
    # With fewer snapshots than sensors, the smallest L − K eigenvalues are only the loading.
    ranked = values[:, -n_snapshots:]
    detected = _mdl(ranked, max(n_snapshots, values.shape[1]))
    order = np.arange(ranked.shape[1])
    # D sources take up D dimensions of the sensors and D of the snapshots.
    rows, columns = values.shape[1] - order, n_snapshots - order
    freedom = rows * columns
    noise = ranked.cumsum(axis=-1)[:, ::-1] * n_snapshots / freedom
    edge = (np.sqrt(rows) + np.sqrt(columns)) ** 2 / n_snapshots
    # The estimated noise power is too low by this factor in about one trial in a thousand.
    doubt = np.exp(3 / np.sqrt(freedom) + 4 / freedom)
    bar = np.maximum(edge * doubt, MIN_EIGENVALUE) * noise
    clear = (ranked[:, :0:-1] > bar[:, 1:]) & (order[1:] <= detected[:, None])
    n_sources = (clear * order[1:]).max(axis=-1, initial=0)
    return n_sources.clip(0, most), noise[np.arange(len(values)), n_sources]


def signal_rank(
    values: Real, vectors: Complex, n_snapshots: int, nominal: Complex, n_interferers: int | None
) -> Indices:
    """Return the dimension (T,) of the subspace of the interferers and the wanted signal.

    `values` and `vectors` are R's eigenpairs. If the counted sources' eigenvectors hold less than
    half of ā's energy, the wanted signal was too weak to be counted, and one dimension is added.
    """
    size = values.shape[1]
    if n_interferers is not None:
        return np.full(len(values), min(n_interferers + 1, size))
    counted, _ = count_sources(values, n_snapshots)
    shares = abs2(apply(adjoint(vectors), nominal)) * (np.arange(size) >= size - counted[:, None])
    return counted + (shares.sum(axis=-1) < 0.5)


def _mdl(values: Real, samples: int) -> Indices:
    """Return the number of sources (T,) by Wax and Kailath's minimum description length."""
    size = values.shape[-1]
    n_noise = np.arange(1, size + 1)
    n_sources = size - n_noise
    mean = values.cumsum(axis=-1) / n_noise
    misfit = samples * (n_noise * np.log(mean) - np.log(values).cumsum(axis=-1))
    penalty = n_sources * (2 * size - n_sources) * np.log(samples) / 2
    return n_sources[(misfit + penalty).argmin(axis=-1)]


def find_interferers(
    data: Observation, array: SensorArray, look: float, sector_deg: float = 4.0
) -> Real:
    """Return the interferers' directions (T, P) in degrees, strongest first, padded with NaN.

    The count from the eigenvalues is only an upper bound, because it counts a moving source twice.
    That many Capon peaks are taken from outside the wanted signal's sector. A peak is then dropped
    if it is at the noise level, or within 0.7 beamwidths of a higher peak.
    """
    n_sources, noise = count_sources(np.linalg.eigvalsh(data.covariance), data.n_snapshots)
    scan = grid(array)
    spectrum = scan.capon(data.inverse)
    allowed = scan.outside(look, sector_deg + GUARD_DEG)
    peaks = scan.peaks(spectrum, allowed, int(n_sources.max()))
    found = (peaks >= 0) & (np.arange(peaks.shape[1]) < n_sources[:, None])
    found &= np.take_along_axis(spectrum, peaks, axis=-1) > ABOVE_NOISE * noise[:, None]

    angles = scan.angles[peaks]
    reach = min(SAME_SOURCE * beamwidth(array), WIDEST_MOVE if array.all_round else np.inf)
    for rank in range(1, peaks.shape[1]):
        near = array.separation(angles[:, :rank], angles[:, rank, None]) < reach
        found[:, rank] &= ~(near & found[:, :rank]).any(axis=-1)

    order = np.argsort(~found, axis=-1, kind="stable")[:, : found.sum(axis=-1).max()]
    return peak_angles(scan, np.take_along_axis(np.where(found, peaks, -1), order, axis=-1))

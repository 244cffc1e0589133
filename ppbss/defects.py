"""Name what is wrong with the data, and work around a singular covariance."""

from dataclasses import dataclass

import numpy as np

from ppbss.linalg import sample_covariance
from ppbss.observation import SINGULAR, Observation, loaded, measure
from ppbss.types import Complex, Indices


@dataclass(frozen=True)
class Repair:
    """One repaired trial: its data, the sensors that were kept, and the warnings for the user."""

    data: Observation
    sensors: Indices
    causes: list[str]


def repair(x: Complex, *, drop_sensors: bool = True, mention_loading: bool = True) -> Repair:
    """Repair one trial x (L, K) whose covariance is singular, by dropping sensors or loading."""
    n_sensors, n_snapshots = x.shape
    covariance = sample_covariance(x)
    power = covariance.diagonal().real
    dead = power <= 10 * SINGULAR * power.sum()
    copies = _copies(covariance, np.flatnonzero(~dead), n_snapshots)
    causes = [f"sensor {index} is dead (no signal)" for index in np.flatnonzero(dead)]
    causes += [f"channels {first} and {copy} are identical" for copy, first in copies.items()]

    sensors = np.setdiff1d(np.flatnonzero(~dead), list(copies))
    data, singular = measure(x[None, sensors])
    if n_snapshots < sensors.size:
        causes.append(f"fewer snapshots ({n_snapshots}) than sensors ({n_sensors})")
    elif singular[0]:
        causes.append("the data have no noise, so their covariance is singular")

    if sensors.size < n_sensors and drop_sensors:
        causes[-1] += f"; {n_sensors - sensors.size} of {n_sensors} sensors left out"
        return Repair(loaded(data.x) if singular[0] else data, sensors, causes)
    if mention_loading:
        causes[-1] += "; diagonal loading added"
    return Repair(loaded(x[None]), np.arange(n_sensors), causes)


def real_valued(x: Complex) -> list[str]:
    """Return a list with one warning if x (..., L, K) has no imaginary part, or an empty list."""
    if not x.size or x[..., 0].imag.any() or x.imag.any():
        return []
    return [
        "the data are real-valued, so each source also appears at its mirror image: pass complex "
        "(I/Q) samples of one narrow band, such as scipy.signal.hilbert gives"
    ]


def _copies(covariance: Complex, live: Indices, n_snapshots: int) -> dict[int, int]:
    """Map each channel that duplicates an earlier channel to that earlier channel."""
    power = covariance.diagonal().real
    total = power[:, None] + power
    same = total - 2 * covariance.real <= 10 * SINGULAR * total
    first = {int(index): int(same[index].argmax()) for index in live}
    copies = {index: original for index, original in first.items() if original != index}
    rest = np.setdiff1d(live, list(copies))
    # Noise-free plane waves can also make channels identical, though no sensor is faulty. So the
    # copies count only if at least half of the channels remain, and those have full rank.
    rank = np.linalg.matrix_rank(covariance[np.ix_(rest, rest)], rtol=SINGULAR, hermitian=True)
    return copies if 2 * rest.size >= live.size and rank == min(rest.size, n_snapshots) else {}

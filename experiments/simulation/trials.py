"""A batch of simulated trials, and the SINR that weights earn on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from experiments.simulation import export
from ppbss.array import SensorArray
from ppbss.linalg import abs2, outer_sum
from ppbss.types import Complex, Indices, Real


@dataclass(frozen=True, repr=False, eq=False)
class Course:
    """How the truth of T trials changes along their records."""

    times: Sequence[int]  # N snapshots, counted from 1
    paths: Complex  # (T, S, P, N + 1, L) at those and the last, or (T, S, P, 1, L) if none moves
    onsets: Indices  # (T, S): the number of snapshots for which each source is silent at first


@dataclass(frozen=True, repr=False, eq=False)
class Trials:
    """Simulated trials: what a beamformer is given, and the truth that only scoring may use.

    There are T trials, L sensors, K snapshots and S sources, of which the first is the wanted one.
    If a source moves, the truth is that of the last snapshot.

    Attributes
    ----------
    x : complex ndarray of shape (T, L, K)
        The snapshots.
    array : LinearArray or PlanarArray
        The nominal array.
    look : float
        The presumed direction of the wanted signal, in degrees.
    directions : ndarray of shape (T, S)
        Each source's true direction, in degrees.
    steering : complex ndarray of shape (T, S, L)
        Each source's true steering vector. Without errors it has unit norm.
    powers : ndarray of shape (S,)
        Each source's power, as a ratio to the nominal noise power at one sensor.
    ipnc : complex ndarray of shape (T, L, L)
        The true covariance of the interference and the noise.
    reference : complex ndarray of shape (T, K)
        The wanted waveform, with unit power. A method that uses it has been told it.
    """

    x: Complex  # (T, L, K)
    array: SensorArray
    look: float
    directions: Real  # (T, S)
    drifts: Real  # (T, S), the way each source came
    powers: Real  # (S,)
    paths: Complex  # (T, S, P, L): a vector for each of a source's waveforms, then zeros
    shares: Real  # (T, S, P): each waveform's part of its source's power
    noise: Real  # (T, L): each sensor's noise power
    reference: Complex
    _course: Course

    @property
    def steering(self) -> Complex:
        """(T, S, L): each source's vector. Under incoherent scattering, its direct path's."""
        return self.paths[:, :, 0]

    @property
    def ipnc(self) -> Complex:
        """(T, L, L): the covariance of the interference and the noise."""
        interference = outer_sum(self.paths[:, 1:], self._path_powers[:, 1:]).sum(axis=1)
        return interference + self.noise[..., None] * np.eye(self.array.n_sensors)

    def sinr_db(self, weights: ArrayLike) -> Real:
        """Compute the output SINR wᴴRₛw / wᴴRᵢ₊ₙw that weights earn on each trial.

        Parameters
        ----------
        weights : array_like of shape (T, L) or (L,)
            A row of weights for each trial, or one row for them all. Their scale does not matter.

        Returns
        -------
        ndarray of shape (T,)
            The SINR in dB. It is NaN for a row that is zero or not finite.
        """
        w = self._rows(weights)
        gains = abs2(np.vecdot(w[:, None, None], self.paths))
        received = (self._path_powers * gains).sum(axis=-1)
        unwanted = received[:, 1:].sum(axis=-1) + (self.noise * abs2(w)).sum(axis=-1)
        return 10 * np.log10(np.maximum(received[:, 0] / unwanted, 1e-30))

    def optimal_db(self) -> Real:
        """Compute the highest SINR that any weights earn: the leading eigenvalue of Rᵢ₊ₙ⁻¹Rₛ.

        Returns
        -------
        ndarray of shape (T,)
            The optimal SINR in dB.
        """
        # With Rₛ = F Fᴴ, the P × P matrix FᴴRᵢ₊ₙ⁻¹F has the same one.
        factor = self.paths[:, 0] * np.sqrt(self._path_powers[:, 0, :, None])
        small = factor.conj() @ np.linalg.solve(self.ipnc, factor.mT)
        return 10 * np.log10(np.linalg.eigvalsh(small)[:, -1])

    def save(self, file: str | PathLike[str]) -> Path:
        """Write the snapshots, the true steering vectors and the covariances to a file.

        Parameters
        ----------
        file : str or path
            Its name ends in .mat or .npz.

        Returns
        -------
        pathlib.Path
            The file.
        """
        path = Path(file).expanduser()
        export.save(self, path)
        return path

    def __repr__(self) -> str:
        runs, sensors, snapshots = self.x.shape
        return (
            f"<Trials: {runs} of {sensors} sensors by {snapshots} snapshots, look {self.look:g}°>"
        )

    @property
    def _path_powers(self) -> Real:
        return self.powers[:, None] * self.shares

    def _rows(self, weights: ArrayLike) -> Complex:
        """(T, L), with 1 as each row's largest magnitude, so that no square overflows."""
        shape = self.x.shape[:2]
        needed = f"weights must have shape {shape}, trials by sensors, or {shape[1:]} for them all"
        try:
            w = np.asarray(weights, dtype=complex)
        except (TypeError, ValueError):
            raise ValueError(f"{needed}; this {type(weights).__name__} is no such array") from None
        given = w.shape
        if given[-1:] == (1,):  # columns, as a solver returns them
            w = w[..., 0]
        if w.shape not in (shape, shape[1:], (1, shape[1])):
            hint = "; transpose them" if given == shape[::-1] else ""
            raise ValueError(f"{needed}, not {given}{hint}")
        with np.errstate(invalid="ignore"):
            return np.broadcast_to(w / np.abs(w).max(axis=-1, keepdims=True), shape)


def truth_at(trials: Trials, columns: slice) -> Trials:
    """The truth at some of the kept times, with a row for each trial and then each time."""
    course = trials._course
    times = np.array(course.times[columns])
    n_trials, n_sensors, _ = trials.x.shape
    paths = (
        course.paths[..., :-1, :][..., columns, :] if course.paths.shape[3] > 1 else course.paths
    )
    paths = np.broadcast_to(paths, (*paths.shape[:3], times.size, n_sensors))
    is_on = course.onsets[:, None] < times[:, None]
    return replace(
        trials,
        x=np.empty((n_trials * times.size, n_sensors, 0), dtype=complex),
        paths=np.moveaxis(paths, 3, 1).reshape(-1, *trials.paths.shape[1:]),
        shares=(trials.shares[:, None] * is_on[..., None]).reshape(-1, *trials.shares.shape[1:]),
        noise=trials.noise.repeat(times.size, axis=0),
    )

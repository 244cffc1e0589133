"""JADE: blind separation by the joint diagonalisation of fourth-order cumulants."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer
from ppbss.checks import check_count, check_number
from ppbss.detection import signal_rank
from ppbss.linalg import abs2, adjoint, inner, mvdr, sample_covariance, unit
from ppbss.observation import Observation
from ppbss.types import Complex, Real

# The time of a Jacobi sweep grows as n⁵ for n sources, so only the strongest 16 are separated.
MOST_SOURCES = 16
MAX_SWEEPS = 100
SMALLEST_TURN = 1e-6  # radians
# Snapshots are processed this many at a time, because each one makes n² products.
CHUNK = 4096


@dataclass(frozen=True, kw_only=True)
class JADE(Beamformer):
    """Blind source separation by JADE, followed by MVDR.

    The signal subspace is whitened, and then rotated to make the fourth-order cumulant matrices as
    nearly diagonal as possible. Of the separated sources' steering vectors, â is the one nearest
    the presumed vector ā, and the weights are w = MVDR(R, â). The separation needs no array model,
    but it cannot separate two Gaussian sources.

    Parameters
    ----------
    n_interferers : int or None, default=None
        The number of sources besides the wanted one, at most 15. None estimates it from the
        eigenvalues of the sample covariance R.

    References
    ----------
    Cardoso and Souloumiac, 1993.
    """

    n_interferers: int | None = None

    def __post_init__(self) -> None:
        check_count("n_interferers", self.n_interferers, optional=True)
        check_number("n_interferers", self.n_interferers or 0, 0, MOST_SOURCES - 1)

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        values, vectors = np.linalg.eigh(data.covariance)
        nominal = array.steering(look)
        ranks = signal_rank(values, vectors, data.n_snapshots, nominal, self.n_interferers)
        ranks = np.minimum(ranks, MOST_SOURCES)
        steering = np.empty(values.shape, dtype=complex)
        for rank in np.unique(ranks):
            trials = np.flatnonzero(ranks == rank)
            sources = unit(separate(data.x[trials], values[trials], vectors[trials], rank))
            nearest = abs2(inner(nominal, sources)).argmax(axis=-1)
            steering[trials] = sources[np.arange(trials.size), nearest]
        return mvdr(data.covariance, steering, nominal)


def separate(x: Complex, values: Real, vectors: Complex, rank: int) -> Complex:
    """Return the sources' vectors (T, rank, L), unordered, from x and R's ascending eigenpairs."""
    noise = values[:, :-rank].sum(axis=-1, keepdims=True) / max(values.shape[1] - rank, 1)
    values, basis = values[:, -rank:], vectors[..., -rank:]
    amplitudes = np.sqrt(np.maximum(values - noise, 1e-6 * values))[:, None]
    whitened = adjoint(basis / amplitudes) @ x
    turn = joint_diagonaliser(np.stack([cumulant_matrices(z) for z in whitened]))
    return ((basis * amplitudes) @ turn).mT


def cumulant_matrices(z: Complex) -> Complex:
    """cum(z_i, z_j*, z_k, z_l*) for z (n, K), as a matrix for each (k, l): (n, n, n²)."""
    size, n_snapshots = z.shape
    moments = np.zeros((size**2, size**2), dtype=complex)
    for start in range(0, n_snapshots, CHUNK):
        part = z[:, start : start + CHUNK]
        products = (part[:, None] * part.conj()).reshape(size**2, -1)
        moments += products @ products.T
    covariance, pseudo = sample_covariance(z), z @ z.T / n_snapshots
    gaussian = (
        np.einsum("ij,kl->ijkl", covariance, covariance)
        + np.einsum("il,kj->ijkl", covariance, covariance)
        + np.einsum("ik,jl->ijkl", pseudo, pseudo.conj())
    )
    return (moments.reshape(gaussian.shape) / n_snapshots - gaussian).reshape(size, size, -1)


def joint_diagonaliser(matrices: Complex) -> Complex:
    """The unitary U (T, n, n) that makes UᴴMU most nearly diagonal for all M in (T, n, n, N)."""
    size = matrices.shape[1]
    result = np.tile(np.eye(size, dtype=complex), (len(matrices), 1, 1))
    active, matrices = np.arange(len(matrices)), matrices.copy()
    for _ in range(MAX_SWEEPS):
        unitary, moving = result[active], np.zeros(active.size, dtype=bool)
        for pair in map(list, combinations(range(size), 2)):
            turn = _best_turn(matrices[:, pair][:, :, pair])
            moving |= np.abs(turn[:, 1, 0]) > SMALLEST_TURN
            unitary[..., pair] = unitary[..., pair] @ turn
            matrices[:, :, pair] = turn.mT[:, None] @ matrices[:, :, pair]
            columns = matrices.swapaxes(1, 2)
            columns[:, :, pair] = adjoint(turn)[:, None] @ columns[:, :, pair]
        result[active] = unitary
        active, matrices = active[moving], matrices[moving]
        if not active.size:
            break
    return result


def _best_turn(blocks: Complex) -> Complex:
    """Return the Givens rotation (T, 2, 2) that best diagonalises the blocks (T, 2, 2, N)."""
    (a, b), (c, d) = blocks.transpose(1, 2, 0, 3)
    terms = np.stack([a - d, b + c, 1j * (c - b)], axis=1)
    axis = np.linalg.eigh((terms @ adjoint(terms)).real).eigenvectors[..., -1]
    x, y, z = (axis * np.where(axis[:, :1] < 0, -1, 1)).T
    cosine = np.sqrt((1 + x) / 2)
    sine = (y - 1j * z) / (2 * cosine)
    return np.stack([cosine, -sine.conj(), sine, cosine], axis=-1).reshape(-1, 2, 2)

"""The normalised least-mean-squares beamformer, which is trained on the wanted waveform."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ppbss.array import SensorArray
from ppbss.beamformer import BuiltInMethod
from ppbss.checks import check_number
from ppbss.linalg import norm2, solve
from ppbss.observation import Observation, as_snapshots
from ppbss.types import Complex, Indices, Real

# The recursion converges only for steps below 2.
MAX_STEP = 1.99
BLOCK_SNAPSHOTS = 32


@dataclass(frozen=True, kw_only=True)
class LMS(BuiltInMethod):
    """The normalised least-mean-squares (LMS) beamformer, which needs a reference waveform.

    After each snapshot x, w ← w + μ x (d − wᴴx)* / ‖x‖², where d is the reference's sample. The
    weights start at 0, and a zero snapshot leaves them as they are. They approach the Wiener
    solution R⁻¹ E[x d*], and use no steering vector.

    Strong interference slows it down: the wanted signal takes about ‖x‖² / (μ p) snapshots to
    learn, where p is the power of that signal over the whole array plus one sensor's noise.

    Parameters
    ----------
    step : float, default=0.1
        The step size μ, above 0 and at most 1.99. A larger step adapts faster, up to 1, and leaves
        noisier weights.
    """

    step: float = 0.1

    batched: ClassVar[bool] = True
    _uses_covariance: ClassVar[bool] = False
    _uses_steering: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_number("step", self.step, 0, MAX_STEP, above=True)

    def weights(
        self, x: ArrayLike, array: SensorArray, look: float, reference: ArrayLike
    ) -> Complex:
        """Compute the weights after the last snapshot.

        Parameters
        ----------
        x : array_like of shape (..., sensors, snapshots)
            Complex narrowband snapshots. Any leading axes are independent trials.
        array : LinearArray or PlanarArray
            The nominal array. It is checked against x, and the weights do not depend on it.
        look : float
            The presumed direction, in degrees. The weights do not depend on it either.
        reference : array_like of shape (..., snapshots) or (snapshots,)
            The wanted waveform d of each trial, or one waveform for all of them.

        Returns
        -------
        w : complex ndarray of shape (..., sensors)
            The weights of each trial. The output wᴴx estimates d.

        Raises
        ------
        ValueError
            If x or `reference` is all zeros, not finite or of the wrong shape.

        Warns
        -----
        DataWarning
            Once per call, if the data have a defect such as a dead sensor.
        """
        return self._trained(x, array, look, reference)[..., -1].copy()

    def history(
        self, x: ArrayLike, array: SensorArray, look: float, reference: ArrayLike
    ) -> Complex:
        """Compute the weights after each snapshot. The errors and warnings are those of `weights`.

        Parameters
        ----------
        x : array_like of shape (..., sensors, snapshots)
            Complex narrowband snapshots. Any leading axes are independent trials.
        array : LinearArray or PlanarArray
            The nominal array. It is checked against x, and the weights do not depend on it.
        look : float
            The presumed direction, in degrees. The weights do not depend on it either.
        reference : array_like of shape (..., snapshots) or (snapshots,)
            The wanted waveform d of each trial, or one waveform for all of them.

        Returns
        -------
        w : complex ndarray of shape (..., sensors, snapshots)
            Column k holds the weights after k + 1 snapshots. The last column equals `weights`.
        """
        return self._trained(x, array, look, reference)

    def _trained(
        self, x: ArrayLike, array: SensorArray, look: float, reference: ArrayLike
    ) -> Complex:
        x = as_snapshots(x, array)
        wanted = _as_reference(reference, x.shape).reshape(-1, x.shape[-1])
        peaks = _peaks(x).ravel()

        def train(trials: Indices, data: Observation, _: SensorArray) -> Complex:
            # Data of extreme size arrive scaled by a power of two. Scale the reference alike.
            exponents = np.rint(np.log2(_peaks(data.x)) - np.log2(peaks[trials]))
            pairs = zip(data.x, wanted[trials] * np.exp2(exponents)[:, None], strict=True)
            return np.stack([normalised_lms(*pair, self.step) for pair in pairs])

        return self._for_usable(x, array, look, train, is_history=True)


def normalised_lms(x: Complex, wanted: Complex, step: float) -> Complex:
    """The weights (L, K) after each snapshot of x (L, K), from w = 0, for the output `wanted` (K,).

    This is the exact recursion, a block at a time. With each x and d divided by ‖x‖, the k-th
    update is μ x_k e_k, and e_k + μ Σ_{j<k} x_kᴴx_j e_j = d_k* − x_kᴴw for the w before the block.
    """
    norms = np.sqrt(norm2(x.T))
    scales = np.divide(1, norms, out=np.zeros_like(norms), where=norms > 0)
    units, targets = x.T * scales[:, None], wanted.conj() * scales
    earlier = step * np.tri(BLOCK_SNAPSHOTS, k=-1)
    history = np.empty(units.shape, dtype=complex)
    weights = np.zeros(len(x), dtype=complex)
    for first in range(0, len(units), BLOCK_SNAPSHOTS):
        block = slice(first, first + BLOCK_SNAPSHOTS)
        rows = units[block]
        system = (rows.conj() @ rows.T) * earlier[: len(rows), : len(rows)]
        np.fill_diagonal(system, 1)
        residuals = targets[block] - rows.conj() @ weights
        # Reversed, the system is upper triangular, so no pivoting mixes later snapshots in.
        errors = solve(system[::-1, ::-1], residuals[::-1])[::-1]
        history[block] = weights + np.cumsum(rows * (step * errors)[:, None], axis=0)
        weights = history[block][-1]
    return history.T


def _peaks(x: Complex) -> Real:
    return np.abs(x).max(axis=(-2, -1))


def _as_reference(reference: ArrayLike, shape: tuple[int, ...]) -> Complex:
    """Check the reference for snapshots of this shape, and return it as (..., K)."""
    if np.ma.is_masked(reference):
        raise ValueError("reference has masked samples: drop those snapshots first")
    reference, expected = np.asarray(reference), (*shape[:-2], shape[-1])
    if reference.dtype.kind not in "iufc":
        raise ValueError(
            f"reference must hold the wanted waveform's samples, not {reference.dtype}"
        )
    if reference.shape not in (expected, shape[-1:]):
        raise ValueError(
            f"reference has shape {reference.shape}, but x of shape {shape} needs {expected}: "
            "one sample for each snapshot"
        )
    if not np.isfinite(reference).all():
        raise ValueError("reference has NaN or infinite samples: drop those snapshots")
    if not reference.any(axis=-1).all():
        raise ValueError("reference is all zeros in a trial, so there is nothing to train on")
    return np.broadcast_to(reference.astype(complex), expected)

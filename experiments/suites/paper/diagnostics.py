"""Measurements of PPBSS's inner steps. Each gives an array whose first axis is the trial."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from experiments.engine.memory import batch_size
from experiments.engine.settings import Point
from experiments.simulation.scene import Scene, Trials
from ppbss.bounds import direction_bound
from ppbss.linalg import abs2, add_identity, adjoint, apply, frobenius2, inner, mvdr
from ppbss.sampling.method import Steps
from ppbss.sampling.refined import RefinedPPBSS
from ppbss.shrinkage import combine
from ppbss.signal import power_method
from ppbss.types import Complex, Real


@dataclass(frozen=True)
class Sample:
    scene: Scene
    trials: Trials
    steps: Steps


def sample(point: Point, indices: range) -> Sample:
    scene, trials = point.world.scene, point.world.trials(indices)
    steps = point.methods["ppbss"].build().steps(trials.x, scene.array, scene.look)
    return Sample(scene, trials, steps)


def collect(point: Point, runs: int, measure: Callable[..., Real], **options: Any) -> Real:
    size = batch_size(point.world.scene, memory_gb=1)
    batches = (range(first, min(first + size, runs)) for first in range(0, runs, size))
    return np.concatenate([measure(sample(point, indices), **options) for indices in batches])


def pearson(first: Complex, second: Complex) -> Real:
    """Between each column of `first` and each of `second`, as their real then imaginary parts."""

    def standardised(matrix: Complex) -> Real:
        stacked = np.concatenate([matrix.real, matrix.imag], axis=-2)
        centred = stacked - stacked.mean(axis=-2, keepdims=True)
        return centred / np.linalg.norm(centred, axis=-2, keepdims=True)

    return standardised(first).mT @ standardised(second)


def correlation(data: Sample) -> Real:
    """(T, L, L): the true interference-plus-noise covariance against the reconstructed one."""
    return pearson(data.trials.ipnc, data.steps.ipnc)


def eigenvalue_share(data: Sample, iterations: int) -> Real:
    """(T, iterations + 1): the power method's eigenvalue over the exact one, from the start on."""
    matrix, start = data.steps.signal_matrix, data.scene.array.steering(data.scene.look)
    vectors = (power_method(matrix, start, 0, count)[0] for count in range(iterations + 1))
    estimates = np.stack([inner(b, apply(matrix, b)).real for b in vectors], axis=-1)
    return estimates / np.linalg.eigvalsh(matrix)[:, -1:]


def direction_errors(data: Sample) -> Real:
    """(T, 2): the squared error in degrees² and its bound, each averaged over the interferers.

    An interferer's estimate is the nearest centre of a fitted track; NaN if there is no track.
    """
    tracks, truth = data.steps.tracks, data.trials.directions
    centres = (tracks.max(axis=-1) + tracks.min(axis=-1)) / 2
    errors = data.scene.array.difference(truth[:, 1:, None], centres[:, None])
    squared = np.fmin.reduce(errors**2, axis=-1, initial=np.nan)
    bound = direction_bound(data.scene.array, truth, data.trials.powers, data.scene.snapshots)
    return np.stack([squared.mean(axis=-1), bound[:, 1:].mean(axis=-1)], axis=-1)


def refined_direction_errors(data: Sample, **options: Any) -> Real:
    """As `direction_errors`, for `RefinedPPBSS` with these options, told the number as PPBSS is."""
    scene = data.scene
    options = {"n_interferers": len(scene.interferers), "sector_deg": scene.sector_deg} | options
    steps = RefinedPPBSS(**options).steps(data.trials.x, scene.array, scene.look)
    return direction_errors(replace(data, steps=steps))


def response(data: Sample, vary: str, levels: Sequence[float], angles: Sequence[float]) -> Real:
    """(T, levels, angles): |wᴴa(θ)|² with "rho" or "eta" set to each level in turn."""
    steps, array = data.steps, data.scene.array
    patterns = []
    for level in levels:
        shares = {"eta": steps.eta, "rho": steps.rho, vary: np.full_like(steps.eta, level)}
        ipnc = combine(steps.preprocessing, **shares)
        weights = mvdr(ipnc, steps.steering, array.steering(data.scene.look))
        patterns.append(abs2(apply(array.steering(angles), weights.conj())))
    return np.stack(patterns, axis=1)


def cross_term(data: Sample) -> Real:
    """(T, 2): 2 Re⟨ηI − (1 − ρ)R, ρ(C − R)⟩, which the paper's appendix A drops, and ‖R̃ − R‖²."""
    truth, rho = data.trials.ipnc, data.steps.rho[:, None, None]
    bias = add_identity((rho - 1) * truth, data.steps.eta)
    spread = rho * (data.steps.preprocessing - truth)
    cross = 2 * np.einsum("tii->t", adjoint(bias) @ spread).real
    return np.stack([cross, frobenius2(data.steps.ipnc - truth)], axis=-1)

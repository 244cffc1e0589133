"""Beamformers on scenes drawn at random, beside what the data allow a Gaussian model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from experiments.simulation.errors import DirectionError, GainPhaseError, Mismatch, PositionError
from experiments.simulation.scene import Scene, Trials
from experiments.study import single_trials
from ppbss.linalg import add_identity, outer_sum, solve
from ppbss.types import Complex, Real

MAX_DEG, GAIN_STD, PHASE_STD_DEG, MAX_SHIFT = 4.0, 0.05, 4.5, 0.05
ERRORS: dict[str, Mismatch] = {
    "signal": DirectionError(of="signal", max_deg=MAX_DEG),
    "interferers": DirectionError(of="interferers", max_deg=MAX_DEG),
    "gain_phase": GainPhaseError(gain_std=GAIN_STD, phase_std_deg=PHASE_STD_DEG),
    "positions": PositionError(max_shift=MAX_SHIFT),
}


def draw_scene(rng: np.random.Generator, **settings: Any) -> Scene:
    """8 to 16 sensors, and 1 to 3 interferers two beamwidths or more from every other source."""
    sensors, n_interferers = int(rng.integers(8, 17)), int(rng.integers(1, 4))
    look = rng.uniform(-20, 20)
    while True:
        interferers = rng.uniform(-80, 80, n_interferers)
        sines = np.sort(np.sin(np.radians([look, *interferers])))
        # In sin θ, the pattern repeats every 2 and the half-power beamwidth is 1.772 / L.
        if np.diff(sines, append=sines[0] + 2).min() >= 2 * 1.772 / sensors:
            break
    return Scene(
        sensors=sensors,
        look=look,
        interferers=interferers.tolist(),
        inr_db=rng.uniform(20, 40, n_interferers).tolist(),
        snr_db=rng.uniform(0, 30),
        **settings,
    )


def efficient_weights(scene: Scene, trial: Trials, rng: np.random.Generator) -> Complex:
    """MVDR weights (1, L) from the true vectors, plus an error at the Bayesian Cramér-Rao bound.

    This is no beamformer: it shows, to first order, what an efficient estimator would lose if it
    were told the number of sources and the variance of each kind of error.
    """
    vectors, powers = trial.steering[0], trial.powers
    n_sources, n_sensors = vectors.shape
    sines = np.sin(np.radians(trial.directions[0]))
    by_sensor = np.eye(n_sensors)[:, None] * vectors
    by_sine = -2j * np.pi * np.eye(n_sources)[..., None] * vectors * -scene.array.xy[:, 1]
    slopes = np.concatenate(
        [by_sensor, 1j * by_sensor, -2j * np.pi * sines[:, None] * by_sensor, by_sine]
    )
    half = (slopes.mT * powers) @ vectors.conj()
    by_power = outer_sum(vectors, np.diag(powers))
    changes = np.concatenate([half + half.conj().mT, by_power, np.eye(n_sensors)[None]])

    whiten = np.linalg.inv(np.linalg.cholesky(add_identity(outer_sum(vectors, powers), 1.0)))
    scores = (whiten @ changes @ whiten.conj().T).reshape(len(changes), -1)
    information = scene.snapshots * (scores @ scores.conj().T).real
    spreads = [GAIN_STD, np.radians(PHASE_STD_DEG), MAX_SHIFT / 3**0.5]
    spreads += [np.radians(MAX_DEG) / 3**0.5, np.inf]
    counts = [n_sensors] * 3 + [n_sources, n_sources + 1]
    information += np.diag(np.repeat(spreads, counts) ** -2.0)

    error = solve(np.linalg.cholesky(information).T, rng.standard_normal(len(changes)))
    found = vectors + np.tensordot(error[: len(slopes)], slopes, axes=1)
    return solve(add_identity(outer_sum(found[1:], powers[1:]), 1.0), found[0])[None]


def losses(
    scenes: Sequence[Scene], seed: int, methods: Mapping[str, Any], jobs: int = 1
) -> pd.DataFrame:
    """Each trial's loss in dB, for each method and for the bound, which needs the truth."""
    worlds = [single_trials.world_of(scene, ERRORS, seed, n) for n, scene in enumerate(scenes)]
    table = single_trials.losses("random scenes", worlds, methods, jobs)
    rng, rows = np.random.default_rng([seed, 1]), []
    for index, world in enumerate(worlds):
        trial = world.trials(range(1))
        loss = trial.optimal_db() - trial.sinr_db(efficient_weights(world.scene, trial, rng))
        rows.append((index, "bound", loss[0], False))
    table = pd.DataFrame([*table.itertuples(index=False), *rows], columns=table.columns)
    return table.assign(
        unit_norm=[scenes[index].unit_norm for index in table["world"]],
        interferers=[len(scenes[index].interferers) for index in table["world"]],
    )


def summarise(table: pd.DataFrame) -> pd.DataFrame:
    def mean_db(loss: Real) -> float:
        return float(-10 * np.log10(np.mean(10 ** (-loss / 10))))

    both = pd.concat([table.assign(interferers="any"), table.astype({"interferers": str})])
    by_kind = both.groupby(["unit_norm", "interferers", "method"])
    groups = by_kind["loss"]
    columns = {
        "mean_db": groups.agg(mean_db),
        "median_db": groups.median(),
        "p99_db": groups.quantile(0.99),
        "share_within_2_db": groups.agg(lambda loss: float(np.mean(loss <= 2))),
    }
    if table["failed"].any():
        columns["failed"] = by_kind["failed"].sum()
    return pd.DataFrame(columns)

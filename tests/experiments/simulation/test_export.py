"""Saved trials agree with themselves, and with the simulator."""

import numpy as np
import pytest
from scipy.io import loadmat

from experiments import simulate


@pytest.mark.parametrize("scene", ["paper", "ring"])
def test_the_saved_truth_gives_the_covariances_and_the_optimum(ppbss, scene):
    assert ppbss("simulate", f"scene={scene}", "runs=2", "out=a/t.npz")[0] == 0
    trials, saved = simulate(scene=scene, runs=2), np.load("a/t.npz")
    vectors, powers = saved["A"][..., 1:], saved["powers"][1:]
    noise = np.eye(len(saved["a"]))
    np.testing.assert_allclose(
        saved["Rin"], vectors * powers @ vectors.conj().mT + noise, atol=1e-9
    )
    best = np.linalg.eigvals(np.linalg.solve(saved["Rin"], saved["Rs"])).real.max(axis=-1)
    np.testing.assert_allclose(10 * np.log10(best), saved["optimal_db"])
    np.testing.assert_allclose(abs(saved["a"]), 1)
    np.testing.assert_array_equal(saved["X"], trials.x)
    np.testing.assert_array_equal(loadmat(trials.save("t.MAT"))["X"][..., 1], trials.x[1])


@pytest.mark.parametrize(
    ("words", "message"),
    [([], "out=trials.mat"), (["out=t.csv"], ".mat or .npz"), (["methods=[smi]"], "is for sweep")],
)
def test_a_mistake_is_named(ppbss, words, message):
    status, _, errors = ppbss("simulate", *words)
    assert status == 2 and message in errors


def test_the_memory_limit_counts_the_saved_covariances(ppbss):
    large = ["runs=400", "scene.sensors=200", "scene.snapshots=10", "memory_gb=0.5"]
    status, _, errors = ppbss("simulate", *large, "out=trials.npz")
    assert status == 2 and "above the memory limit" in errors

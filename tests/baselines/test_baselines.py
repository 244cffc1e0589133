"""The baselines against their authors' outputs, an independent implementation and closed forms."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import (
    ARRAY,
    DATA,
    SEVEN,
    angle_between,
    covariance_of,
    loss_db,
    point,
    snapshots,
    with_covariance,
)

from baselines import MEPS, SMI, SPSS, URGLQ, DelayAndSum, DiagonalLoading, WorstCase
from baselines.est import robust_capon
from ppbss import LinearArray
from ppbss.observation import measure

AUTHORS = np.load(DATA / "authors_code.npz")
EXPECTED = pd.read_csv(DATA / "expected_loss.csv")


def authors_case(index):
    x = AUTHORS[f"x{index}"]
    return x, LinearArray.uniform(len(x)), float(AUTHORS[f"look{index}"])


@pytest.mark.parametrize("index", range(3))
def test_meps_matches_its_authors_code(index):
    weights = MEPS().weights(*authors_case(index))
    assert angle_between(weights, AUTHORS[f"meps_weights{index}"]) < 1e-6


@pytest.mark.parametrize("index", range(3))
@pytest.mark.parametrize(("solver", "tolerance"), [("dual", 1e-6), ("cvxpy", 1e-3)])
def test_urglq_matches_its_authors_code(index, solver, tolerance):
    x, array, look = authors_case(index)
    method = URGLQ(directions=AUTHORS[f"interferers{index}"], solver=solver)
    expected = AUTHORS[f"urglq_ipnc{index}"]
    matrix = method._reconstruct(measure(x[None])[0], array, look)[0]
    assert np.linalg.norm(matrix - expected) < 1e-9 * np.linalg.norm(expected)
    weights = method.weights(x, array, look)
    assert angle_between(weights, AUTHORS[f"urglq_weights{index}"]) < tolerance


@pytest.mark.parametrize("scenario", EXPECTED["scenario"].unique())
def test_losses_match_an_independent_implementation(scenario):
    for snr_db, rows in EXPECTED[EXPECTED["scenario"] == scenario].groupby("snr_db"):
        methods = f"methods=[{','.join(SEVEN)},ppbss_literal]"
        at = point(f"scenario={scenario}", methods, snr_db=snr_db)
        assert (rows["snapshots"] == at.world.scene.snapshots).all()
        trials = at.world.trials(range(1000))
        measured = [loss_db(at, name, trials) for name in rows["method"]]
        assert_allclose(measured, rows["loss_db"], atol=0.7)


def test_robust_capon_meets_its_optimality_conditions():
    covariance = covariance_of([31], [1000])
    presumed = ARRAY.steering([[30, -20]])
    refined, powers = robust_capon(*np.linalg.eigh(covariance[None]), presumed, radius=0.09)
    for a, start, power in zip(refined[0], presumed[0], powers[0], strict=True):
        gradient = np.linalg.solve(covariance, a)
        assert_allclose(np.linalg.norm(a - start), 0.09)
        assert angle_between(gradient, start - a) < 1e-8
        assert_allclose(power, 1 / np.vdot(a, gradient).real)


def test_spss_equals_its_sum_over_orthogonal_directions():
    x, look = snapshots(), 10
    sines = np.sin(np.radians(look)) + 2 * np.arange(1, 12) / 12
    vectors = np.exp(-1j * np.pi * np.outer(np.arange(12), sines)) / np.sqrt(12)
    sampler = vectors @ vectors.conj().T
    lags = np.subtract.outer(range(12), range(12)) * np.arcsin(2 / 12) + 1e-30
    taper = np.sin(lags) / lags
    matrix = (sampler @ (x @ x.conj().T * taper) @ sampler) * taper
    expected = np.linalg.solve(matrix, ARRAY.steering(look))
    assert angle_between(SPSS().weights(x, ARRAY, look), expected) < 1e-8


def test_spss_refuses_an_uneven_array():
    array = LinearArray([0, 0.5, 1.2, 1.5])
    with pytest.raises(ValueError, match="uniform"):
        SPSS().weights(snapshots(array=array), array, 0)


# Of 48 snapshots, 3 sources leave 45 degrees of freedom for the noise estimate.
@pytest.mark.parametrize(
    ("method", "loading"), [(SMI(), 0), (DiagonalLoading(), 10 * 48 / 45), (DelayAndSum(), 1e15)]
)
def test_yardsticks_on_an_exact_covariance(method, loading):
    covariance, nominal = covariance_of([2, 30, 50], [100, 1000, 1000]), ARRAY.steering(0)
    expected = np.linalg.solve(covariance + loading * np.eye(12), nominal)
    weights = method.weights(with_covariance(covariance), ARRAY, 0)
    assert_allclose(weights, expected / np.vdot(nominal, expected), atol=1e-9)


@pytest.mark.parametrize("solver", ["cvxpy", "dual"])
def test_worst_case_solves_the_cone_program_as_published(solver):
    import cvxpy as cp

    x, nominal = snapshots(powers_db=(0, 10, 10)), ARRAY.steering(0)
    w = cp.Variable(12, complex=True)
    gain = nominal.conj() @ w
    constraints = [cp.real(gain) >= 1 + 0.4 * cp.norm(w), cp.imag(gain) == 0]
    cp.Problem(cp.Minimize(cp.norm(x.conj().T @ w)), constraints).solve(cp.CLARABEL)
    assert_allclose(WorstCase(radius=0.4, solver=solver).weights(x, ARRAY, 0), w.value, atol=1e-3)

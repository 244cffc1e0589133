"""The two solvers against each other, and against the conditions of optimality."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import (
    ARRAY,
    CONVEX,
    EVERY_METHOD,
    angle_between,
    covariance_of,
    point,
    sinr_db,
    snapshots,
)

from baselines import SV, SolverError
from baselines.solvers import conic, dual
from baselines.solvers.compiled import affine_map
from baselines.solvers.roots import log_root
from baselines.sv import sector_constraint
from experiments.benchmark.speed.whole_problems import PlainProblem
from ppbss import LinearArray, PlanarArray
from ppbss.observation import measure

METHODS = f"methods=[{','.join(CONVEX)}]"


def assert_solvers_agree(*overrides, snr_db, runs):
    exact = point(METHODS, *overrides, snr_db=snr_db)
    general = point(METHODS, *overrides, "solver=cvxpy", snr_db=snr_db)
    trials = exact.world.trials(range(runs))
    for name in CONVEX:
        assert_allclose(
            sinr_db(general, name, trials), sinr_db(exact, name, trials), atol=0.05, err_msg=name
        )


@pytest.mark.parametrize("scenario", ["look", "random_sv", "gain_phase", "geometry"])
@pytest.mark.parametrize("snr_db", [-20, 10, 30, 40])
def test_solvers_agree_on_every_trial(scenario, snr_db):
    assert_solvers_agree(f"scenario={scenario}", snr_db=snr_db, runs=6)


@pytest.mark.parametrize("snr_db", [-20, 10, 40])
@pytest.mark.parametrize("sensors", [4, 20, 72])
def test_solvers_agree_on_short_and_long_arrays(sensors, snr_db):
    assert_solvers_agree(f"scene.sensors={sensors}", snr_db=snr_db, runs=3)


@pytest.mark.parametrize("snr_db", [-20, 20, 30, 40, 70])
def test_sphere_solution_is_feasible_and_meets_the_dual_bound(snr_db):
    from scipy.optimize import minimize_scalar

    constraint, bound = sector_constraint(ARRAY, 0.0, 4.0)
    excess = constraint - bound * np.eye(12)
    costs = measure(point(snr_db=snr_db).world.trials(range(20)).x)[0].inverse
    for cost, a in zip(costs, dual.sphere(costs, constraint, bound), strict=True):
        a = a / np.linalg.norm(a)
        top = minimize_scalar(
            lambda log, cost=cost: -np.linalg.eigvalsh(cost + np.exp(log) * excess)[0],
            bounds=(-45, 10),
            options={"xatol": 1e-9},
        )
        assert np.vdot(a, excess @ a).real < 1e-6
        assert_allclose(np.vdot(a, cost @ a).real, -top.fun, rtol=1e-5)


@pytest.mark.parametrize("solver", [conic, dual])
def test_qcqp_with_an_idle_constraint_is_the_unconstrained_minimum(solver):
    root, nominal = np.diag([3.0, 1, 1]).astype(complex)[None], np.ones(3) / np.sqrt(3)
    solution = solver.qcqp(root, np.array([[[0, 0, 1.0]]]), nominal)[0]
    assert angle_between(solution, np.array([9, 1, 1])) < 1e-4
    assert_allclose(np.vdot(nominal, solution), 1)


def test_log_root_finds_roots_and_stops_at_bounds():
    targets = np.array([1e-9, 3e-3, 7.0, 1e9])
    roots = log_root(lambda x: targets / (targets + x) - 0.5, np.full(4, 1e-6), np.full(4, 1e6))
    assert_allclose(roots, [1e-6, 3e-3, 7, 1e6], rtol=1e-9)


def test_a_solve_that_fails_raises_and_is_never_replaced(monkeypatch):
    monkeypatch.setattr(conic, "ATTEMPTS", [{"max_iter": 1}])
    with pytest.raises(SolverError):
        SV().weights(snapshots(), ARRAY, 0)


@pytest.mark.parametrize(
    "array", [LinearArray.uniform(3), LinearArray.uniform(8, 0.175), PlanarArray.ring(5, 0.28)]
)
@pytest.mark.parametrize("powers_db", [(20, 30, 30), (70, 30, 30), (10, 80, 80)])
def test_solvers_agree_on_small_arrays_and_at_extreme_powers(array, powers_db):
    x = np.stack([snapshots(seed, array, 100, (1.5, 30, 50), powers_db) for seed in range(3)])
    rest = covariance_of([30, 50], 10 ** (np.array(powers_db[1:]) / 10), array)
    for name in CONVEX:
        w = np.stack([EVERY_METHOD[name + kind].weights(x, array) for kind in ("", "-dual")])
        sinr = np.abs(w.conj() @ array.steering(1.5)) ** 2 / np.vecdot(w, w @ rest.T).real
        assert_allclose(*10 * np.log10(sinr), atol=0.05, err_msg=name)


def test_a_poor_first_subspace_grows_to_the_same_solution(monkeypatch):
    x = snapshots(powers_db=(30, 30, 30))
    monkeypatch.setattr(conic, "HALVINGS", 0)
    assert angle_between(SV().weights(x, ARRAY), SV(solver="dual").weights(x, ARRAY)) < 2e-3
    monkeypatch.setattr(conic, "MOST_GROWTHS", 1)
    with pytest.raises(SolverError, match="did not converge"):
        SV().weights(x, ARRAY)


@pytest.mark.parametrize("name", CONVEX)
def test_the_compiled_route_equals_a_plain_solve_in_any_batch(monkeypatch, name):
    x, method = np.stack([snapshots(seed) for seed in range(4)]), EVERY_METHOD[name]
    fast = method.weights(x, ARRAY)
    assert_allclose(method.weights(x[2], ARRAY), fast[2], atol=1e-8 * np.abs(fast).max())
    monkeypatch.setattr(conic, "prepared", PlainProblem)
    assert_allclose(method.weights(x, ARRAY), fast, atol=1e-8 * np.abs(fast).max())


def test_a_map_that_mixes_its_inputs_is_refused():
    copy = affine_map(lambda v: np.array([3 * v[2] + 1, -v[0], 5]), 3)
    assert_allclose(copy(np.array([2.0, 9, 4])), [13, -2, 5])
    with pytest.raises(ValueError, match="several"):
        affine_map(lambda v: np.array([v[0] + v[2]]), 3)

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

from baselines import (
    EST,
    GLC,
    MEPS,
    SMI,
    SPSS,
    URGLQ,
    DelayAndSum,
    DiagonalLoading,
    Eigenspace,
    GuLeshem,
    RobustCapon,
    WorstCase,
)
from baselines.robust_capon import robust_capon
from experiments.config.catalogue import standalone_method
from ppbss import LinearArray
from ppbss.observation import measure

AUTHORS = np.load(DATA / "authors_code.npz")
THIRD_PARTY = np.load(DATA / "third_party_weights.npz")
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


@pytest.mark.parametrize("case", ["a", "b"])
@pytest.mark.parametrize(
    ("name", "options", "changed"),
    [
        ("taper", {}, {"width": 0.11}),
        ("eigenspace", {"n_interferers": 2}, {"n_interferers": 3}),
        ("robust_capon", {}, {"radius": 0.69}),
        ("glc", {}, None),
    ],
)
def test_four_methods_match_third_party_code(case, name, options, changed):
    x, look = THIRD_PARTY[f"x_{case}"], float(THIRD_PARTY[f"look_{case}"])

    def angles(method):
        weights = method.weights(x, LinearArray.uniform(x.shape[1]), look)
        return np.array([*map(angle_between, weights, THIRD_PARTY[f"{name}_{case}"])])

    assert angles(standalone_method(name, options)).max() < 1e-6
    assert angles(standalone_method(name, changed) if changed else SMI()).min() > 1e-4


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


@pytest.mark.parametrize("mismatch", [0.1, 0.4])
@pytest.mark.parametrize("solver", ["cvxpy", "dual"])
def test_est_equals_its_definition_for_vectors_of_norm_root_l(solver, mismatch):
    """Written out as the papers do, with entries of modulus 1 and ‖a − a(θ)‖² ≤ mismatch."""
    import cvxpy as cp
    from scipy.optimize import brentq

    def steering(degrees):
        return np.exp(-1j * np.pi * np.arange(12) * np.sin(np.radians(degrees)))

    def capon(a):
        return 1 / np.vdot(a, inverse @ a).real

    def correction(level, presumed):  # Li, Stoica and Wang's a(θ) − a, for their multiplier.
        return np.linalg.solve(np.eye(12) + level * covariance, presumed)

    def excess(level, presumed):
        return np.linalg.norm(correction(level, presumed)) ** 2 - mismatch

    # The phase errors put the true vectors outside the ball, so that its radius matters.
    errors = np.exp(0.3j * np.random.default_rng(0).normal(size=12))
    true = np.array([steering(2), errors * steering(30), errors * steering(50)])
    covariance = (true.T * [1, 10, 10]) @ true.conj() + np.eye(12)
    inverse, matrix = np.linalg.inv(covariance), np.eye(12, dtype=complex)
    for near in (300, 500):
        presumed = max((steering(n / 10) for n in range(near - 50, near + 50)), key=capon)
        a = presumed - correction(brentq(excess, 0, 1e3, args=presumed), presumed)
        matrix += capon(a) * np.outer(a, a.conj())

    sector = [steering(tenths / 10) for tenths in range(-40, 41)]
    minor = np.linalg.eigh(sum(capon(a) * np.outer(a, a.conj()) for a in sector))[1][:, :9].conj().T
    wanted, nominal = cp.Variable(12, complex=True), steering(0)
    cost = cp.norm(np.linalg.cholesky(inverse).conj().T @ wanted)
    in_sector = cp.norm(minor @ wanted) <= np.linalg.norm(minor @ nominal)
    cp.Problem(cp.Minimize(cost), [nominal.conj() @ wanted == 12, in_sector]).solve(cp.CLARABEL)

    method = EST(n_interferers=2, solver=solver, mismatch=mismatch)
    weights = method.weights(with_covariance(covariance), ARRAY, 0)
    assert angle_between(weights, np.linalg.solve(matrix, wanted.value)) < 1e-4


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


@pytest.mark.parametrize("solver", ["cvxpy", "dual"])
def test_gu_leshem_solves_its_problem_as_published(solver):
    from scipy.optimize import minimize

    x, nominal = snapshots(angles=(3, 30, 50), powers_db=(20, 15, 15)), ARRAY.steering(0)
    inverse = np.linalg.inv(x @ x.conj().T / 100)
    vectors = [ARRAY.steering(tenths / 10) for tenths in range(-900, 901) if abs(tenths) > 40]
    matrix = sum(np.outer(a, a.conj()) / np.vdot(a, inverse @ a).real for a in vectors)

    def corrected(parts):
        error = parts.view(complex)
        return nominal + error - nominal * np.vdot(nominal, error)

    def form(matrix):
        scale = np.vdot(nominal, matrix @ nominal).real
        return lambda parts: np.vdot(corrected(parts), matrix @ corrected(parts)).real / scale

    limit = {"type": "ineq", "fun": lambda parts: 1 - form(matrix)(parts)}
    best = minimize(form(np.linalg.inv(matrix)), np.zeros(24), constraints=limit, tol=1e-12)
    expected = np.linalg.solve(matrix, corrected(best.x))
    assert angle_between(expected, np.linalg.solve(matrix, nominal)) > 0.01
    assert angle_between(GuLeshem(solver=solver).weights(x, ARRAY, 0), expected) < 1e-3


@pytest.mark.parametrize("radius", [0.2, 0.7])
def test_robust_capon_is_the_worst_case_beamformer_but_for_its_scale(radius):
    x = snapshots(angles=(2, 30, 50))
    expected = WorstCase(radius=radius, solver="cvxpy").weights(x, ARRAY, 0)
    assert angle_between(RobustCapon(radius=radius).weights(x, ARRAY, 0), expected) < 1e-3


@pytest.mark.parametrize("n_interferers", [2, None])
def test_eigenspace_projects_on_the_span_of_the_true_vectors(n_interferers):
    covariance = covariance_of([2, 30, 50], [100, 1000, 1000])
    span = ARRAY.steering([2, 30, 50]).T
    expected = np.linalg.solve(covariance, span @ np.linalg.lstsq(span, ARRAY.steering(0))[0])
    weights = Eigenspace(n_interferers=n_interferers).weights(with_covariance(covariance), ARRAY, 0)
    assert angle_between(weights, expected) < 1e-9


def test_eigenspace_keeps_a_dimension_for_a_wanted_signal_too_weak_to_count():
    covariance = covariance_of([2, 30, 50], [0.1, 1000, 1000])
    weights = Eigenspace().weights(with_covariance(covariance), ARRAY, 0)
    assert angle_between(weights, np.linalg.solve(covariance, ARRAY.steering(2))) < 0.01


def test_glc_loads_by_the_estimated_error_of_the_covariance():
    x, nominal = snapshots(count=30), ARRAY.steering(0)
    covariance = x @ x.conj().T / 30
    mean = np.trace(covariance).real / 12
    error = sum(np.linalg.norm(np.outer(s, s.conj()) - covariance) ** 2 for s in x.T) / 30**2
    loading = mean * error / (np.linalg.norm(covariance - mean * np.eye(12)) ** 2 - error)
    expected = np.linalg.solve(covariance + loading * np.eye(12), nominal)
    assert_allclose(GLC().weights(x, ARRAY, 0), expected / np.vdot(nominal, expected))

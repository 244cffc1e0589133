"""Our methods and simulator against other people's curves, computed afresh."""

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad_vec
from support import COMPOSER, point, sinr_db

from experiments.results.folders import Result
from experiments.suites.paper.figures import plan_figures
from experiments.suites.paper.outside import sv
from experiments.suites.paper.outside.table import outside, sv_figure
from experiments.views.draw import render


@pytest.fixture(scope="module")
def table():
    (plan,) = plan_figures(COMPOSER, ["outside"], ["solver=dual"])
    return outside(plan.panels[""], plan.spec)


@pytest.mark.parametrize(
    ("source", "points", "tolerance_db"),
    [
        ("elnashar_1", 46, 0.01),
        ("elnashar_4.2", 70, 0.02),
        ("van_trees", 36, 0.6),
        ("meps", 14, 0.6),
    ],
)
def test_every_outside_point_is_met(table, source, points, tolerance_db):
    rows = table[table["source"].str.startswith(source)]
    assert len(rows) == points
    met = (rows["ours_db"] - rows["theirs_db"]).abs() <= tolerance_db
    assert met.all(), rows[~met]


def missed(rows):
    far = rows[(rows["ours_db"] - rows["theirs_db"]).abs() > rows["tolerance_db"]]
    return [*zip(far["source"], far["curve"], far["x"], strict=True)]


def test_sv_meets_its_authors_curves_but_for_the_one_point_that_the_docs_call_open(table):
    rows = table[table["source"].str.startswith("sv_")]
    assert len(rows) == 42 and rows.notna().all(axis=None)
    assert missed(rows) == [("sv_2010_5", "sv", 30)]
    dip = rows.set_index(["source", "curve", "x"]).loc["sv_2010_5", "sv", 30]
    assert dip["ours_db"] - dip["theirs_db"] == pytest.approx(-5.0, abs=0.1)


@pytest.mark.parametrize(
    ("figure", "change", "broken"),
    [
        ("2010_3", "scene.sector_deg=10", "sv"),
        ("2013_2", "method.worst_case.radius=0.9", "worst_case"),
        ("2013_2", "scenario.keep_norm=false", "sv"),
    ],
)
def test_another_sector_radius_or_norm_misses_the_published_points(figure, change, broken):
    assert broken in [curve for _, curve, _ in missed(sv_figure(figure, change, "runs=100"))]


def test_the_tolerance_follows_the_standard_errors_of_both_means():
    # An exponential variable's standard deviation equals its mean.
    sinr_db = 10 * np.log10(np.random.default_rng(0).exponential(size=10**5))
    assert sv.tolerance_db(sinr_db) == pytest.approx(3.67 * 4.343 / 10, rel=0.02)
    assert sv.tolerance_db(np.full(50, 7.0)) == 0.4


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_in_the_dip_sv_solves_the_problem_as_its_authors_state_it():
    """The integral is by quadrature, and the whole semidefinite relaxation goes to Clarabel."""

    def vector(degrees):
        return np.exp(-1j * np.pi * np.arange(10) * np.sin(np.radians(degrees)))

    def outer(degrees):
        return np.outer(vector(degrees), vector(degrees).conj()) / 1000

    outside_sector = quad_vec(outer, -90, -2)[0] + quad_vec(outer, 8, 90)[0]
    limit = 1000 * max(np.trace(outside_sector @ outer(angle)).real for angle in range(-2, 9))
    at = point(*sv.ERRORS["2010_5"], *sv.SETTING, snr_db=30)
    trials, weights = at.world.trials(range(6)), []
    for x in trials.x:
        # With â = F b and R = F Fᴴ up to a factor, the cost is ‖b‖², which suits the solver.
        root = np.linalg.cholesky(x @ x.conj().T / 3e5)
        lifted = cp.Variable((10, 10), hermitian=True)
        norm, leak = (
            cp.real(cp.trace(root.conj().T @ form @ root @ lifted))
            for form in (np.eye(10), outside_sector)
        )
        constraints = [lifted >> 0, norm == 1, leak <= limit / 10]
        cp.Problem(cp.Minimize(cp.real(cp.trace(lifted))), constraints).solve(cp.CLARABEL)
        weights.append(np.linalg.solve(root.conj().T, np.linalg.eigh(lifted.value)[1][:, -1]))
    assert_allclose(sinr_db(at, "sv", trials), trials.sinr_db(weights), atol=0.2)


def test_a_table_saved_without_tolerances_is_still_drawn(table):
    earlier = table[table["source"] == "meps"].drop(columns="tolerance_db")
    assert len(render(Result({"figure": {"kind": "outside"}}, earlier)).axes) == 1

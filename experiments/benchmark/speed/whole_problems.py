"""The convex problems at their full size, each given to a plain cvxpy solve.

They are the yardstick for the reduced problems of `baselines.solvers.conic`, in time and in result.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any
from unittest.mock import patch

import cvxpy as cp
import numpy as np
from scipy.linalg import null_space, solve_triangular

from baselines.solvers import conic
from baselines.solvers.conic import real_matrix
from ppbss.types import Complex, Real

TUNED = [{"equilibrate_enable": False, "iterative_refinement_enable": False}, *conic.ATTEMPTS]
# Parameters count as constants: compiling them for reuse would only slow a plain loop down.
PLAIN = [{"ignore_dpp": True, **settings} for settings in reversed(TUNED)]


class PlainProblem:
    """A `CompiledProblem` that calls cvxpy's own `solve()` each time."""

    def __init__(self, problem: Any, read: Callable[[Any], Real]) -> None:
        self.problem, self.read = problem, read

    def solve(self, values: Real, options: dict[str, Any]) -> Real | None:
        self.problem.parameters()[0].value = values
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            try:
                # A warm start would make a trial depend on the one before it.
                self.problem.solve(cp.CLARABEL, warm_start=False, **options)
            except cp.SolverError:
                return None
        solved = self.problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)
        return self.read(self.problem) if solved else None


@contextmanager
def in_place(attempts: list[dict[str, Any]] = TUNED) -> Iterator[None]:
    """Within this block `solver="cvxpy"` solves these problems, with these settings in turn."""
    with patch.multiple(
        conic, qcqp=_qcqp, sphere=_sphere, prepared=PlainProblem, ATTEMPTS=attempts
    ):
        yield


def forget_problems() -> None:
    """Within `in_place`, where nothing else is kept, have each problem built afresh."""
    for problems in (_qcqp_problem, conic.sphere_problem, conic.worst_case_problem):
        problems.cache_clear()


def _sphere(cost: Complex, constraint: Complex, bound: float) -> Complex:
    return conic.relaxation(cost, constraint, bound)[0]


def _qcqp(root: Complex, constraint: Complex, nominal: Complex) -> Complex:
    """With a = ā + Nz, for an N that whitens both forms together, each scaled to 1 at ā."""
    complement, solutions = null_space(nominal[None].conj()), []
    for pair in zip(np.linalg.inv(root), constraint, strict=True):
        forms = [form / np.linalg.norm(form @ nominal) for form in pair]
        factor = np.linalg.qr(np.vstack(forms) @ complement, mode="r")
        moves = solve_triangular(factor, complement.T, trans="T").T
        affine = np.column_stack([moves, nominal])
        real, imaginary = conic.solve_each(
            _qcqp_problem(len(nominal), len(forms[1])),
            lambda problem: problem.variables()[0].value,
            np.vstack([real_matrix(form @ affine)[:, :-1] for form in forms])[None],
        ).reshape(2, -1)
        solutions.append(nominal + moves @ (real + 1j * imaginary))
    return np.stack(solutions)


@cache
def _qcqp_problem(size: int, rows: int) -> Any:
    z = cp.Variable(2 * size - 2)
    numbers = cp.Parameter((2 * size + 2 * rows, z.size + 1))
    values = numbers @ cp.hstack([z[: size - 1], 1, z[size - 1 :]])
    cost, constraint = values[: 2 * size], values[2 * size :]
    return cp.Problem(cp.Minimize(cp.sum_squares(cost)), [cp.norm(constraint) <= 1])

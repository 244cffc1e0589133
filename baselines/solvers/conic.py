"""The problems in cvxpy with Clarabel: small, real, whitened, and compiled once for each size.

Written as the papers state them, they are too badly scaled for an interior-point solver.
"""

import threading
import warnings
from collections.abc import Callable
from functools import lru_cache
from itertools import zip_longest
from typing import Any

import cvxpy as cp
import numpy as np
from scipy.linalg import eigh

from baselines.solvers import SolverError
from baselines.solvers.compiled import Compiled
from baselines.solvers.forms import diagonal_qcqp
from ppbss.linalg import add_identity, adjoint, apply, inner, norm2, solve, trace
from ppbss.types import Complex, Real

# The compiled problems are shared, and hold their parameters and solutions.
_LOCK = threading.Lock()
# The problems arrive whitened, so Clarabel's own scaling only costs iterations. It is switched
# back on if the solve fails without it.
ATTEMPTS: list[dict[str, Any]] = [{"equilibrate_enable": False}, {}]
# A solve that stalls short of the full 1e-8 counts only if it is still this close.
ACCEPTABLE = dict.fromkeys(("reduced_tol_gap_abs", "reduced_tol_gap_rel", "reduced_tol_feas"), 1e-6)
# The relaxation's time grows as the sixth power of its size, so it is solved in a subspace: of
# this size at first, and grown until the weights lack no more than the share MISSING.
FIRST_SUBSPACE = 4
MOST_GROWTHS = 14
MISSING = 1e-3
# Halvings of the range of log γ, to find the first subspace. They leave γ open by about 5%.
HALVINGS = 9


def qcqp(root: Complex, constraint: Complex, nominal: Complex) -> Complex:
    """The best phases in the diagonal basis are ā's own, which leaves a real problem."""
    form = diagonal_qcqp(root, constraint, nominal)
    # Both forms are scaled to 1 at ā, and then their sum to the identity.
    costs = 1 / norm2(solve(root, nominal))[:, None]
    limits = form.strengths / form.bound[:, None]
    scale = 1 / np.sqrt(costs + limits)
    gains = np.abs(form.nominal) * scale
    length = np.sqrt(norm2(gains))[:, None]
    rows = np.stack([np.sqrt(costs) * scale, gains / length, np.sqrt(limits) * scale / length], 1)
    problem = _qcqp_problem(len(nominal))
    sizes = np.stack([solve_compiled(problem, _variable, numbers) for numbers in rows])
    return apply(form.basis, sizes * scale / length * np.exp(1j * np.angle(form.nominal)))


def sphere(cost: Complex, constraint: Complex, bound: float) -> Complex:
    starts = zip(cost, _first_columns(cost, add_identity(constraint, -bound)), strict=True)
    return np.stack([_sphere(matrix, constraint, bound, columns) for matrix, columns in starts])


def worst_case(powers: Real, nominal: Real, radius: float) -> Real:
    return np.stack([_worst_case(*pair, radius) for pair in zip(powers, nominal, strict=True)])


@lru_cache(maxsize=8)
def _qcqp_problem(size: int) -> Any:
    y = cp.Variable(size)
    costs, gains, limits = _rows(3, size)
    constraints = [gains @ y == 1, cp.norm(cp.multiply(limits, y)) <= 1]
    return cp.Problem(cp.Minimize(cp.norm(cp.multiply(costs, y))), constraints)


def _sphere(cost: Complex, constraint: Complex, bound: float, columns: list[Complex]) -> Complex:
    """Solve in a subspace, and grow it by what the multiplier says is missing."""
    for _ in range(MOST_GROWTHS):
        basis = np.linalg.qr(np.transpose(columns)).Q
        reduced = (adjoint(basis) @ matrix @ basis for matrix in (cost, constraint))
        # Shorter steps keep near the central path, where the solution is ten times as accurate.
        solution, multiplier = relaxation(
            next(reduced), next(reduced), bound, max_step_fraction=0.9
        )
        columns.append(_minor(cost + multiplier * constraint))
        missing = columns[-1] - basis @ (adjoint(basis) @ columns[-1])
        # The weights are Aa, and beside a strong source A magnifies what is missing.
        allowed = max(MISSING * np.linalg.norm(cost @ columns[-1]), 1e-12 * trace(cost))
        if np.linalg.norm(cost @ missing) < allowed:
            return basis @ solution
    raise SolverError("the semidefinite relaxation did not settle; try the dual solver")


def _first_columns(cost: Complex, excess: Complex) -> list[list[Complex]]:
    """For each A (T, L, L), minor eigenvectors of A + γ(C − bound · I) around feasibility."""
    levels, directions = np.linalg.eigh(excess)
    safest = directions[:, 0]
    powers, vectors = np.linalg.eigh(cost)
    low = np.log(1e-3 * powers[:, 0])
    high = np.log(inner(safest, cost @ safest).real / max(-levels[0], 1e-14))
    below, above = [[vector] for vector in vectors[..., 0]], [[safest] for _ in cost]
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        minor = np.linalg.eigh(cost + np.exp(middle)[:, None, None] * excess).eigenvectors[..., 0]
        infeasible = inner(minor, apply(excess, minor)).real > 0
        low, high = np.where(infeasible, middle, low), np.where(infeasible, high, middle)
        # A view would keep every halving's full eigenvector matrices alive.
        for trial, vector in enumerate(minor.copy()):
            (below if infeasible[trial] else above)[trial].insert(0, vector)
    return [
        [v for pair in zip_longest(*sides) for v in pair if v is not None][:FIRST_SUBSPACE]
        for sides in zip(above, below, strict=True)
    ]


def _minor(matrix: Complex) -> Complex:
    return eigh(matrix, subset_by_index=(0, 0), check_finite=False)[1][:, 0]


def relaxation(
    cost: Complex, constraint: Complex, bound: float, **options: Any
) -> tuple[Complex, float]:
    """a and the constraint's multiplier, from the dual of the semidefinite relaxation."""
    scale = np.linalg.eigvalsh(cost)[0]
    values, vectors = np.linalg.eigh(cost / scale + constraint)
    whitener = vectors / np.sqrt(values)

    forms = np.stack([cost / scale, np.eye(len(cost)), add_identity(constraint, -bound)])
    real_forms, side = real_matrix(adjoint(whitener) @ forms @ whitener), 2 * len(cost)
    triangles = (real_forms + real_forms.mT)[:, np.tri(side, dtype=bool)] / 2
    solution = solve_compiled(sphere_problem(len(cost)), _dual_and_multiplier, triangles, **options)
    outer, multiplier = solution[:-1].reshape(side, side), max(solution[-1], 0)
    real, imaginary = np.linalg.eigh(outer).eigenvectors[:, -1].reshape(2, -1)
    return whitener @ (real + 1j * imaginary), multiplier * scale


@lru_cache(maxsize=32)
def sphere_problem(size: int) -> Any:
    """Its parameter holds the lower triangles of three symmetric matrices, row by row."""
    side = 2 * size
    rows, columns = np.tril_indices(side)
    places = np.empty((side, side), dtype=int)
    places[rows, columns] = places[columns, rows] = np.arange(rows.size)
    cost, identity, excess = (
        cp.reshape(triangle[places.ravel()], (side, side), order="C")
        for triangle in _rows(3, rows.size)
    )
    level, multiplier = cp.Variable(), cp.Variable(nonneg=True, name="multiplier")
    return cp.Problem(cp.Maximize(level), [cost - level * identity + multiplier * excess >> 0])


def _worst_case(powers: Real, nominal: Real, radius: float) -> Real:
    # In units of a typical loading, the solution's entries are all of order one.
    order = np.argsort(powers)
    reach = np.searchsorted(np.cumsum(nominal[order] ** 2), radius**2)
    scale = 1 / np.sqrt(1 + powers / powers[order[reach]])
    numbers = np.stack([np.sqrt(1 - scale**2), nominal * scale, radius * scale])
    return scale * solve_compiled(worst_case_problem(len(powers)), _variable, numbers)


@lru_cache(maxsize=8)
def worst_case_problem(size: int) -> Any:
    w = cp.Variable(size)
    amplitudes, nominal, radii = _rows(3, size)
    objective = cp.Minimize(cp.norm(cp.multiply(amplitudes, w)))
    return cp.Problem(objective, [nominal @ w >= 1 + cp.norm(cp.multiply(radii, w))])


def _rows(count: int, size: int) -> list[Any]:
    """The rows of the problem's one parameter."""
    numbers = cp.Parameter((count, size))
    return [numbers[row] for row in range(count)]


def _variable(problem: Any) -> Real:
    return problem.variables()[0].value


def _dual_and_multiplier(problem: Any) -> Real:
    return np.append(problem.constraints[0].dual_value, problem.var_dict["multiplier"].value)


_compiled = lru_cache(maxsize=48)(Compiled)


def solve_compiled(problem: Any, read: Callable[[Any], Any], numbers: Real, **options: Any) -> Any:
    """The same as `solve_problem`, with cvxpy's work done once for each problem."""
    with _LOCK:
        for settings in ATTEMPTS:
            chosen = {"max_threads": 1, **ACCEPTABLE, **options, **settings}
            if (solution := _compiled(problem, read).solve(numbers, chosen)) is not None:
                return solution
    raise SolverError("Clarabel found no accurate solution; try the dual solver")


def solve_problem(problem: Any, read: Callable[[Any], Any], numbers: Real, **options: Any) -> Any:
    """`read(problem)`, after a plain cvxpy solve with its one parameter at `numbers`."""
    with _LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate")
        problem.parameters()[0].value = numbers
        # A warm start would make a trial depend on the one before it.
        common = {"warm_start": False, "max_threads": 1, **ACCEPTABLE, **options}
        for settings in ATTEMPTS:
            try:
                problem.solve(cp.CLARABEL, **common | settings)
            except cp.SolverError:
                continue
            if problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
                return read(problem)
    raise SolverError("Clarabel found no accurate solution; try the dual solver")


def real_matrix(matrix: Complex) -> Real:
    return np.block([[matrix.real, -matrix.imag], [matrix.imag, matrix.real]])

"""The solver "cvxpy": each problem is compiled once for each size, and solved by Clarabel.

As the papers state them, the problems are too badly scaled for an interior-point solver. So each
is first reduced to a small, real and whitened form.
"""

import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import cvxpy as cp
import numpy as np

from baselines.solvers import SolverError
from baselines.solvers.compiled import CompiledProblem
from baselines.solvers.forms import diagonal_qcqp
from ppbss.linalg import add_identity, adjoint, apply, inner, norm2, solve, trace
from ppbss.types import Complex, Real

# Threads share the compiled problems, which store their parameters and solutions.
_LOCK = threading.Lock()
# The problems arrive whitened, so Clarabel's own scaling only costs iterations. It is switched
# back on if the solve fails without it.
ATTEMPTS: list[dict[str, Any]] = [{"equilibrate_enable": False}, {}]
# A solve that stalls before Clarabel's tolerance of 1e-8 is accepted if it has reached 1e-6.
ACCEPTABLE = dict.fromkeys(("reduced_tol_gap_abs", "reduced_tol_gap_rel", "reduced_tol_feas"), 1e-6)
# The relaxation's time grows as the sixth power of its size, so it is solved in a subspace, which
# grows until the weights' relative error is at most MISSING.
MOST_GROWTHS = 16
MISSING = 1e-3
# Bisection steps on log γ that find the first subspace. They bracket γ to about 1%.
HALVINGS = 11


def qcqp(root: Complex, constraint: Complex, nominal: Complex) -> Complex:
    """In the basis of `diagonal_qcqp` a has the phases of ā, so solve for its magnitudes."""
    form = diagonal_qcqp(root, constraint, nominal)
    # Scale the cost and the constraint to 1 at ā. Then scale the variables to make their sum I.
    costs = 1 / norm2(solve(root, nominal))[:, None]
    limits = form.strengths / form.bound[:, None]
    scale = 1 / np.sqrt(costs + limits)
    gains = np.abs(form.nominal) * scale
    length = np.sqrt(norm2(gains))[:, None]
    rows = np.stack([np.sqrt(costs) * scale, gains / length, np.sqrt(limits) * scale / length], 1)
    sizes = solve_each(_qcqp_problem(len(nominal)), _variable, rows)
    return apply(form.basis, sizes * scale / length * np.exp(1j * np.angle(form.nominal)))


def sphere(cost: Complex, constraint: Complex, bound: float) -> Complex:
    """Solve in a subspace, which grows until it contains the full problem's minor eigenvector."""
    result = np.empty(cost.shape[:-1], dtype=complex)
    trials, columns = np.arange(len(cost)), _first_subspace(cost, add_identity(constraint, -bound))
    for _ in range(MOST_GROWTHS):
        own, basis = cost[trials], np.linalg.qr(columns).Q
        reduced = (adjoint(basis) @ matrix @ basis for matrix in (own, constraint))
        # Shorter steps keep near the central path, where the solution is ten times as accurate.
        solution, multiplier = relaxation(
            next(reduced), next(reduced), bound, max_step_fraction=0.9
        )
        result[trials] = apply(basis, solution)
        minor = _minor_eigenvector(own + multiplier[:, None, None] * constraint)
        missing = minor - apply(basis, apply(adjoint(basis), minor))
        # The error is measured on the weights Aa, because with a strong source A magnifies it.
        allowed = np.maximum(MISSING**2 * norm2(apply(own, minor)), (1e-12 * trace(own)) ** 2)
        grows = ~(norm2(apply(own, missing)) < allowed)
        if not grows.any():
            return result
        trials, columns = trials[grows], np.dstack([columns, minor])[grows]
    raise SolverError("the semidefinite relaxation did not converge; try the dual solver")


def worst_case(powers: Real, nominal: Real, radius: float) -> Real:
    # In units of a typical loading, the solution's entries are all of order one.
    order = np.argsort(powers)
    shares = np.take_along_axis(nominal, order, axis=-1) ** 2
    reach = (shares.cumsum(axis=-1) < radius**2).sum(axis=-1, keepdims=True)
    scale = 1 / np.sqrt(1 + powers / np.take_along_axis(np.sort(powers), reach, axis=-1))
    rows = np.stack([np.sqrt(1 - scale**2), nominal * scale, radius * scale], axis=1)
    return scale * solve_each(worst_case_problem(powers.shape[-1]), _variable, rows)


@lru_cache(maxsize=8)
def _qcqp_problem(size: int) -> Any:
    y = cp.Variable(size)
    costs, gains, limits = _rows(3, size)
    constraints = [gains @ y == 1, cp.norm(cp.multiply(limits, y)) <= 1]
    return cp.Problem(cp.Minimize(cp.norm(cp.multiply(costs, y))), constraints)


def _first_subspace(cost: Complex, excess: Complex) -> Complex:
    """Two columns (T, L, 2): minor eigenvectors of A + γ(C − bound · I), either side of the best γ.

    Bisection on log γ brackets the value at which that eigenvector becomes feasible.
    """
    levels, directions = np.linalg.eigh(excess)
    powers, vectors = np.linalg.eigh(cost)
    above, below = directions[:, 0], vectors[..., 0]
    low = np.log(1e-3 * powers[:, 0])
    high = np.log(inner(above, cost @ above).real / max(-levels[0], 1e-14))
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        minor = _minor_eigenvector(cost + np.exp(middle)[:, None, None] * excess)
        infeasible = inner(minor, apply(excess, minor)).real > 0
        low, high = np.where(infeasible, middle, low), np.where(infeasible, high, middle)
        below = np.where(infeasible[:, None], minor, below)
        above = np.where(infeasible[:, None], above, minor)
    return np.stack(np.broadcast_arrays(above, below), axis=-1)


def _minor_eigenvector(matrix: Complex) -> Complex:
    return np.linalg.eigh(matrix).eigenvectors[..., 0]


def relaxation(
    cost: Complex, constraint: Complex, bound: float, **options: Any
) -> tuple[Complex, Real]:
    """Solve the semidefinite relaxation's dual. Return a (T, n) and the multiplier γ (T,)."""
    size, side = cost.shape[-1], 2 * cost.shape[-1]
    scale = np.linalg.eigvalsh(cost)[:, 0]
    cost = cost / scale[:, None, None]
    values, vectors = np.linalg.eigh(cost + constraint)
    whitener = vectors / np.sqrt(values)[:, None]

    forms = np.stack(np.broadcast_arrays(cost, np.eye(size), add_identity(constraint, -bound)))
    real_forms = real_matrix(adjoint(whitener) @ forms @ whitener).swapaxes(0, 1)
    triangles = (real_forms + real_forms.mT)[..., np.tri(side, dtype=bool)] / 2
    solutions = solve_each(sphere_problem(size), _dual_and_multiplier, triangles, **options)
    outer, multiplier = solutions[:, :-1].reshape(-1, side, side), solutions[:, -1].clip(0)
    real, imaginary = np.split(np.linalg.eigh(outer).eigenvectors[..., -1], 2, axis=-1)
    return apply(whitener, real + 1j * imaginary), multiplier * scale


@lru_cache(maxsize=32)
def sphere_problem(size: int) -> Any:
    """Return the relaxation's dual. Its parameter holds three matrices' lower triangles."""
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


prepared = lru_cache(maxsize=48)(CompiledProblem)


def solve_each(problem: Any, read: Callable[[Any], Real], rows: Real, **options: Any) -> Real:
    """Solve the problem with each of `rows` as its parameter, and stack what `read` returns."""
    attempts = [{"max_threads": 1, **ACCEPTABLE, **options, **own} for own in ATTEMPTS]
    with _LOCK:
        ready = prepared(problem, read)
        return np.stack([_first_solution(ready, row, attempts) for row in rows])


def _first_solution(problem: CompiledProblem, row: Real, attempts: list[dict[str, Any]]) -> Real:
    for settings in attempts:
        if (solution := problem.solve(row, settings)) is not None:
            return solution
    raise SolverError("Clarabel found no accurate solution; try the dual solver")


def real_matrix(matrix: Complex) -> Real:
    return np.block([[matrix.real, -matrix.imag], [matrix.imag, matrix.real]])

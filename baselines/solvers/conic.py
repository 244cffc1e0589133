"""The problems in cvxpy with Clarabel: real, whitened, and compiled once for each size.

Written as the papers state them, they are too badly scaled for an interior-point solver.
"""

import threading
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import cvxpy as cp
import numpy as np
from scipy.linalg import null_space, solve_triangular

from baselines.solvers import SolverError
from ppbss.types import Complex, Real

# The compiled problems are shared, and hold their parameters and solutions.
_LOCK = threading.Lock()
# The problems arrive whitened, so Clarabel's own scaling only costs iterations, and its iterative
# refinement doubles the time. Each is switched back on if the solve fails without it.
ATTEMPTS: list[dict[str, Any]] = [
    {"equilibrate_enable": False, "iterative_refinement_enable": False},
    {"equilibrate_enable": False},
    {},
]
# A solve that stalls short of the full 1e-8 counts only if it is still this close.
ACCEPTABLE = dict.fromkeys(("reduced_tol_gap_abs", "reduced_tol_gap_rel", "reduced_tol_feas"), 1e-6)
# Clarabel's memory grows as L⁴ on a semidefinite program, to tens of GB at L = 120.
LARGEST_RELAXATION = 16
# Compiling a QCQP for reuse takes memory as L³, so beyond about L = 64 it is built each time.
MOST_PARAMETERS = 33_000


def qcqp(root: Complex, constraint: Complex, nominal: Complex) -> Complex:
    complement = null_space(nominal[None].conj())
    pairs = zip(np.linalg.inv(root), constraint, strict=True)
    return np.stack([_qcqp(cost, rows, nominal, complement) for cost, rows in pairs])


def sphere(cost: Complex, constraint: Complex, bound: float) -> Complex:
    return np.stack([_sphere(matrix, constraint, bound) for matrix in cost])


def worst_case(powers: Real, nominal: Real, radius: float) -> Real:
    return np.stack([_worst_case(*pair, radius) for pair in zip(powers, nominal, strict=True)])


def forget_problems() -> None:
    """Drop the compiled problems, so that the benchmark can time building them."""
    for compiled in (_qcqp_problem, _sphere_problem, _worst_case_problem):
        compiled.cache_clear()


def _qcqp(cost: Complex, constraint: Complex, nominal: Complex, complement: Complex) -> Complex:
    """With a = ā + Nz, and both forms scaled to 1 at ā."""
    cost = cost / np.linalg.norm(cost @ nominal)
    constraint = constraint / max(np.linalg.norm(constraint @ nominal), 1e-15)
    factor = np.linalg.qr(np.vstack([cost, constraint]) @ complement, mode="r")
    moves = solve_triangular(factor, complement.T, trans="T").T
    z = _solve(
        _qcqp_problem(len(cost), len(constraint)),
        lambda problem: problem.var_dict["z"].value,
        cost=_real_matrix(cost @ moves),
        cost_offset=_real_vector(cost @ nominal),
        constraint=_real_matrix(constraint @ moves),
        constraint_offset=_real_vector(constraint @ nominal),
    )
    return nominal + moves @ _complex_vector(z)


@lru_cache(maxsize=8)
def _qcqp_problem(size: int, rows: int) -> Any:
    z = cp.Variable(2 * size - 2, name="z")

    def affine(name: str, height: int) -> Any:
        matrix = cp.Parameter((2 * height, z.size), name=name)
        return matrix @ z + cp.Parameter(2 * height, name=f"{name}_offset")

    objective = cp.Minimize(cp.sum_squares(affine("cost", size)))
    return cp.Problem(objective, [cp.norm(affine("constraint", rows)) <= 1])


def _sphere(cost: Complex, constraint: Complex, bound: float) -> Complex:
    """On a long array, solve in a subspace, and grow it by what the multiplier says is missing."""
    if len(cost) <= LARGEST_RELAXATION:
        return _relaxation(cost, constraint, bound)[0]
    columns = [_minor(constraint), _minor(cost)]
    for _ in range(LARGEST_RELAXATION):
        basis = np.linalg.qr(np.transpose(columns)).Q
        reduced = (basis.conj().T @ matrix @ basis for matrix in (cost, constraint))
        solution, multiplier = _relaxation(next(reduced), next(reduced), bound)
        columns.append(_minor(cost + multiplier * constraint))
        missing = columns[-1] - basis @ (basis.conj().T @ columns[-1])
        if np.linalg.norm(missing) < 1e-7:
            return basis @ solution
    raise SolverError("the semidefinite relaxation did not settle; try the dual solver")


def _minor(matrix: Complex) -> Complex:
    return np.linalg.eigh(matrix).eigenvectors[:, 0]


def _relaxation(cost: Complex, constraint: Complex, bound: float) -> tuple[Complex, float]:
    """a and the constraint's multiplier, from the dual of the semidefinite relaxation."""
    scale = np.linalg.eigvalsh(cost)[0]
    values, vectors = np.linalg.eigh(cost / scale + constraint)
    whitener = vectors / np.sqrt(values)

    def whitened(matrix: Complex) -> Real:
        return _real_matrix(whitener.conj().T @ matrix @ whitener)

    outer, multiplier = _solve(
        _sphere_problem(len(cost)),
        lambda problem: (problem.constraints[0].dual_value, problem.var_dict["multiplier"].value),
        cost=whitened(cost / scale),
        identity=whitened(np.eye(len(cost))),
        constraint=whitened(constraint),
        bound=bound,
    )
    return whitener @ _complex_vector(np.linalg.eigh(outer).eigenvectors[:, -1]), multiplier * scale


@lru_cache(maxsize=32)
def _sphere_problem(size: int) -> Any:
    cost, identity, constraint = (
        cp.Parameter((2 * size, 2 * size), name=name) for name in ("cost", "identity", "constraint")
    )
    level, multiplier = cp.Variable(), cp.Variable(nonneg=True, name="multiplier")
    objective = cp.Maximize(level - multiplier * cp.Parameter(name="bound"))
    return cp.Problem(objective, [cost - level * identity + multiplier * constraint >> 0])


def _worst_case(powers: Real, nominal: Real, radius: float) -> Real:
    # In units of a typical loading, the solution's entries are all of order one.
    order = np.argsort(powers)
    reach = np.searchsorted(np.cumsum(nominal[order] ** 2), radius**2)
    scale = 1 / np.sqrt(1 + powers / powers[order[reach]])
    return scale * _solve(
        _worst_case_problem(len(powers)),
        lambda problem: problem.var_dict["w"].value,
        amplitudes=np.sqrt(1 - scale**2),
        nominal=nominal * scale,
        radii=radius * scale,
    )


@lru_cache(maxsize=8)
def _worst_case_problem(size: int) -> Any:
    w = cp.Variable(size, name="w")
    amplitudes, nominal, radii = (
        cp.Parameter(size, name=name) for name in ("amplitudes", "nominal", "radii")
    )
    objective = cp.Minimize(cp.norm(cp.multiply(amplitudes, w)))
    return cp.Problem(objective, [nominal @ w >= 1 + cp.norm(cp.multiply(radii, w))])


def _solve(problem: Any, read: Callable[[Any], Any], **parameters: Any) -> Any:
    with _LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate|.*too many parameters")
        for name, value in parameters.items():
            problem.param_dict[name].value = value
        afresh = sum(map(np.size, parameters.values())) > MOST_PARAMETERS
        # A warm start would make a trial depend on the one before it.
        common = {"warm_start": False, "max_threads": 1, "ignore_dpp": afresh, **ACCEPTABLE}
        for settings in ATTEMPTS:
            try:
                problem.solve(cp.CLARABEL, **common | settings)
            except cp.SolverError:
                continue
            if problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
                return read(problem)
    raise SolverError("Clarabel found no accurate solution; try the dual solver")


def _real_matrix(matrix: Complex) -> Real:
    return np.block([[matrix.real, -matrix.imag], [matrix.imag, matrix.real]])


def _real_vector(vector: Complex) -> Real:
    return np.concatenate([vector.real, vector.imag])


def _complex_vector(vector: Real) -> Complex:
    real, imaginary = np.split(vector, 2)
    return real + 1j * imaginary

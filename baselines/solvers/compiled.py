"""A cvxpy problem with one parameter, given to Clarabel without cvxpy's work on each solve."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import clarabel
import cvxpy as cp
import numpy as np
from scipy import sparse

from ppbss.types import Real


def affine_map(function: Callable[[Real], Real], size: int) -> Callable[[Real], Real]:
    """Return a fast equivalent of an affine function whose outputs each depend on one input.

    Three calls of `function` give each output's offset, slope and input. A fourth checks them.
    """
    offset = function(np.zeros(size))
    slope = function(np.ones(size)) - offset
    ramp = function(np.arange(size, dtype=float)) - offset
    source = np.rint(ramp / np.where(slope == 0, 1, slope)).astype(int).clip(0, size - 1)
    probe = np.random.default_rng(0).uniform(1, 2, size)
    if not np.allclose(function(probe), offset + slope * probe[source], rtol=1e-12, atol=1e-12):
        raise ValueError("an entry of the conic problem depends on several parameter entries")
    return lambda values: offset + slope * values[source]


class CompiledProblem:
    """Minimise cᵀx subject to b − Ax in a cone, with A, b and c affine in the parameter.

    `read` takes the solved cvxpy problem and returns a vector of its primal or dual values.
    """

    def __init__(self, problem: Any, read: Callable[[Any], Real]) -> None:
        (parameter,) = problem.parameters()

        def problem_data(values: Real) -> Any:
            parameter.value = values.reshape(parameter.shape)
            return problem.get_problem_data(cp.CLARABEL, solver_opts={})

        data, chain, inverse = problem_data(np.ones(parameter.size))
        self._pattern = sparse.csc_array(data["A"])
        entries, (n_rows, n_columns) = self._pattern.tocoo(), self._pattern.shape
        self._no_quadratic = sparse.csc_array((n_columns, n_columns))
        dims = data["dims"]
        self._cones = [
            *([clarabel.ZeroConeT(dims.zero)] if dims.zero else []),
            *([clarabel.NonnegativeConeT(dims.nonneg)] if dims.nonneg else []),
            *map(clarabel.SecondOrderConeT, dims.soc),
            *map(clarabel.PSDTriangleConeT, dims.psd),
        ]

        def conic_data(values: Real) -> Real:
            data = problem_data(values)[0]
            matrix = sparse.csr_array(data["A"])[entries.row, entries.col]
            return np.concatenate([data["c"], data["b"], matrix])

        def result(values: Real) -> Real:
            x, z = values[:n_columns], values[n_columns:]
            solved = SimpleNamespace(
                status="Solved", x=x, z=z, obj_val=0, solve_time=0, iterations=0
            )
            problem.unpack_results(solved, chain, inverse)
            return np.array(read(problem))

        self._conic_data = affine_map(conic_data, parameter.size)
        self._result = affine_map(result, n_columns + n_rows)

    def solve(self, values: Real, options: dict[str, Any]) -> Real | None:
        """Solve at these values of the parameter. Return `read`'s vector, or None on failure."""
        if not np.isfinite(values).all():
            return None
        data, (n_rows, n_columns) = self._conic_data(values.ravel()), self._pattern.shape
        c, b = data[:n_columns], data[n_columns : n_columns + n_rows]
        self._pattern.data = data[n_columns + n_rows :]
        settings = clarabel.DefaultSettings()
        for name, value in {"verbose": False, **options}.items():
            setattr(settings, name, value)
        solver = clarabel.DefaultSolver(
            self._no_quadratic, c, self._pattern, b, self._cones, settings
        )
        solution = solver.solve()
        if str(solution.status) not in ("Solved", "AlmostSolved"):
            return None
        return self._result(np.array(solution.x + solution.z))

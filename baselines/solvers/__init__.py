"""Two solvers, `conic` and `dual`, for the same three problems on a batch of T trials.

`qcqp(root, constraint, nominal)`
    Minimise aᴴ(GGᴴ)⁻¹a subject to āᴴa = 1 and ‖Ba‖ ≤ ‖Bā‖, for G = root (T, L, L) and
    B = constraint (T, N, L). Returns a (T, L).
`sphere(cost, constraint, bound)`
    Minimise aᴴAa subject to ‖a‖ = 1 and aᴴCa ≤ bound, for A = cost (T, L, L) and one
    C = constraint (L, L) of unit spectral norm. Returns a (T, L), with any phase.
`worst_case(powers, nominal, radius)`
    Minimise Σ powers · w² subject to nominalᵀw ≥ 1 + radius · ‖w‖, all real (T, L).

The thresholds that prevent division by zero are absolute, so A and B must be normalised: their
size must not depend on the scale of the data.
"""

from types import ModuleType
from typing import Literal, get_args

from ppbss.checks import check_choice

Solver = Literal["cvxpy", "dual"]


class SolverError(ValueError):
    """Raised by `weights` when the convex solver finds no accurate solution for the data.

    It is a `ValueError`. The option `solver="dual"` solves the same problem without cvxpy.
    """


def check_solver(name: str) -> None:
    check_choice("solver", name, get_args(Solver))


def load(name: Solver) -> ModuleType:
    """Import a solver when it is first used: cvxpy takes a second to load."""
    if name == "dual":
        from baselines.solvers import dual

        return dual
    from baselines.solvers import conic

    return conic

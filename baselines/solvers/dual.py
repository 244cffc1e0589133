"""The solver "dual": each problem has one inequality, whose multiplier solves a scalar equation."""

import numpy as np

from baselines.solvers.forms import diagonal_qcqp
from baselines.solvers.roots import ball_loading, log_root
from ppbss.linalg import abs2, adjoint, apply, inner, norm2
from ppbss.types import Complex, Real

MAX_STEPS = 100
# A Newton step that turns the eigenvector by less than this leaves an error of about its square.
LAST_TURN = 1e-4


def qcqp(root: Complex, constraint: Complex, nominal: Complex) -> Complex:
    """a ∝ (cost + γ · constraint)⁻¹ā, in the basis where both forms are diagonal."""
    basis, coordinates, strengths, bound = diagonal_qcqp(root, constraint, nominal)
    shares = abs2(coordinates)
    weighted = shares * strengths

    def excess(multiplier: Real) -> Real:
        damping = 1 / (1 + multiplier[:, None] * strengths)
        return inner(weighted, damping * damping) / (bound * inner(shares, damping) ** 2) - 1

    largest = np.maximum(strengths[:, 0], 1e-100)
    multiplier = log_root(excess, 1e-10 / largest, 1e40 / largest)
    damping = 1 / (1 + multiplier[:, None] * strengths)
    return apply(basis, coordinates * damping / inner(shares, damping)[:, None])


def worst_case(powers: Real, nominal: Real, radius: float) -> Real:
    direction = nominal / (powers + ball_loading(powers, nominal**2, radius)[:, None])
    return direction / (inner(nominal, direction) - radius * np.sqrt(norm2(direction)))[:, None]


def sphere(cost: Complex, constraint: Complex, bound: float) -> Complex:
    """The minor eigenvector of A + γ(C − bound · I), at the γ ≥ 0 that maximises its eigenvalue.

    That eigenvalue is concave in γ, with the constraint's excess as its slope. Newton's method
    finds the maximum. A step that leaves the bracket is replaced by the point where the tangents
    at the bracket's ends cross.
    """
    excess = constraint - bound * np.eye(len(constraint))
    levels, directions = np.linalg.eigh(excess)
    safest = directions[:, 0]
    n_trials = len(cost)
    result = np.tile(safest, (n_trials, 1))
    if levels[0] > -1e-14:
        return result

    # Each end of the bracket is a γ and a tangent line: its value at γ = 0, and its slope.
    ceiling = inner(safest, apply(cost, safest)).real
    high = np.stack([ceiling / -levels[0], ceiling, np.full(n_trials, levels[0])])
    low = np.zeros_like(high)
    multiplier = high[0] / 4
    active = np.arange(n_trials)
    for _ in range(MAX_STEPS):
        values, vectors = np.linalg.eigh(cost[active] + multiplier[:, None, None] * excess)
        minor = vectors[..., 0]
        coupling = apply(adjoint(vectors), apply(excess, minor))
        slope = coupling[:, 0].real
        gaps = np.maximum(values[:, 1:] - values[:, :1], 1e-16 * np.abs(values[:, -1:]) + 1e-100)
        turn = coupling[:, 1:] / gaps
        step = slope / np.maximum(2 * inner(coupling[:, 1:], turn).real, 1e-30)

        tangent = np.stack([multiplier, values[:, 0] - multiplier * slope, slope])
        low, high = np.where(slope > 0, tangent, low), np.where(slope > 0, high, tangent)
        proposal = multiplier + _two_level_step(vectors, excess, coupling, gaps, step)
        inside = (proposal >= low[0]) & (proposal <= high[0])
        close = (step**2 * norm2(turn) < LAST_TURN**2) & (np.abs(step) < 0.1 * multiplier)
        result[active] = minor - apply(vectors[..., 1:], turn * (step * close)[:, None])

        # Until a γ has proved too small, fall back to γ = 0: the constraint may be inactive.
        crossing = (high[1] - low[1]) / np.maximum(low[2] - high[2], 1e-30)
        fallback = np.where(low[2] > 0, np.clip(crossing, low[0], high[0]), 0)
        going = ~close & (high[0] - low[0] > 1e-13 * high[0])
        multiplier = np.where(inside, proposal, fallback)[going]
        active, low, high = active[going], low[:, going], high[:, going]
        if not active.size:
            break
    return result


def _two_level_step(
    vectors: Complex, excess: Complex, coupling: Complex, gaps: Real, newton: Real
) -> Real:
    """The step in γ to the maximum if the two lowest eigenvalues cross, else Newton's step.

    The slope falls abruptly where the wanted signal's eigenvalue passes an interferer's, which
    defeats Newton's method. In the plane of those two eigenvectors, the step has a closed form.
    """
    second = vectors[..., 1]
    first_slope, second_slope = coupling[:, 0].real, inner(second, apply(excess, second)).real
    mixing = abs2(coupling[:, 1])
    mean, half = (first_slope + second_slope) / 2, (second_slope - first_slope) / 2
    spread = half**2 + mixing
    room = spread - mean**2
    crosses = room > 1e-30
    offset = mean * np.sqrt(mixing / np.where(crosses, room, 1)) - half
    plane = gaps[:, 0] / 2 * offset / np.maximum(spread, 1e-30)
    # The other eigenvectors add their curvature, which shortens the step.
    others = 2 * inner(abs2(coupling[:, 2:]), 1 / gaps[:, 1:])
    shortening = 1 + others * np.abs(plane) / np.maximum(np.abs(first_slope), 1e-30)
    return np.where(crosses, plane / shortening, newton)

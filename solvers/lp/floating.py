"""A hypergraph's LP in floating point, for the solvers whose weights need not be exact."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from solvers.lp.highs import TO_A_VERTEX, Program, cost_scale
from solvers.model.hypergraph import Floats, Hypergraph


@dataclass(frozen=True)
class Relaxation:
    """An optimal vertex of a packing's LP, and the vertices' duals."""

    x: Floats
    prices: Floats
    value: float


def relax(problem: Hypergraph) -> Relaxation:
    """Solve the LP relaxation."""
    program, scale = program_of(problem, TO_A_VERTEX)
    x, duals = program.solve()
    return Relaxation(x.clip(0), duals.clip(0) * scale, float(problem.weights @ x))


def program_of(
    problem: Hypergraph, method: Mapping[str, object], full: int = 0
) -> tuple[Program, float]:
    """The program in which the first `full` vertices are used up, and its costs' unit of weight."""
    most = problem.most_copies.astype(np.float64)
    weights = problem.weights * (most > 0)
    scale = cost_scale(weights.max(initial=0)) / 2**10
    upper = problem.capacities.astype(np.float64)
    program = Program(upper, np.where(np.arange(len(upper)) < full, upper, -np.inf), method)
    program.add_columns(problem.usage, weights / scale, most)
    return program, scale

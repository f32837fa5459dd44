"""The LP relaxation of a hypergraph b-matching, built in cvxpy and solved to a vertex."""

import numpy as np

from solvers.lp.highs import TO_A_VERTEX, Program, cost_scale
from solvers.lp.refinement import LpVertex, loose_upper_bounds, refine
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Hypergraph


def solve_lp(graph: Hypergraph) -> LpVertex:
    """An optimal vertex of the LP, which is what iterated packing needs. The weights are whole.

    >>> triangle = Hypergraph.of([(0, 1), (1, 2), (0, 2)], capacities=[1, 1, 1])
    >>> vertex = solve_lp(triangle)
    >>> vertex.x.tolist(), float(vertex.value)
    ([0.5, 0.5, 0.5], 1.5)
    """
    import cvxpy as cp  # It takes a second to load, and workers that only re-solve never need it.

    weights = graph.weights.astype(np.float64)
    if not weights.any():
        return _weightless(graph)
    scale = cost_scale(weights.max())
    x = cp.Variable(len(weights), bounds=[np.zeros(len(weights)), loose_upper_bounds(graph)])
    within_capacity = graph.usage @ x <= graph.capacities
    problem = cp.Problem(cp.Maximize((weights / scale) @ x), [within_capacity])
    try:
        problem.solve(solver=cp.HIGHS, highs_options=dict(TO_A_VERTEX))
    except cp.SolverError as error:
        raise SolverError(f"HiGHS could not solve the LP: {error}") from error
    if problem.status != cp.OPTIMAL:
        raise SolverError(f"HiGHS ended the LP as {problem.status}")
    return refine(graph, x.value, within_capacity.dual_value * scale)


def solve_lp_within(graph: Hypergraph, seconds: float) -> LpVertex | None:
    """The same, straight on HiGHS: a search cannot spare the second that cvxpy takes to load."""
    weights = graph.weights.astype(np.float64)
    if not weights.any():
        return _weightless(graph)
    scale = cost_scale(weights.max())
    program = Program(graph.capacities.astype(np.float64), method=TO_A_VERTEX)
    program.add_columns(graph.usage, weights / scale, loose_upper_bounds(graph))
    if not program.solves_within(seconds):
        return None
    x, duals = program.solve()
    return refine(graph, x, duals * scale)


def _weightless(graph: Hypergraph) -> LpVertex:
    return refine(graph, np.zeros(len(graph.weights)), np.zeros(len(graph.capacities)))

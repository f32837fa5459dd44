"""The best integral solution, by integer programming, within a time limit."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solvers.exact.exhaustive import exhaust
from solvers.lp.vertex import Vertex
from solvers.model.errors import SolverError
from solvers.model.filling import fill
from solvers.model.hypergraph import Hypergraph, Matching

_LARGEST_COST = 2**30
"""Scaled to this, a weight of 1 beside one of 10^15 is still above HiGHS's tolerances."""
_LP_ERROR = Fraction(1, 100)
_TINY, _SMALL = 8, 150
"""Up to so many edges, trying all solutions is quicker than an LP, and than starting HiGHS."""


@dataclass(frozen=True)
class IntegerSolution:
    """A feasible solution, and whether it was proved that none is better."""

    matching: Matching
    proved: bool


def solve_integer(
    graph: Hypergraph, relax: Callable[[], Vertex], seconds: float, known: Matching | None = None
) -> IntegerSolution:
    """The heaviest integral solution, or the best one found in `seconds`.

    `relax` gives the optimum of the same graph's LP; where rounding it reaches that bound, no
    search is needed. The answer is never worse than `known`, a feasible solution.
    """
    is_tiny = len(graph.edges) <= _TINY and seconds > 0
    if is_tiny and (tried := exhaust(graph, known or {})) is not None:
        return IntegerSolution(tried, proved=True)
    relaxed = relax()
    by_promise = np.lexsort((-graph.weights.astype(np.float64), -relaxed.x.round(9)))
    order = by_promise[graph.weights[by_promise] != 0].tolist()
    best = fill(graph, {}, order)
    if graph.weight(best) + 1 > relaxed.value + _LP_ERROR:
        return IntegerSolution(best, proved=True)
    is_small = len(graph.edges) <= _SMALL and seconds > 0
    if is_small and (tried := exhaust(graph, best, relaxed.duals)) is not None:
        return IntegerSolution(tried, proved=True)
    best = max(best, fill(graph, known or {}, order), key=graph.weight)
    if (is_best := graph.weight(best) + 1 > relaxed.value + _LP_ERROR) or seconds <= 0:
        return IntegerSolution(best, proved=is_best)
    found = _branch_and_cut(graph, seconds)
    return IntegerSolution(max(best, found.matching, key=graph.weight), found.proved)


def _branch_and_cut(graph: Hypergraph, seconds: float) -> IntegerSolution:
    import cvxpy as cp

    weights = graph.weights.astype(np.float64)
    scale = 2.0 ** (int(weights.max()) // _LARGEST_COST).bit_length()
    upper = np.where(weights > 0, graph.edge_capacities, 0)
    x = cp.Variable(len(weights), integer=True, bounds=[np.zeros(len(weights)), upper])
    problem = cp.Problem(
        cp.Maximize((weights / scale) @ x), [graph.incidence @ x <= graph.capacities]
    )
    options = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "time_limit": float(seconds)}
    try:
        with warnings.catch_warnings():
            # cvxpy's words for a time limit, which `proved` reports instead.
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            problem.solve(solver=cp.HIGHS, highs_options=options)
    except cp.SolverError as error:
        raise SolverError(f"HiGHS could not solve the integer program: {error}") from error
    if problem.status not in (cp.OPTIMAL, cp.USER_LIMIT):
        raise SolverError(f"HiGHS ended the integer program as {problem.status}")
    proved = problem.status == cp.OPTIMAL
    copies = np.rint(x.value).astype(np.int64)
    if (graph.degrees(copies) > graph.capacities).any():
        if proved:
            raise SolverError("HiGHS's integer solution is not feasible")
        return IntegerSolution({}, proved=False)
    return IntegerSolution({int(e): int(copies[e]) for e in np.flatnonzero(copies)}, proved)

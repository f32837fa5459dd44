"""The best integral solution, by integer programming, within a time limit."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solvers.exact.branch_and_cut import heaviest
from solvers.exact.exhaustive import exhaust
from solvers.lp.vertex import Vertex
from solvers.model.filling import fill
from solvers.model.hypergraph import Hypergraph, Matching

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
    found, proved = heaviest(graph, seconds)
    return IntegerSolution(max(best, found, key=graph.weight), proved)

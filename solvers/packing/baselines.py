"""The greedy rule and the integer program, for every kind of problem that is a packing."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solvers.lp.highs import optimise, relax
from solvers.model.contract import Found, Settings
from solvers.model.hypergraph import Floats, Ints
from solvers.model.problems import Packable, Packing


def greedy(problem: Packable, settings: Settings) -> Found:
    """Packing, assignment, coverage or simultaneous matching: take the heaviest edge that fits.

    Guarantee: `1/k` of the LP for edges of at most `k` vertices; none where edges have demands,
    which are then taken by weight for each unit. Cost: `O(m log m + mk)` for `m` edges. A baseline,
    from no one paper.

    >>> import lotwise
    >>> path = [("A+B", 2), ("B+C", 3), ("C+D", 2)]
    >>> lotwise.solve(path, "greedy-packing").value
    3.0
    """
    packing = problem.packing
    demands = packing.usage.max(axis=0).toarray()
    order = np.lexsort((np.diff(packing.usage.indptr), -packing.weights / demands))
    taken, prices = _filled(packing, np.zeros(len(order), dtype=np.int64), order.tolist())
    guarantee = None if packing.has_demands else 1 / packing.rank
    return Found(taken=taken, prices=prices, guarantee=guarantee)


def exact(problem: Packable, settings: Settings) -> Found:
    """Packing, assignment, coverage or simultaneous matching: the integer program, on HiGHS.

    Guarantee: the optimum, if it finishes. Cost: one LP where that is whole, as for assignments;
    exponential at worst, so it stops at the limits. A baseline, from no one paper.

    >>> import lotwise
    >>> path = [("A+B", 2), ("B+C", 3), ("C+D", 2)]
    >>> lotwise.solve(path, "exact-packing").value
    4.0
    """
    packing = problem.packing
    relaxed = relax(packing)
    start = fill(packing, np.zeros(len(relaxed.x), dtype=np.int64), relaxed.x)
    found = Found(taken=start, prices=relaxed.prices, guarantee=1)
    if packing.weights @ start >= relaxed.value * (1 - 1e-13):
        return found
    search = optimise(packing, settings, start)
    if search.x is not None and packing.weights @ search.x > packing.weights @ start:
        start = np.where(packing.weights > 0, search.x, 0)
    bound = packing.weights @ start if search.finished else search.bound
    return replace(found, taken=start, bound=float(bound), finished=search.finished)


def fill(problem: Packing, taken: Ints, shares: Floats | None = None) -> Ints:
    """Add to a solution whatever still fits: by the LP's `shares` if given, and then by weight."""
    keys = [-problem.weights] if shares is None else [-problem.weights, -shares.round(9)]
    return _filled(problem, taken, np.lexsort(keys).tolist())[0]


def _filled(problem: Packing, start: Ints, order: Iterable[int]) -> tuple[Ints, Floats]:
    """The solution, and for each vertex the most weight per unit that it turned away."""
    room = (problem.capacities - problem.usage @ start).astype(np.int64).tolist()
    taken, prices = start.tolist(), [0.0] * len(room)
    weights, most = problem.weights.tolist(), problem.most_copies.tolist()
    for edge in order:
        column, wanted = problem.columns[edge], most[edge] - taken[edge]
        if not weights[edge] or not wanted:
            continue
        fitting, tightest, units = min((room[v] // units, v, units) for v, units in column)
        if fitting < wanted:
            prices[tightest] = max(prices[tightest], weights[edge] / units)
        if added := min(fitting, wanted):
            taken[edge] += added
            for vertex, units in column:
                room[vertex] -= added * units
    return np.array(taken, dtype=np.int64), np.array(prices)

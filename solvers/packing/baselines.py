"""The greedy rule and the integer program, for every kind of problem that is a packing."""

from dataclasses import replace

import numpy as np

from solvers.exact.branch_and_cut import optimise
from solvers.lp.floating import relax
from solvers.model.contract import Found, Settings
from solvers.model.filling import fill_and_price, top_up
from solvers.model.problems import Packable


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
    taken, prices = fill_and_price(packing, np.zeros(len(order), dtype=np.int64), order.tolist())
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
    start = top_up(packing, np.zeros(len(relaxed.x), dtype=np.int64), relaxed.x)
    found = Found(taken=start, prices=relaxed.prices, guarantee=1)
    if packing.weights @ start >= relaxed.value * (1 - 1e-13):
        return found
    search = optimise(packing, settings, start)
    if search.x is not None and packing.weights @ search.x > packing.weights @ start:
        start = np.where(packing.weights > 0, search.x, 0)
    bound = packing.weights @ start if search.finished else search.bound
    return replace(found, taken=start, bound=float(bound), finished=search.finished)

"""Demand matching by the local ratio method."""

import math
from dataclasses import replace

import numpy as np

from solvers.model.contract import Found, Settings
from solvers.model.filling import top_up
from solvers.model.hypergraph import Hypergraph


def local_ratio(problem: Hypergraph, settings: Settings) -> Found:
    """Demand matching: each edge takes its demand, in units, from each of its `k` vertices.

    It runs the paper's recursion, and then adds whatever still fits.

    Guarantee: `1/(2k)` of the LP over the edges that fit alone. Cost: `O(m log m + mk)` for `m`
    edges, with no LP. Paper: Parekh and Pritchard, "Generalized Hypergraph Matching via Iterated
    Packing and Local Ratio", Theorem 3 and Algorithm 4.

    >>> import lotwise
    >>> cargo = [{"uses": "hold", "weight": w, "demand": d} for w, d in [(9, 6), (5, 4), (6, 5)]]
    >>> lotwise.solve(cargo, "local-ratio", capacities={"hold": 10}).value
    14.0
    """
    found = demand_matching(problem)
    return replace(found, taken=top_up(problem, np.asarray(found.taken)))


def demand_matching(problem: Hypergraph) -> Found:
    """Algorithm 4, with the recursion unrolled.

    Equation (2) lowers every edge at a vertex by its demand times one number. So a running price
    for each vertex stands for all the subtractions, and the prices are a dual solution as well.
    """
    capacities, most = problem.capacities.tolist(), problem.most_copies.tolist()
    weights, prices, picked = problem.weights.tolist(), [0.0] * len(capacities), []
    demands = problem.usage.max(axis=0).toarray()

    for edge in np.lexsort((-problem.weights, demands)).tolist():
        column = problem.columns[edge]
        left = weights[edge] - sum(demand * prices[v] for v, demand in column)
        if left > 0 and most[edge]:
            rates = [(v, d, 1 / max(capacities[v] - d, d)) for v, d in column]
            copies, subtracted = _over_copies(most[edge], sum(d * rate for _, d, rate in rates))
            for vertex, _, rate in rates:
                prices[vertex] += left * subtracted * rate
            picked.append((edge, copies))

    taken, room = np.zeros(len(weights), dtype=np.int64), capacities
    for edge, copies in reversed(picked):
        column = problem.columns[edge]
        taken[edge] = fitting = min(copies, *(room[v] // demand for v, demand in column))
        for vertex, demand in column:
            room[vertex] -= fitting * demand
    return Found(taken=taken, prices=np.array(prices), guarantee=1 / (2 * problem.rank))


def _over_copies(copies: int, loss: float) -> tuple[int, float]:
    """How many copies get picked in a row, and the sum of their weights as a multiple of the first.

    Each pick takes the share `loss` off the next copy's weight, which makes a geometric series.
    """
    if copies == 1 or loss >= 1:
        return 1, 1.0
    return copies, -math.expm1(copies * math.log1p(-loss)) / loss

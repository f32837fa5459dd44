"""The multiplicative auction, tuned."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solvers.assignment import bidding
from solvers.model.contract import Found, Settings
from solvers.model.hypergraph import Floats, Ints
from solvers.model.problems import Assignment

Auction = Callable[[Assignment, float], tuple[Ints, Floats, Floats]]
"""Runs with the left side bidding. Returns the edges taken, the profits and the prices."""


def multiplicative_auction(problem: Assignment, settings: Settings) -> Found:
    """Weighted bipartite b-matching. One side bids for copies of the other side's vertices.

    It keeps the paper's object copies, and ends like it with every bidder strongly ε-happy. It
    differs in two ways that save time. A bidder's queue is a heap with one entry for each edge,
    lowered when it is found stale. And each bid is the largest that leaves its bidder ε-happy,
    which needs no rounding of weights.

    Guarantee: `1 − ε` of the optimum, proved by its prices. Cost: `O(m/ε · log Δ)` for `m` edges
    and degrees up to `Δ`. Paper: Samineni, Ferdous, Halappanavar and Krishnamoorthy, "Approximate
    Bipartite b-Matching using Multiplicative Auction".

    >>> import lotwise
    >>> from scipy.sparse import csr_array
    >>> answer = lotwise.solve(csr_array([[5, 4], [3, 0]]), "multiplicative-auction")
    >>> answer.value, answer.to_matrix().toarray().tolist()
    (7.0, [[0, 1], [1, 0]])
    """
    return held(_compiled, problem, settings.epsilon)


def held(auction: Auction, problem: Assignment, epsilon: float) -> Found:
    """Let the side with less capacity bid, as the paper assumes; the other has price wars."""
    left = np.minimum(
        problem.left_capacities, bidding.degrees(problem.left, problem.left_capacities)
    )
    right = np.minimum(
        problem.right_capacities, bidding.degrees(problem.right, problem.right_capacities)
    )
    if left.sum() <= right.sum():
        capped = replace(problem, left_capacities=left, right_capacities=right)
        taken, left_duals, right_duals = auction(capped, epsilon)
    else:
        swapped = Assignment(problem.right, problem.left, problem.weights, right, left)
        taken, right_duals, left_duals = auction(swapped, epsilon)
    # Capacity beyond a vertex's degree is never used, and must not be charged for.
    left_duals[left < problem.left_capacities] = 0
    right_duals[right < problem.right_capacities] = 0
    prices = np.concatenate([left_duals, right_duals])
    return Found(taken=taken, prices=prices, guarantee=1 - epsilon)


def _compiled(problem: Assignment, epsilon: float) -> tuple[Ints, Floats, Floats]:
    """numpy allocates the large arrays, because it asks the system for huge pages."""
    bidders = np.zeros(len(problem.left_capacities), dtype=bidding.BIDDER)
    queues = np.empty(len(problem.weights), dtype=bidding.ENTRY)
    objects = np.zeros(len(problem.right_capacities), dtype=bidding.OBJECT)
    objects["copies"] = problem.right_capacities
    objects["start"] = np.cumsum(problem.right_capacities) - problem.right_capacities
    copies = np.zeros(problem.right_capacities.sum(), dtype=bidding.COPY)
    copies["edge"] = bidding.NOBODY
    outbid = np.empty(problem.left_capacities.sum() + 1, dtype=bidding.OUTBID)

    ends = problem.left, problem.right
    bidding.line_up(*ends, problem.weights, epsilon, objects, bidders, queues)
    profits = bidding.run(
        problem.left_capacities, epsilon, bidders, queues, objects, copies, outbid
    )

    taken = np.zeros(len(problem.weights), dtype=np.int64)
    taken[copies["edge"][copies["edge"] != bidding.NOBODY]] = 1
    return taken, profits, objects["price"].copy()

"""The multiplicative auction exactly as the paper's Algorithm 1 has it, for reading."""

import heapq
import math

import numpy as np

from solvers.assignment.auction import checked_epsilon
from solvers.assignment.pruning import pruned
from solvers.model.contract import Found, Settings
from solvers.model.errors import UnsuitableError
from solvers.model.hypergraph import Floats, Ints
from solvers.model.problems import Assignment

_MOST_PAIRS = 30_000_000


def textbook_auction(problem: Assignment, settings: Settings) -> Found:
    """Weighted bipartite b-matching, with pruned and rounded weights, and the paper's full queues.

    Guarantee: `1 − ε` of the optimum. Cost: `O(m/ε · log(1/ε) · log β)` for `m` edges and
    capacities up to `β`, in plain Python; `multiplicative-auction` is the fast one. Paper:
    Samineni, Ferdous, Halappanavar and Krishnamoorthy, "Approximate Bipartite b-Matching using
    Multiplicative Auction".

    >>> import lotwise
    >>> lotwise.solve([("a", "X", 5), ("a", "Y", 4), ("b", "X", 3)], "textbook-auction").value
    7.0
    """
    return pruned(_algorithm_1, problem, checked_epsilon(settings))


def _algorithm_1(problem: Assignment, allowed: float) -> tuple[Ints, Floats, Floats]:
    auction = _Auction(problem, allowed / 2)
    while auction.unhappy:
        auction.assign_and_bid(auction.unhappy.pop())
    return auction.result()


class _Auction:
    """Section 5.1 also scales the lightest weight up to 1. Here an index may be below 0 instead."""

    def __init__(self, problem: Assignment, epsilon: float) -> None:
        self.problem, self.epsilon, self.base = problem, epsilon, 1 + epsilon
        self.bidder, self.object = problem.left.tolist(), problem.right.tolist()
        s_min = math.ceil(-math.log(epsilon, self.base))
        if s_min * len(self.bidder) > _MOST_PAIRS:
            raise UnsuitableError(
                f"its queues would hold over {_MOST_PAIRS:,} pairs. Raise epsilon, or use "
                '"multiplicative-auction".'
            )
        usable = (problem.weights > 0) & (problem.right_capacities[problem.right] > 0)
        edges = np.flatnonzero(usable)
        levels = np.floor(np.log(problem.weights[edges]) / math.log(self.base)).astype(np.int64)
        self.weight = dict(zip(edges.tolist(), (self.base**levels).tolist(), strict=True))
        self.queues = []
        order = np.argsort(problem.left[edges], kind="stable")
        cuts = np.searchsorted(problem.left[edges][order], range(1, len(problem.left_capacities)))
        for own in np.split(order, cuts):
            r = (levels[own, None] - np.arange(s_min + 1)).ravel()
            pairs = np.column_stack([r, edges[own].repeat(s_min + 1)])
            self.queues.append(pairs[np.argsort(r, kind="stable")].astype(np.int32))
        self.copies = [[(0.0, -1)] * count for count in problem.right_capacities.tolist()]
        self.holding: list[dict[int, float]] = [{} for _ in self.queues]
        self.unhappy = set(range(len(self.queues)))

    def assign_and_bid(self, i: int) -> None:
        """Lines 21 to 36."""
        holding, temporary, r = self.holding[i], set(), 0
        while len(self.queues[i]) and len(holding) < self.problem.left_capacities[i]:
            (r, edge), self.queues[i] = self.queues[i][-1].tolist(), self.queues[i][:-1]
            price = holding[edge] if edge in holding else self._cheapest(self.object[edge])
            if self.weight[edge] - price >= self.base**r:
                if edge not in holding:
                    self._match(edge)
                temporary.add(edge)
        for edge in temporary:
            holding[edge] = self.weight[edge] - (1 - self.epsilon) * self.base ** (r + 1)
            heapq.heappush(self.copies[self.object[edge]], (holding[edge], edge))

    def result(self) -> tuple[Ints, Floats, Floats]:
        """The matching, the profits of Definition 1, and the prices of Proposition 1."""
        taken, profits = np.zeros(len(self.bidder), dtype=np.int64), np.zeros(len(self.queues))
        taken[[edge for holding in self.holding for edge in holding]] = 1
        prices = [self._cheapest(j) if heap else 0 for j, heap in enumerate(self.copies)]
        for edge, weight in self.weight.items():
            if not taken[edge]:
                i, gain = self.bidder[edge], (1 - self.epsilon) * weight - prices[self.object[edge]]
                profits[i] = max(profits[i], gain)
        return taken, profits, np.array(prices, dtype=np.float64)

    def _match(self, edge: int) -> None:
        """Lines 37 to 41."""
        price, ousted = heapq.heappop(self.copies[self.object[edge]])
        if ousted >= 0:
            del self.holding[self.bidder[ousted]][ousted]
            self.unhappy.add(self.bidder[ousted])
        self.holding[self.bidder[edge]][edge] = price

    def _cheapest(self, j: int) -> float:
        """A raised copy is pushed again, so its earlier entry is skipped here."""
        heap = self.copies[j]
        while heap:
            price, edge = heap[0]
            if edge < 0 or self.holding[self.bidder[edge]].get(edge) == price:
                return price
            heapq.heappop(heap)
        return math.inf

"""A convex combination of integral solutions, held as ranges of equally likely tickets."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from solvers.model.hypergraph import Matching
from solvers.packing.ranges import Range, Ranges


@dataclass(frozen=True)
class Holding:
    """The tickets on which some copies of an edge are taken."""

    edge: int
    copies: int
    ranges: Ranges


@dataclass(frozen=True)
class Lottery:
    """Tickets `0 … tickets − 1`, each standing for all the edges that hold it.

    Its size is linear in the support, where a list of solutions would be quadratic.
    """

    tickets: int
    holdings: tuple[Holding, ...]

    def matching(self, ticket: int) -> Matching:
        """The integral solution on one ticket."""
        if not 0 <= ticket < self.tickets:
            raise ValueError(f"ticket {ticket} is not one of the lottery's {self.tickets}")
        taken: Counter[int] = Counter()
        for holding in self.holdings:
            if any(start <= ticket < end for start, end in holding.ranges):
                taken[holding.edge] += holding.copies
        return dict(taken)

    def terms(self) -> Iterator[tuple[Range, Matching]]:
        """The explicit convex combination, lazily: each run of like tickets and its solution."""
        changes: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for holding in self.holdings:
            for start, end in holding.ranges:
                changes[start][holding.edge] += holding.copies
                changes[end][holding.edge] -= holding.copies
        taken: Counter[int] = Counter()
        for start, end in pairwise(sorted({0, self.tickets, *changes})):
            taken += changes[start]
            yield (start, end), dict(taken)

    def in_lowest_terms(self) -> "Lottery":
        """The same odds on as few tickets as possible, so that a small lottery reads "1 of 4"."""
        cuts = (cut for holding in self.holdings for piece in holding.ranges for cut in piece)
        unit = math.gcd(self.tickets, *cuts)
        holdings = tuple(
            Holding(
                h.edge, h.copies, tuple((start // unit, end // unit) for start, end in h.ranges)
            )
            for h in self.holdings
        )
        return Lottery(self.tickets // unit, holdings)

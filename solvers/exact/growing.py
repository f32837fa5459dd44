"""The heaviest packing inside any set of vertices, of edges that arrive one at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solvers.exact import subsets
from solvers.exact.effort import Effort
from solvers.exact.integer import Optimiser
from solvers.exact.subsets import Edge
from solvers.exact.ties import settle
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Hypergraph, Ints

Countdown = Callable[[], Callable[[], float]]
"""Starts a search's clock, which then tells the seconds that are left."""


class UnprovedError(SolverError):
    """The time ran out before the answer was proved."""


def unhurried() -> Callable[[], float]:
    """No limit."""
    return lambda: math.inf


@dataclass(frozen=True, eq=False)
class Growing:
    """Every vertex holds one edge. Any thread may ask, since what is kept is only ever added to."""

    edges: tuple[Edge, ...] = ()
    countdown: Countdown = field(default=unhurried)

    def plus(self, edge: Edge) -> "Growing":
        """With one more edge, and what is known that still holds."""
        grown = Growing((*self.edges, edge), self.countdown)
        if self._table is not None and subsets.holds(edge):
            vars(grown)["_table"] = subsets.with_edge(self._table, edge, len(self.edges))
        return grown

    def weight(self, within: int) -> int:
        """Of the heaviest packing inside these vertices."""
        if self._table is not None:
            return subsets.weight(self._table, within)
        return sum(self.edges[place].weight for place in self._search(within, False))

    def packing(self, within: int) -> list[int]:
        """The places of the heaviest packing whose latest edge is earliest, and so on down."""
        if self._table is not None:
            return subsets.packing(self._table, self.edges, within)
        return self._search(within, True)

    def heaviest_on(self, vertices: int) -> int:
        """The weight of the heaviest edge of just these vertices."""
        return max((e.weight for e in self.edges if e.vertices == vertices), default=0)

    @cached_property
    def _table(self) -> Ints | None:
        return subsets.table_of(self.edges) if all(map(subsets.holds, self.edges)) else None

    def _search(self, within: int, by_rule: bool) -> list[int]:
        top: dict[int, int] = {}
        for place, (vertices, weight) in enumerate(self.edges):
            if weight and not vertices & ~within:
                if vertices not in top or weight > self.edges[top[vertices]].weight:
                    top[vertices] = place
        places = sorted(top.values())
        if not places:
            return []
        own = [list(_bits(self.edges[place].vertices)) for place in places]
        weights = np.array([self.edges[place].weight for place in places], object)
        ones = np.ones(max(top).bit_length(), np.int64)
        graph = Hypergraph(own, weights, ones, np.ones(len(own), np.int64))
        optimiser = Optimiser(graph, effort := Effort(self.countdown()), None)
        if not (found := optimiser.best()).proved:
            raise UnprovedError("the search ran out of time")
        matching = found.matching
        if by_rule:
            settled = settle(graph, matching, optimiser.relaxed, lambda edge: -edge, effort)
            if not settled.is_by_rule:
                raise UnprovedError("the search ran out of time")
            matching = settled.matching
        return [places[edge] for edge in sorted(matching)]


def _bits(vertices: int) -> Iterator[int]:
    while vertices:
        yield (lowest := vertices & -vertices).bit_length() - 1
        vertices ^= lowest

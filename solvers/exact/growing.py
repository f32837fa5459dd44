"""The heaviest packing inside any set of vertices, of edges that arrive one at a time.

Among equally heavy packings, the `earliest` is the one whose latest edge is earliest, and so on
down. Few vertices are answered from a table of all their subsets, and more by the exact search.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache, reduce
from operator import or_

import numpy as np

from solvers.exact import subsets
from solvers.exact.effort import Effort
from solvers.exact.integer import Optimiser
from solvers.exact.subsets import Edge
from solvers.exact.ties import settle
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Hypergraph, Ints

EVERYTHING = -1
_OWN_TABLE = 12
"""Up to so many vertices, a table for one question is quicker than a search."""
_MOST_KEPT = 2_000

Countdown = Callable[[], Callable[[], float]]
"""Starts a search's clock, which then tells the seconds that are left."""


class UnprovedError(SolverError):
    """The time ran out before the answer was proved."""


def unhurried() -> Callable[[], float]:
    """No limit."""
    return lambda: math.inf


class Growing:
    """Each vertex holds one edge. Its answers never change, so any thread may ask.

    >>> path = Growing([Edge(0b011, 4), Edge(0b110, 3)]).plus(Edge(0b001, 1))
    >>> path.weight(EVERYTHING), path.earliest(EVERYTHING), path.earliest(0b101)
    (4, [0], [2])
    """

    def __init__(
        self, edges: Iterable[Edge], best: list[int] | None = None, countdown: Countdown = unhurried
    ) -> None:
        """`best` is `earliest(EVERYTHING)`, if that is known."""
        self.edges, self.best, self.countdown = tuple(edges), best, countdown
        self._found: dict[tuple[int, bool], list[int]] = {}

    def plus(self, edge: Edge) -> "Growing":
        """With one more edge. Once the best is known, it is kept up from edge to edge."""
        place, best, table = len(self.edges), self.best, self._table
        if best is not None and edge.weight + self.weight(~edge.vertices) > self._sum(best):
            best = [*self.earliest(~edge.vertices), place]
        grown, is_top = Growing((*self.edges, edge), best, self.countdown), self._is_top(edge)
        grown._tops = {**self._tops, edge.vertices: place} if is_top else self._tops
        grown._table = None
        if table is not None and subsets.holds(edge):
            grown._table = subsets.with_edge(table, edge, place)
        return grown

    def weight(self, within: int) -> int:
        """Of the heaviest packing inside these vertices."""
        if self._table is not None:
            return subsets.weight(self._table, within)
        return self._sum(self.heaviest(within))

    def weight_on(self, vertices: int) -> int:
        """Of the heaviest edge of just these vertices."""
        return self.edges[self._tops[vertices]].weight if vertices in self._tops else 0

    def heaviest(self, within: int) -> list[int]:
        """The places of any heaviest packing inside these vertices."""
        return self._packing(within, is_earliest=False)

    def earliest(self, within: int) -> list[int]:
        """The places of the earliest of them."""
        places = self._packing(within, is_earliest=True)
        if within == EVERYTHING:
            self.best = places
        return places

    def _packing(self, within: int, is_earliest: bool) -> list[int]:
        known = []
        if (best := self.best) is not None:
            known = [place for place in best if self.edges[place].vertices & within]
            if len(inside := self._inside(known, within)) == len(known):
                return known  # Anything better here would better the whole.
            known = inside
        if self._table is not None:
            return subsets.packing(self._table, self.edges, within)
        if (found := self._found.get((within, is_earliest))) is None:
            found = self._solve(within, self._found.get((within, False), known), is_earliest)
            if len(self._found) < _MOST_KEPT:
                self._found[within, is_earliest] = found
        return found

    def _solve(self, within: int, known: list[int], is_earliest: bool) -> list[int]:
        places = sorted(place for own, place in self._tops.items() if not own & ~within)
        edges = [self.edges[place] for place in places]
        used = _bits(reduce(or_, (edge.vertices for edge in edges), 0))
        if len(used) <= _OWN_TABLE:
            bit = {vertex: 1 << n for n, vertex in enumerate(used)}.__getitem__
            few = [Edge(sum(map(bit, _bits(vertices))), weight) for vertices, weight in edges]
            if all(map(subsets.holds, few)):
                return [places[n] for n in subsets.packing(subsets.table_of(few), few, EVERYTHING)]
        start = np.flatnonzero(np.isin(places, known)).tolist()
        effort = Effort(self.countdown(), is_urgent=True)
        return [places[n] for n in _searched(edges, used[-1] + 1, start, is_earliest, effort)]

    @cached_property
    def _table(self) -> Ints | None:
        return subsets.table_of(self.edges) if all(map(subsets.holds, self.edges)) else None

    @cached_property
    def _tops(self) -> dict[int, int]:
        """Of the edges on the same vertices, only the first of the heaviest can be chosen."""
        places = sorted(range(len(self.edges)), key=lambda p: (self.edges[p].weight, -p))
        return {self.edges[place].vertices: place for place in places if self.edges[place].weight}

    def _is_top(self, edge: Edge) -> bool:
        return edge.weight > self.weight_on(edge.vertices)

    def _inside(self, places: list[int], within: int) -> list[int]:
        return [place for place in places if not self.edges[place].vertices & ~within]

    def _sum(self, places: list[int]) -> int:
        return sum(self.edges[place].weight for place in places)


def _searched(
    edges: Sequence[Edge], size: int, start: list[int], is_earliest: bool, effort: Effort
) -> list[int]:
    graph = Hypergraph(
        [_bits(edge.vertices) for edge in edges],
        np.array([edge.weight for edge in edges], object),
        np.ones(size, np.int64),
        np.ones(len(edges), np.int64),
    )
    optimiser = Optimiser(graph, effort, None)
    found = optimiser.best(dict.fromkeys(start, 1))
    matching, is_proved = found.matching, found.proved
    if is_proved and is_earliest:
        settled = settle(
            graph, matching, optimiser.relaxed, lambda n: -n, effort, however_large=True
        )
        matching, is_proved = settled.matching, settled.is_by_rule
    if not is_proved:
        raise UnprovedError("the search for the best set of bids did not finish in time")
    return sorted(matching)


@lru_cache(maxsize=1 << 16)
def _bits(vertices: int) -> tuple[int, ...]:
    return tuple(n for n, digit in enumerate(reversed(f"{vertices:b}")) if digit == "1")

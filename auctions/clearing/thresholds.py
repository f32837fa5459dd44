"""The weight at which a losing edge would have been chosen, with all other weights unchanged.

Above its threshold an edge is chosen, below it is not, and exactly at it there may be a tie. The
graph has every row that binds a mechanism, so a bidder's own other bids count like anyone's.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechanisms.exact.searching import best_with
from mechanisms.model.market import Market
from solvers.exact.effort import Answer, Effort
from solvers.exact.integer import Optimiser
from solvers.lp.refinement import LpVertex
from solvers.lp.relaxation import solve_lp_within
from solvers.model.filling import fill
from solvers.model.hypergraph import BigInts, Hypergraph, Ints

_FINE = 10**6
"""Prices of vertices are whole numbers of so many parts of a weight."""
_SLIVER = 1024
"""An LP's slope is measured over this part of an edge."""
_SHARED = 3
"""So many losing edges on one bundle are worth a search for them all."""
Clock = Callable[[], float]


class Threshold(NamedTuple):
    """It is at least this `weight`."""

    weight: int
    is_exact: bool = False


NEVER = Threshold(-1, True)
"""Of an edge that no allowed solution holds."""


class _Priced:
    """Any prices of the vertices bound every solution, and the LP's bound them best."""

    def __init__(self, graph: Hypergraph) -> None:
        self.graph, usage = graph, graph.usage
        self.relaxed = solve_lp_within(graph, math.inf)
        assert self.relaxed
        self._prices = np.array(self.relaxed.rounded_duals(Fraction(_FINE)), object).clip(0)
        charges = self._prices[usage.indices] * usage.data.astype(np.int64).astype(object)
        self._charges = np.add.reduceat(charges, usage.indptr[:-1])
        self._surplus: BigInts = graph.weights * _FINE - self._charges
        self._bound = self._prices @ graph.capacities.astype(object) + self._surplus.clip(0).sum()


class InLottery(_Priced):
    """An edge is chosen if the LP gives it any share."""

    def bound(self, edge: int) -> Threshold:
        """The price of its vertices, less what rounding them could have added."""
        return Threshold(_whole(self._charges[edge], len(self.graph.edges[edge])))

    def settle(self, edge: int, seconds_left: Clock) -> Threshold:
        """Of all optimal prices, the dearest for this edge: the LP's slope as it is forced in."""
        vertices, whole = self.graph.edges[edge], self._magnified
        after = whole.after_taking(vertices)
        prices = after.rounded_duals(Fraction(_FINE))
        charge, fall = sum(prices[v] for v in vertices), (whole.value - after.value) * _FINE
        is_straight = abs(charge - fall) <= len(vertices) + 1
        return Threshold(_whole(charge, len(vertices)), True) if is_straight else self.bound(edge)

    @cached_property
    def _magnified(self) -> LpVertex:
        graph = self.graph
        room = np.minimum(graph.capacities, graph.degrees(graph.copies) + 1)
        larger = replace(graph, capacities=room * _SLIVER, copies=graph.copies * _SLIVER)
        found = solve_lp_within(larger, math.inf)
        assert found
        return found


def _whole(charge: int, vertices: int) -> int:
    """Rounded down, but not for the sake of the prices' own rounding."""
    return int(charge + vertices) // _FINE


class InBestAllocation(_Priced):
    """The threshold is the optimum, less the most that fits beside the edge."""

    def __init__(self, graph: Hypergraph, best: Collection[int]) -> None:
        super().__init__(graph)
        self._best, self._optimum = best, graph.weight(dict.fromkeys(best, 1))
        self._askers = Counter(tuple(edge[:-1]) for edge in graph.edges)
        self._shared: dict[tuple[int, ...], tuple[Answer, Ints]] = {}

    def bound(self, edge: int) -> Threshold:
        """By the LP's prices alone."""
        rest = self._bound - self._charges[edge] - max(self._surplus[edge], 0)
        return Threshold(self._optimum - rest // _FINE)

    def settle(self, edge: int, seconds_left: Clock) -> Threshold:
        """Bids on one bundle share a search, which is enough for each whose bidder it passes by."""
        vertices = self.graph.edges[edge]
        if self._askers[bundle := tuple(vertices[:-1])] >= _SHARED:
            if bundle not in self._shared:
                rest = self._beside(bundle, None, seconds_left)
                self._shared[bundle] = rest, self._room(rest.matching, bundle)
            rest, room = self._shared[bundle]
            if rest.proved and room[vertices[-1]] and edge not in rest.matching:
                return Threshold(self._optimum - rest.weight, True)
        rest = self._beside(vertices, edge, seconds_left)
        return Threshold(self._optimum - rest.ceiling, rest.proved)

    def _beside(self, vertices: Sequence[int], edge: int | None, seconds_left: Clock) -> Answer:
        """The heaviest solution without this edge that leaves room for these vertices."""
        room, usage = self._room((), vertices), self.graph.usage
        is_open = np.logical_and.reduceat(usage.data <= room[usage.indices], usage.indptr[:-1])
        is_open &= self._weighs
        if edge is not None:
            is_open[edge] = False
        order = self._order[is_open[self._order]].tolist()
        known = fill(replace(self.graph, capacities=room), {}, order)
        weight = self.graph.weight(known)
        bound = self._prices @ room.astype(object) + self._surplus[is_open].clip(0).sum()
        if not order or bound // _FINE <= weight:
            return Answer(known, weight, weight)
        edges = [e for e in order if e in known or bound + self._surplus[e] > weight * _FINE]
        graph = Hypergraph(
            [self.graph.edges[e] for e in edges],
            self.graph.weights[edges],
            room,
            self.graph.copies[edges],
        )
        start = {place: 1 for place, e in enumerate(edges) if e in known}
        found = Optimiser(graph, Effort(seconds_left), None).best(start, lp_first=True)
        matching = {edges[place]: 1 for place in found.matching}
        return Answer(matching, found.weight, min(found.ceiling, bound // _FINE))

    def _room(self, taken: Collection[int], vertices: Sequence[int]) -> Ints:
        room = self.graph.capacities.copy()
        np.subtract.at(room, [*vertices, *(v for e in taken for v in self.graph.edges[e])], 1)
        return room

    @cached_property
    def _weighs(self) -> NDArray[np.bool_]:
        return np.asarray(self.graph.weights > 0, bool)

    @cached_property
    def _order(self) -> Ints:
        """The winners first, and then the nearest misses."""
        is_loser = ~np.isin(np.arange(len(self._surplus)), list(self._best))
        return np.lexsort((-self._surplus.astype(np.float64), is_loser))


class UnderConditions(InBestAllocation):
    """Where limits go beyond the graph. The LP's bound holds all the more."""

    def __init__(self, market: Market, best: Collection[int]) -> None:
        super().__init__(market.graph, best)
        self._market = market

    def settle(self, edge: int, seconds_left: Clock) -> Threshold:
        """One integer program for each edge."""
        if (found := best_with(self._market, edge, Effort(seconds_left))) is None:
            return NEVER
        return Threshold(self._optimum - found.ceiling + self.graph.weights[edge], found.proved)


class InGreedyOrder:
    """A loser took nothing, so the others' turns are the same without it. It had to rank above the
    first winner after which it no longer fits."""

    def __init__(self, graph: Hypergraph, winners: Collection[int], sizes: Sequence[int]) -> None:
        self.graph, self._sizes = graph, sizes
        self._takers = defaultdict[int, list[Fraction]](list)
        ranks = {edge: Fraction(graph.weights[edge] ** 2, sizes[edge]) for edge in winners}
        for edge in sorted(ranks, key=ranks.__getitem__, reverse=True):
            for vertex in graph.edges[edge]:
                self._takers[vertex].append(ranks[edge])

    def bound(self, edge: int) -> Threshold:
        """It is exact."""
        rank = Fraction(0)
        for vertex, units in Counter(self.graph.edges[edge]).items():
            spare = int(self.graph.capacities[vertex]) - units
            rank = max([rank, *self._takers[vertex][spare : spare + 1]])
        return Threshold(math.isqrt(math.floor(rank * self._sizes[edge])), True)

    def settle(self, edge: int, seconds_left: Clock) -> Threshold:
        """There is no more to it."""
        return self.bound(edge)

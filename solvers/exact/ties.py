"""Choosing among equally heavy solutions by an order of the edges, and naming the edges that tie.

The rule: going up from the unluckiest edge, each is dropped if an equally heavy solution remains.
It picks one solution, whichever the search found first and however the edges are numbered.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import numpy as np

from solvers.exact.effort import Effort
from solvers.exact.integer import Optimiser
from solvers.exact.parts import split
from solvers.lp.vertex import Vertex
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Hypergraph, Matching

_BATCH = 500
"""Independent edges are asked about together, up to so many, since a search takes time to start."""
_MOST_BY_RULE = 10_000
"""The rule takes a few searches for each tied edge of the solution. Where those edges times all
of their part are more than this, the part is searched once, in the order of luck."""
_FINE = 1000


@dataclass(frozen=True)
class Settled:
    """`tied` has each edge of the solution that an equal one lacks, and edges that could replace
    them. Unless it `is_by_rule`, the search was cut short or a tie was too large."""

    matching: Matching
    tied: Collection[int]
    is_by_rule: bool


class _UnprovedError(Exception):
    pass


def settle(
    graph: Hypergraph,
    best: Matching,
    relaxed: Vertex | None,
    luck: Callable[[int], int],
    effort: Effort,
    *,
    however_large: bool = False,
) -> Settled:
    """From one heaviest solution to the one that the rule picks. Weightless edges take no part.

    >>> star = Hypergraph.of([(0, 1), (0, 2), (0, 3)], capacities=[1] * 4, weights=[5, 5, 4])
    >>> settle(star, {0: 1}, None, lambda edge: edge, Effort(lambda: 60))
    Settled(matching={1: 1}, tied={0, 1}, is_by_rule=True)
    """
    choice = _Choice(graph, best, cache(luck), replace(effort, keeps_tree=False))
    edges = _within_reach(graph, choice.chosen, relaxed)
    try:
        for batch in choice.parts(edges, _BATCH):
            if choice.survey(batch):
                choice.decide(batch, math.inf if however_large else _MOST_BY_RULE)
    except (_UnprovedError, SolverError):
        choice.is_by_rule = False
    if choice.tied:
        choice.tied.update(_substitutes(graph, choice.chosen, edges))
    return Settled(dict.fromkeys(sorted(choice.chosen), 1), choice.tied, choice.is_by_rule)


class _Choice:
    """`chosen` is always a heaviest solution. `room` is what the edges that must stay leave."""

    def __init__(
        self, graph: Hypergraph, best: Matching, luck: Callable[[int], int], effort: Effort
    ) -> None:
        self.graph, self.luck, self.effort = graph, luck, effort
        self.chosen = {edge for edge in best if graph.weights[edge]}
        self.room: list[int] = graph.capacities.tolist()
        self.tied, self.is_by_rule = set[int](), True

    def survey(self, edges: list[int]) -> bool:
        """Whether these hold a tie. If so, the edges that every solution has are taken out."""
        sure = (own := self.chosen.intersection(edges)).copy()
        while sure and (rival := self._rival(edges, sure)) is not None:
            self.tied |= own ^ rival
            sure &= rival
        if sure == own:
            return False
        self._keep(sure)
        edges[:] = [edge for edge in edges if edge not in sure]
        return True

    def decide(self, edges: list[int], most_by_rule: float) -> None:
        """Apply the rule. The edges below the unluckiest chosen one are dropped with no search."""
        waiting = list(self.parts(edges))
        while waiting:
            part = sorted(waiting.pop(), key=self.luck)
            own = [edge for edge in part if edge in self.chosen]
            if len(own) * len(part) > most_by_rule:
                self._shuffle(part)
                continue
            last, *rest = part[part.index(own[0]) :]
            if (rival := self._rival([last, *rest], {last})) is None:
                self._keep([last])
            else:
                self._switch(own, rival)
            waiting += self.parts(rest)

    def parts(self, edges: list[int], fewest: int = 1) -> Iterator[list[int]]:
        """Those that still fit, in independent sets, where there is anything left to choose."""
        edges = [edge for edge in edges if _fits(self.graph.edges[edge], self.room)]
        is_one = len(edges) < max(2 * fewest, 8)
        for places in [range(len(edges))] if is_one else split(self._graph_of(edges), fewest):
            part = [edges[place] for place in places]
            if 0 < len(self.chosen.intersection(part)) < len(part):
                yield part

    def _rival(self, edges: list[int], avoided: set[int]) -> set[int] | None:
        """As heavy a solution among these edges that lacks some of the `avoided`, if there is one.

        Each of those weighs a little less, and all of that together is less than one step.
        """
        if self.effort.seconds_left() <= 0:
            raise _UnprovedError
        graph = self._graph_of(edges)
        weights = graph.weights // math.gcd(*graph.weights.tolist()) * (len(avoided) + 1)
        graph = replace(graph, weights=weights - np.array([e in avoided for e in edges], object))
        known = {place: 1 for place, edge in enumerate(edges) if edge in self.chosen}
        optimiser = Optimiser(graph, replace(self.effort, any_better=True), None)
        found = optimiser.best(known, lp_first=True)
        if found.weight > graph.weight(known):
            return {edges[place] for place in found.matching}
        if not found.proved:
            raise _UnprovedError
        return None

    def _shuffle(self, edges: list[int]) -> None:
        self.is_by_rule = False
        found = Optimiser(self._graph_of(edges), self.effort, None).best()
        if not found.proved:
            raise _UnprovedError
        self._switch(self.chosen.intersection(edges), {edges[n] for n in found.matching})

    def _switch(self, own: Collection[int], rival: set[int]) -> None:
        self.tied |= rival.symmetric_difference(own)
        self.chosen.difference_update(own)
        self.chosen |= rival

    def _keep(self, edges: Collection[int]) -> None:
        for edge in edges:
            for vertex in self.graph.edges[edge]:
                self.room[vertex] -= 1

    def _graph_of(self, edges: list[int]) -> Hypergraph:
        """Its vertices are numbered as these edges meet them."""
        places: dict[int, int] = {}
        own = [[places.setdefault(v, len(places)) for v in self.graph.edges[e]] for e in edges]
        room = np.array([self.room[vertex] for vertex in places], np.int64)
        return Hypergraph(own, self.graph.weights[edges], room, self.graph.copies[edges])


def _within_reach(graph: Hypergraph, best: set[int], relaxed: Vertex | None) -> list[int]:
    """The edges that a heaviest solution could hold. Any prices of the vertices bound all
    solutions, and an edge that is worth less than its vertices lowers that bound by as much."""
    is_open = graph.weights > 0
    if relaxed and best:
        prices = np.array(relaxed.rounded_duals(Fraction(_FINE)), object).clip(0)
        usage = graph.usage
        charges = prices[usage.indices] * usage.data.astype(np.int64).astype(object)
        surplus = graph.weights * _FINE - np.add.reduceat(charges, usage.indptr[:-1])
        bound = prices @ graph.capacities.astype(object) + surplus.clip(0).sum()
        is_open &= bound + surplus >= graph.weight(dict.fromkeys(best, 1)) * _FINE
    return np.flatnonzero(is_open).tolist()


def _substitutes(graph: Hypergraph, chosen: set[int], edges: list[int]) -> Iterator[int]:
    """Edges that could simply stand in for one chosen edge. The searches meet only some of them."""
    room, equals = graph.capacities.tolist(), defaultdict[tuple[int, int], list[int]](list)
    for edge in chosen:
        for vertex in graph.edges[edge]:
            room[vertex] -= 1
            equals[vertex, graph.weights[edge]].append(edge)
    for edge in set(edges) - chosen:
        needs = Counter(graph.edges[edge])
        short = {vertex: n - room[vertex] for vertex, n in needs.items() if n > room[vertex]}
        rivals = min((equals[vertex, graph.weights[edge]] for vertex in short), key=len, default=[])
        if any(all(graph.edges[r].count(v) >= n for v, n in short.items()) for r in rivals):
            yield edge


def _fits(vertices: Collection[int], room: list[int]) -> bool:
    return all(room[vertex] >= units for vertex, units in Counter(vertices).items())

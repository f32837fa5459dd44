"""The kinds of problem that registered solvers take. Everything in them is numbered from 0.

A packing is a `Hypergraph`. Apart from `Offers`, each kind has edges, and a solution takes copies
of those edges.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from scipy.sparse import csc_array

from solvers.model.hypergraph import BigInts, Floats, Hypergraph, Ints, usage_of
from solvers.model.whole_numbers import in_whole_units

_COARSEST_GRID = 4096
_LARGEST_KNAPSACK = 2**28
"""The most items of one player times parts of the target."""
_FEWEST_ITEMS = 64
"""Fewer count as this many, so that a single row of the knapsack stays small too."""


@dataclass(frozen=True, eq=False)
class Coverage:
    """Serve as many of `players` as possible with one edge each. No two edges share a vertex."""

    players: int
    player: Ints
    """Whose each edge is."""
    vertices: Sequence[frozenset[int]]

    @property
    def weights(self) -> Floats:
        """Each player served counts 1."""
        return np.ones(len(self.player))

    @cached_property
    def packing(self) -> Hypergraph:
        """The players are its first vertices."""
        edges = [
            [player, *(self.players + vertex for vertex in sorted(vertices))]
            for player, vertices in zip(self.player.tolist(), self.vertices, strict=True)
        ]
        size = max([self.players, *(edge[-1] + 1 for edge in edges)])
        side = frozenset(range(self.players))
        return Hypergraph(edges, self.weights, _ones(size), _ones(len(edges)), side)


@dataclass(frozen=True, eq=False)
class Assignment:
    """Bipartite b-matching on flat arrays: edge `e` joins `left[e]` to `right[e]`."""

    left: Ints
    right: Ints
    weights: Floats
    left_capacities: Ints
    right_capacities: Ints

    @cached_property
    def packing(self) -> Hypergraph:
        """The left side is its first vertices."""
        count, lefts = len(self.weights), len(self.left_capacities)
        capacities = np.concatenate([self.left_capacities, self.right_capacities])
        ends = np.column_stack([self.left, self.right + lefts]).ravel()
        starts = np.arange(0, 2 * count + 1, 2)
        usage = csc_array((np.ones(2 * count), ends, starts), (len(capacities), count))
        return Hypergraph(usage, self.weights, capacities, _ones(count), frozenset(range(lefts)))


@dataclass(frozen=True, eq=False)
class Sharing:
    """Restricted max-min allocation. Edge `e` says that `player[e]` wants `item[e]`.

    An item is worth its value to those who want it. The worst-off player should get the most.
    """

    players: int
    values: Floats
    player: Ints
    item: Ints

    @property
    def weights(self) -> Floats:
        """What each edge is worth to its player."""
        return self.values[self.item]

    @cached_property
    def wants(self) -> list[dict[int, int]]:
        """For each player, the edge to each item of value that they want."""
        wants: list[dict[int, int]] = [{} for _ in range(self.players)]
        for edge in np.flatnonzero(self.weights).tolist():
            wants[self.player[edge]][int(self.item[edge])] = edge
        return wants

    @cached_property
    def in_units(self) -> tuple[BigInts, float]:
        """The values as whole numbers of a unit, and that unit."""
        return in_whole_units(self.values)

    def grids(self, target: int) -> Iterator[int]:
        """Bounds count an item's value in so many parts of the target, rounded up: ever more."""
        grid, items = _COARSEST_GRID, max(_FEWEST_ITEMS, *map(len, self.wants))
        yield min(grid, target)
        while grid < target and min(grid := 4 * grid, target) * items <= _LARGEST_KNAPSACK:
            yield min(grid, target)


@dataclass(frozen=True, eq=False)
class Portions:
    """Give each player a part of one of their bundles. The smallest part should be the largest.

    Edge `e` is the vertex `vertex[e]` of the bundle `bundle[e]`. No two parts share a vertex.
    """

    players: int
    player: Ints
    """Whose each bundle is."""
    vertices: Sequence[frozenset[int]]

    @cached_property
    def bundle(self) -> Ints:
        """Each edge's bundle."""
        return np.repeat(np.arange(len(self.vertices)), [len(own) for own in self.vertices])

    @cached_property
    def vertex(self) -> Ints:
        """Each edge's vertex."""
        return np.array([v for own in self.vertices for v in sorted(own)], dtype=np.int64)

    @cached_property
    def bundles_of(self) -> list[list[int]]:
        """Each player's bundles."""
        bundles: list[list[int]] = [[] for _ in range(self.players)]
        for bundle, player in enumerate(self.player.tolist()):
            bundles[player].append(bundle)
        return bundles

    @cached_property
    def ceiling(self) -> int:
        """Nobody keeps more than their largest bundle, and not everyone more than the mean."""
        largest = (max((len(self.vertices[b]) for b in own), default=0) for own in self.bundles_of)
        return min(*largest, len(np.unique(self.vertex)) // self.players)


@dataclass(frozen=True, eq=False)
class Simultaneous:
    """Edge `e` gives `variable[e]` the value `value[e]`. A variable takes one value at most, and no
    two variables of one group take the same."""

    variable: Ints
    value: Ints
    weights: Floats
    groups_of: Sequence[frozenset[int]]
    """The groups that each variable is in."""

    @cached_property
    def groups(self) -> list[int]:
        """The groups that have a member. Their number is the paper's `k`."""
        return sorted(frozenset[int]().union(*self.groups_of))

    @cached_property
    def slots(self) -> dict[tuple[int, int], int]:
        """A vertex for each group and value that meet, numbered on from the variables."""
        pairs = zip(self.variable.tolist(), self.value.tolist(), strict=True)
        slots = sorted({(group, value) for x, value in pairs for group in self.groups_of[x]})
        return {slot: vertex for vertex, slot in enumerate(slots, len(self.groups_of))}

    @cached_property
    def packing(self) -> Hypergraph:
        """The program of the paper's section 4. The variables are its first vertices."""
        edges = [
            [x, *(self.slots[group, value] for group in sorted(self.groups_of[x]))]
            for x, value in zip(self.variable.tolist(), self.value.tolist(), strict=True)
        ]
        size, side = len(self.groups_of) + len(self.slots), frozenset(range(len(self.groups_of)))
        weights = self.weights.astype(np.float64)
        return Hypergraph(edges, weights, _ones(size), _ones(len(edges)), side)


class Result(NamedTuple):
    """One way in which an offer can turn out. It then uses one unit of each of its vertices."""

    probability: float
    weight: float
    vertices: frozenset[int]


@dataclass(frozen=True, eq=False)
class Offers:
    """Stochastic k-set packing. An offer may be made once, and only while any result would fit."""

    results: Sequence[Sequence[Result]]
    """Each offer's results. In the last one it falls through."""
    capacities: Ints

    @classmethod
    def of(
        cls,
        offers: Sequence[Sequence[Result]],
        capacities: Sequence[int],
        patience: Mapping[int, int] | None = None,
    ) -> Self:
        """An offer falls through with whatever probability its results leave.

        A vertex's patience is how many offers may involve it. Each such limit becomes one more
        vertex, which all results of those offers use.
        """
        counters = {vertex: n for n, vertex in enumerate(patience or {}, len(capacities))}
        completed = []
        for results in offers:
            asked = {counters[v] for result in results for v in result.vertices if v in counters}
            rest = Result(max(0, 1 - sum(r.probability for r in results)), 0, frozenset())
            completed.append([r._replace(vertices=r.vertices | asked) for r in (*results, rest)])
        return cls(completed, np.array([*capacities, *(patience or {}).values()], dtype=np.int64))

    @cached_property
    def supports(self) -> list[tuple[int, ...]]:
        """The vertices that each offer might use."""
        return [tuple(sorted({v for r in results for v in r.vertices})) for results in self.results]

    @cached_property
    def packing(self) -> Hypergraph:
        """LP (1) of the paper, on mean sizes and weights. It bounds every policy (Lemma 1)."""
        means = [sum(r.probability * r.weight for r in results) for results in self.results]
        usage = usage_of(self.supports, len(self.capacities))
        usage.data[:] = [
            # A vertex that only an impossible result uses still has to have room.
            min(max(sum(r.probability for r in results if vertex in r.vertices), 1e-300), 1)
            for results, support in zip(self.results, self.supports, strict=True)
            for vertex in support
        ]
        return Hypergraph(usage, np.array(means, np.float64), self.capacities, _ones(len(means)))


Packable: TypeAlias = Hypergraph | Coverage | Assignment | Simultaneous
AnyProblem: TypeAlias = Packable | Sharing | Portions | Offers


def _ones(count: int) -> Ints:
    return np.ones(count, dtype=np.int64)

"""The problem that the solvers share: weighted hypergraph b-matching."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
BigInts = NDArray[np.object_]
"""An array of Python integers, which neither overflow nor round."""

Matching = Mapping[int, int]
"""An integral solution: how many copies it takes of each edge that it takes at all."""


@dataclass(frozen=True, eq=False)
class Hypergraph:
    """Maximise `weights · x` subject to `incidence @ x ≤ capacities`, `0 ≤ x ≤ edge_capacities`.

    `side` marks vertices of which every edge holds exactly one. A hypergraph that has such a
    side is bipartite, and packs at a better ratio.

    >>> triangle = Hypergraph.of([(0, 1), (1, 2), (0, 2)], capacities=[1, 1, 1])
    >>> triangle.rank, triangle.packing_ratio
    (2, Fraction(3, 2))
    """

    edges: Sequence[Sequence[int]]
    """Each edge's vertices, in order. One that is repeated is used that many times."""
    weights: BigInts
    capacities: Ints
    edge_capacities: Ints
    side: frozenset[int] | None = None

    @classmethod
    def of(
        cls,
        edges: Sequence[Sequence[int]],
        *,
        capacities: Sequence[int],
        weights: Sequence[int] | None = None,
        edge_capacities: Sequence[int] | None = None,
        side: Iterable[int] | None = None,
    ) -> Self:
        """Check and build a hypergraph on the vertices `0 … len(capacities) − 1`."""
        ones = [1] * len(edges)
        weights = ones if weights is None else weights
        edge_capacities = ones if edge_capacities is None else edge_capacities
        marked = None if side is None else frozenset(side)
        if not len(edges) == len(weights) == len(edge_capacities):
            raise ValueError("every edge needs one weight and one capacity")
        if any(n < 0 or n != int(n) for n in chain(weights, capacities, edge_capacities)):
            raise ValueError("weights and capacities must be whole numbers, 0 or more")
        for index, edge in enumerate(edges):
            if not edge:
                raise ValueError(f"edge {index} is empty")
            if min(edge) < 0 or max(edge) >= len(capacities):
                raise ValueError(f"edge {index} holds a vertex that has no capacity")
            if marked is not None and sum(v in marked for v in edge) != 1:
                raise ValueError(f"edge {index} must hold exactly one vertex of the side")
        return cls(
            [sorted(edge) for edge in edges],
            np.array([int(weight) for weight in weights], dtype=object),
            np.array(capacities, dtype=np.int64),
            np.array(edge_capacities, dtype=np.int64),
            marked,
        )

    @cached_property
    def incidence(self) -> "csc_array[np.float64]":
        """The units that each edge, a column, uses of each vertex."""
        starts = np.cumsum([0, *map(len, self.edges)], dtype=np.int32)
        vertices = np.fromiter(chain.from_iterable(self.edges), dtype=np.int32)
        shape = len(self.capacities), len(self.edges)
        matrix = csc_array((np.ones(len(vertices)), vertices, starts), shape)
        matrix.sum_duplicates()
        return matrix

    @property
    def rank(self) -> int:
        """The paper's `k`: the most vertices in one edge."""
        return max(map(len, self.edges), default=1)

    @property
    def packing_ratio(self) -> Fraction:
        """The paper's `ρ`: `k − 1` when bipartite (Theorem 2), else `k − 1 + 1/k` (Theorem 1)."""
        k = self.rank
        return k - 1 + Fraction(1, k) if self.side is None else Fraction(max(k - 1, 1))

    def edge(self, index: int) -> list[int]:
        """The vertices of one edge, in a list of the caller's own."""
        return list(self.edges[index])

    def weight(self, matching: Matching) -> int:
        """The exact weight of an integral solution."""
        return sum(self.weights[edge] * copies for edge, copies in matching.items())

    def degrees(self, copies: Ints) -> Ints:
        """`incidence @ copies`, in integers."""
        return np.asarray(self.incidence.astype(np.int64) @ copies, dtype=np.int64)

    def without(self, *vertices: int) -> Self:
        """The same problem with some vertices closed, so that none of their edges can be taken."""
        capacities = self.capacities.copy()
        capacities[list(vertices)] = 0
        return replace(self, capacities=capacities)

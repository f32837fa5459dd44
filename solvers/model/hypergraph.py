"""The problem that the solvers share: weighted hypergraph b-matching."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
BigInts = NDArray[np.object_]
"""An array of Python integers, which neither overflow nor round."""

Edges = Sequence[Sequence[int]]
"""Each edge's vertices, in order. One that is repeated is used that many times."""
Matching = Mapping[int, int]
"""An integral solution: how many copies it takes of each edge that it takes at all."""


@dataclass(frozen=True, eq=False)
class Hypergraph:
    """Maximise `weights · x` subject to `usage @ x ≤ capacities`, `0 ≤ x ≤ copies`.

    Every packing problem is stated this way: an auction's, and those of the registered solvers.
    `side` marks vertices of which every edge holds exactly one. A hypergraph that has such a
    side is bipartite, and packs at a better ratio. An edge holds at most one of the `colours`.

    >>> triangle = Hypergraph.of([(0, 1), (1, 2), (0, 2)], capacities=[1, 1, 1])
    >>> triangle.rank, triangle.packing_ratio
    (2, Fraction(3, 2))
    """

    incidence: "Edges | csc_array[np.float64]"
    """Its `edges` or its `usage`. The other is made when it is first needed: a matrix is too slow
    to build for a tiny market, and lists for millions of edges."""
    weights: NDArray[Any]
    """`BigInts` where the optimum must be exact, as for money; `Floats` for a registered solver."""
    capacities: Ints
    copies: Ints
    side: frozenset[int] | None = None
    colours: frozenset[int] = frozenset()

    @classmethod
    def of(
        cls,
        edges: Edges,
        *,
        capacities: Sequence[int],
        weights: Sequence[int] | None = None,
        copies: Sequence[int] | None = None,
        side: Iterable[int] | None = None,
    ) -> Self:
        """Check and build one with whole weights, on the vertices `0 … len(capacities) − 1`."""
        ones = [1] * len(edges)
        weights = ones if weights is None else weights
        copies = ones if copies is None else copies
        marked = None if side is None else frozenset(side)
        if not len(edges) == len(weights) == len(copies):
            raise ValueError("every edge needs one weight and one capacity")
        if any(n < 0 or n != int(n) for n in chain(weights, capacities, copies)):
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
            np.array(copies, dtype=np.int64),
            marked,
        )

    @cached_property
    def usage(self) -> "csc_array[np.float64]":
        """The units that each edge, a column, uses of each vertex."""
        if isinstance(self.incidence, csc_array):
            return self.incidence
        return usage_of(self.incidence, len(self.capacities))

    @cached_property
    def edges(self) -> Edges:
        """Each edge's vertices, once for each unit that it uses."""
        if isinstance(self.incidence, csc_array):
            return [[v for v, units in column for _ in range(units)] for column in self.columns]
        return self.incidence

    @cached_property
    def columns(self) -> list[list[tuple[int, int]]]:
        """Each edge's vertices, with the whole units that it uses of each."""
        pairs = list(zip(self.usage.indices.tolist(), map(int, self.usage.data), strict=True))
        starts = self.usage.indptr.tolist()
        return [pairs[starts[edge] : starts[edge + 1]] for edge in range(len(self.weights))]

    @cached_property
    def most_copies(self) -> Ints:
        """The copies of each edge that would fit alone. This is the no-clipping assumption."""
        fitting = self.capacities[self.usage.indices] // np.ceil(self.usage.data).astype(np.int64)
        most = self.copies.copy()
        np.minimum.at(most, np.repeat(np.arange(len(most)), np.diff(self.usage.indptr)), fitting)
        return most

    @property
    def has_demands(self) -> bool:
        """Whether any edge uses more than one unit of a vertex."""
        return bool((self.usage.data > 1).any())

    @property
    def packing(self) -> Self:
        """The problem as a packing. The other kinds have this too, with the same edges."""
        return self

    @property
    def rank(self) -> int:
        """The papers' `k`: the most vertices in one edge."""
        return int(np.diff(self.usage.indptr).max(initial=1))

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
        """`usage @ copies`, in integers."""
        return np.asarray(self.usage.astype(np.int64) @ copies, dtype=np.int64)

    def without(self, *vertices: int) -> Self:
        """The same problem with some vertices closed, so that none of their edges can be taken."""
        capacities = self.capacities.copy()
        capacities[list(vertices)] = 0
        return replace(self, capacities=capacities)


def usage_of(edges: Edges, vertices: int) -> "csc_array[np.float64]":
    """A column for each edge, and a row for each of so many vertices."""
    starts = np.cumsum([0, *map(len, edges)], dtype=np.int32)
    rows = np.fromiter(chain.from_iterable(edges), dtype=np.int32)
    matrix = csc_array((np.ones(len(rows)), rows, starts), (vertices, len(edges)))
    matrix.sum_duplicates()
    return matrix

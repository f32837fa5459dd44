"""A hypergraph as the search holds it: in machine integers, with its cuts, and no idle rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from solvers.exact.cuts import Cut, violated
from solvers.exact.node import LARGEST, Problem
from solvers.model.hypergraph import Floats, Hypergraph, Ints

Groups = Sequence[Sequence[int]]
"""For each question, the vertices that are closed. No edge holds those of two questions."""

_FINEST = 1000
_MOST_CUTS = 200
"""In one round."""


@dataclass(frozen=True, eq=False)
class Packing:
    """Its rows are the graph's vertices and then the cuts. The LP has only those in `rows`.

    Its weights count in `step`s: their greatest common divisor, as nothing can be better by less.
    Weights too long for machine integers are rounded up to a coarser step instead, so that bounds
    still hold, and a solution's weight is then too great by less than `slop` steps.
    """

    graph: Hypergraph
    weights: Ints
    step: int
    slop: int
    scale: int
    usage: "sparse.csr_array[np.int64]"
    capacities: Ints
    rows: Ints
    cuts: tuple[Cut, ...] = ()

    @classmethod
    def of(cls, graph: Hypergraph) -> Self:
        """For whole weights, and one copy of each edge."""
        step, slop, total = math.gcd(*graph.weights.tolist()) or 1, 0, sum(graph.weights.tolist())
        if total // step >= LARGEST // 2:
            step, slop = 10 ** len(str(total * 4 // LARGEST)), len(graph.weights) + 1
        weights = (-(-graph.weights // step)).astype(np.int64) * (graph.most_copies > 0)
        scale = 1 if slop else _FINEST
        while int(weights.sum()) * scale >= LARGEST // 2:
            scale //= 10
        usage = graph.usage.astype(np.int64).tocsr()
        rows = np.flatnonzero(usage @ np.sign(weights) > graph.capacities)
        return cls(graph, weights, step, slop, scale, usage, graph.capacities, rows)

    def problem(self, groups: Groups) -> Problem:
        """The arrays for asking these questions."""
        row_group, whole = np.full(len(self.capacities), len(groups)), self.graph.usage
        for question, vertices in enumerate(groups):
            row_group[list(vertices)] = question
        usage, capacities = self.usage[self.rows].tocsc(), self.capacities[self.rows]
        edges = np.repeat(np.arange(len(self.weights)), np.diff(usage.indptr))
        upper = np.ones(len(self.weights))
        upper[edges[usage.data == capacities[usage.indices]]] = 2
        return Problem(
            starts=usage.indptr.astype(np.uint32),
            rows=usage.indices.astype(np.uint32),
            units=usage.data,
            weights=self.weights,
            capacities=capacities,
            upper=upper,
            group=np.minimum.reduceat(row_group[whole.indices], whole.indptr[:-1]),
            row_group=row_group[self.rows],
            scale=self.scale,
            slop=self.slop,
        )

    def cutting_off(self, x: Floats) -> Self:
        """With more cuts, if any are found that these shares break."""
        found = violated(self.usage[self.rows], self.capacities[self.rows], x, _MOST_CUTS)
        cuts = [Cut(tuple(self.rows[list(cut.rows)].tolist()), cut.edges) for cut in found]
        if not cuts:
            return self
        units, capacities = zip(
            *(cut.row(self.usage, self.capacities) for cut in cuts), strict=True
        )
        return replace(
            self,
            usage=sparse.vstack([self.usage, sparse.csr_array(np.array(units))], format="csr"),
            capacities=np.append(self.capacities, capacities),
            rows=np.append(self.rows, len(self.capacities) + np.arange(len(cuts))),
            cuts=(*self.cuts, *cuts),
        )

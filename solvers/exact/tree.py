"""A search's tree as a proof, which `docs/record.md` explains."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from solvers.exact import walk
from solvers.exact.cuts import Cut
from solvers.exact.packing import Groups, Packing
from solvers.model.hypergraph import Ints

MOST_PRICES = 10_000_000
"""A tree that holds more is not kept."""


@dataclass(frozen=True, eq=False)
class Tree:
    """Node 0 is the root. A node's `split` is an edge, or −1 − q for question q. Its first child
    takes that edge, or asks that question alone. A child of 0 is one that was not bounded."""

    groups: Groups
    step: int
    scale: int
    cuts: tuple[Cut, ...]
    """Their rows are numbered on from the vertices."""
    rows: Ints
    prices: Ints
    """By node and then by the `rows`, in `step`s over `scale`."""
    splits: Ints
    children: Ints
    edges: Ints | None = None
    """Those that it is about, if not all."""

    def within(self, edges: Ints) -> Self:
        """For a graph in which its own edges have these numbers."""
        cuts = tuple(Cut(cut.rows, tuple(edges[list(cut.edges)].tolist())) for cut in self.cuts)
        splits = np.where(self.splits < 0, self.splits, edges[self.splits.clip(0)])
        return replace(self, cuts=cuts, splits=splits, edges=edges)


@dataclass
class Log:
    """The stretches' logs, as they come in."""

    is_kept: bool
    _numbers: list[Ints] = field(default_factory=list)
    _entries: list[Ints] = field(default_factory=list)
    _prices: list[Ints] = field(default_factory=list)
    _size: int = 0

    def add(self, first: int, entries: Ints, prices: Ints | None) -> None:
        """Those of one stretch, which numbered its nodes from `first`."""
        if self.is_kept and prices is not None:
            self._numbers.append(first + np.arange(len(entries)))
            self._entries.append(entries)
            self._prices.append(prices)
            self._size += prices.size + entries.size
        if self._size > MOST_PRICES:
            self.is_kept, self._numbers, self._entries, self._prices = False, [], [], []

    def tree(self, packing: Packing, groups: Groups) -> Tree | None:
        """With only the rows that have a price somewhere, and the cuts that those rest on."""
        if not self.is_kept or not self._size:
            return None
        entries, prices = np.concatenate(self._entries), np.concatenate(self._prices)
        parents = np.searchsorted(np.concatenate(self._numbers), entries[1:, walk.PARENT])
        children = np.zeros((len(entries), 2), np.int64)
        children[parents, entries[1:, walk.SIDE]] = np.arange(1, len(entries))
        splits = np.where(entries[:, walk.SPLIT] == walk.NO_SPLIT, -1, entries[:, walk.SPLIT])
        is_priced, vertices = prices.any(axis=0), len(packing.graph.capacities)
        is_needed = np.arange(len(packing.capacities)) < vertices
        is_needed[packing.rows[is_priced]] = True
        for row in reversed(range(vertices, len(is_needed))):
            is_needed[list(packing.cuts[row - vertices].rows)] |= is_needed[row]
        numbers = np.cumsum(is_needed) - 1
        cuts = tuple(
            Cut(tuple(numbers[list(cut.rows)].tolist()), cut.edges)
            for cut, is_used in zip(packing.cuts, is_needed[vertices:], strict=True)
            if is_used
        )
        rows, prices = numbers[packing.rows[is_priced]], prices[:, is_priced]
        return Tree(groups, packing.step, packing.scale, cuts, rows, prices, splits, children)

"""Better solutions near a good one: keep most of its edges, and search the rest exactly.

A tree that cannot be finished seldom finds its own best leaves. This decides what an auction is
worth when its time limit comes.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from solvers.exact.packing import Packing
from solvers.model.hypergraph import Ints, Matching

_PROMISING = 8
"""So many edges for each one in the solution count as promising: those of greatest surplus."""


class Neighbourhoods:
    """Its choices look random, and are the same in every run."""

    def __init__(self, packing: Packing, surplus: Ints, taken: int) -> None:
        self._edges, self._rng = packing.graph.edges, np.random.default_rng(0)
        self._promising: dict[int, list[int]] = {}
        self.size = 12.0
        for edge in np.argsort(-surplus, kind="stable")[: _PROMISING * taken].tolist():
            for vertex in set(self._edges[edge]):
                self._promising.setdefault(vertex, []).append(edge)

    def kept(self, matching: Matching, start: Sequence[int]) -> list[int]:
        """The edges to keep. The others stand in the way of promising edges, near one another and
        near those at the `start`."""
        holders: dict[int, list[int]] = {}
        for edge in matching:
            for vertex in self._edges[edge]:
                holders.setdefault(vertex, []).append(edge)
        draws, edges, freed = self._draws(), list(matching), list(start)
        for attempt in range(10 * round(self.size) * bool(edges)):
            if len(freed) >= self.size:
                break
            near = _one_of(freed if freed and (attempt + 1) % 25 else edges, draws)
            rivals = self._promising.get(_one_of(self._edges[near], draws), [near])
            in_the_way = [holders.get(v, [near]) for v in self._edges[_one_of(rivals, draws)]]
            freed += sorted({near, *(_one_of(held, draws) for held in in_the_way)} - set(freed))
        return sorted(set(edges) - set(freed))

    def adapt(self, was_finished: bool) -> None:
        """Aim at those that can just be searched through."""
        self.size = min(max(self.size * (1.04 if was_finished else 0.9), 4), len(self._edges))

    def _draws(self) -> Iterator[float]:
        while True:
            yield from self._rng.random(256).tolist()


def _one_of(items: Sequence[int], draws: Iterator[float]) -> int:
    return items[int(next(draws) * len(items))]

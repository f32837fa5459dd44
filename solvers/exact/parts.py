"""Edges that share no scarce vertex are searched apart: one tree would be the product of theirs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solvers.exact.effort import Answer, Effort, Standing
from solvers.exact.packing import Groups
from solvers.exact.search import Search
from solvers.exact.tree import Tree
from solvers.model.hypergraph import Hypergraph, Ints

_FEWEST_EDGES = 60
"""Smaller parts are put together, since a search takes milliseconds to set up."""
_Closed = tuple[int, ...]


class Parts:
    """A search for each part of a graph. An answer is the sum of theirs."""

    def __init__(self, graph: Hypergraph) -> None:
        self._parts = [_Part(graph, edges) for edges in split(graph, _FEWEST_EDGES)]

    def answer(
        self, groups: Groups, known: Sequence[Answer], effort: Effort
    ) -> tuple[list[Answer], list[Tree]]:
        """Improve on what is `known` for each question, until it is proved or the time is up.

        A part may take half of the time that is left, and gets more if the others leave any.
        """
        for part in self._parts:
            part.ask(groups, known)
        trees: list[Tree] = []
        while effort.seconds_left() > 0 and (waiting := [p for p in self._parts if p.waiting]):
            for part in waiting:
                kept = min(effort.seconds_left(), 1e9) / 2 * (part is not waiting[-1])
                trees += part.search(self._effort_of(part, effort, kept, known[0].ceiling))
            if effort.any_better and self._total(0, 0).weight > known[0].weight:
                break
        return [self._total(n, answer.ceiling) for n, answer in enumerate(known)], trees

    def _total(self, question: int, ceiling: int) -> Answer:
        answers = [(part.edges, part.best[part.asked[question]]) for part in self._parts]
        matching = {e: 1 for edges, own in answers for e in edges[list(own.matching)].tolist()}
        ceiling = min(ceiling, sum(own.ceiling for _, own in answers))
        return Answer(matching, sum(own.weight for _, own in answers), ceiling)

    def _effort_of(self, part: "_Part", effort: Effort, kept: float, ceiling: int) -> Effort:
        others = [other for other in self._parts if other is not part]
        firsts = [other.best[other.asked[0]] for other in others]
        weight, most = sum(first.weight for first in firsts), sum(first.ceiling for first in firsts)
        answered = max(len(part.asked) - sum(len(other.waiting) for other in self._parts), 0)

        def tell(own: Standing) -> None:
            sums = own.weight + weight, min(own.ceiling + most, ceiling)
            effort.tell(
                Standing(*sums, min(answered + own.answered, len(part.asked)), own.is_compiling)
            )

        return replace(effort, seconds_left=lambda: effort.seconds_left() - kept, tell=tell)


class _Part:
    """Its own graph has the same vertices, and some of the edges."""

    def __init__(self, whole: Hypergraph, edges: Ints) -> None:
        self.edges, self._is_whole = edges, len(edges) == len(whole.weights)
        self._places = {edge: place for place, edge in enumerate(edges.tolist())}
        own = [whole.edges[edge] for edge in self._places]
        self.graph = Hypergraph(own, whole.weights[edges], whole.capacities, whole.copies[edges])
        self.graph = whole if self._is_whole else self.graph
        self._search = Search(self.graph)
        self.best: dict[_Closed, Answer] = {}
        self.asked: list[_Closed] = []
        self._searched: set[_Closed] = set()

    @property
    def waiting(self) -> list[_Closed]:
        """The questions that no search has answered."""
        return [closed for closed in dict.fromkeys(self.asked) if closed not in self._searched]

    def ask(self, groups: Groups, known: Sequence[Answer]) -> None:
        """A group with no edge here, or none in the part's best solution, changes nothing here."""
        best = self.best[()].matching if () in self._searched else range(len(self.edges))
        used = {vertex for edge in best for vertex in self.graph.edges[edge]}
        self.asked = [() if used.isdisjoint(group) else tuple(group) for group in groups]
        nothing = Answer({}, 0, sum(self.graph.weights.tolist()))
        for closed, answer in zip(self.asked, known, strict=True):
            own = {self._places[edge]: 1 for edge in answer.matching if edge in self._places}
            self.best[closed] = self.best.get(closed, nothing).or_better(own, self.graph)

    def search(self, effort: Effort) -> list[Tree]:
        """Returns the tree, if one is kept, by the numbers of the whole graph."""
        asked = self.waiting
        answers, tree = self._search.answer(asked, [self.best[c] for c in asked], effort)
        self.best |= zip(asked, answers, strict=True)
        self._searched |= {closed for closed in asked if self.best[closed].proved}
        return [tree if self._is_whole else tree.within(self.edges)] if tree else []


def split(graph: Hypergraph, fewest: int) -> list[Ints]:
    """Each part's edges, smallest first. Parts are put together until they have the `fewest`."""
    if len(graph.weights) < 2 * fewest:
        return [np.arange(len(graph.weights))]
    scarce = graph.usage.tocsr()[graph.usage.sum(axis=1) > graph.capacities]
    width, (rows, edges) = len(graph.weights), scarce.nonzero()
    size = width + scarce.shape[0]
    joined = sparse.coo_array((np.ones(len(rows)), (edges, width + rows)), (size, size))
    labels = connected_components(joined, directed=False)[1][:width]
    sizes, parts, filled = np.bincount(labels), np.zeros(labels.max() + 1, np.int64), [0]
    for label in np.argsort(sizes, kind="stable").tolist():
        if filled[-1] >= fewest:
            filled.append(0)
        parts[label], filled[-1] = len(filled) - 1, filled[-1] + sizes[label]
    return np.split(np.argsort(parts[labels], kind="stable"), np.cumsum(filled[:-1], dtype=int))

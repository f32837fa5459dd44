"""The best integral solution, and the best without each of some groups, by whichever way suits."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from solvers.exact.branch_and_cut import TRUSTED, heaviest
from solvers.exact.effort import Answer, Effort, Standing
from solvers.exact.exhaustive import exhaust
from solvers.exact.parts import Parts
from solvers.exact.rounds import is_compiled
from solvers.lp.relaxation import solve_lp_within
from solvers.lp.vertex import Vertex
from solvers.model.errors import SolverError
from solvers.model.filling import fill
from solvers.model.hypergraph import Hypergraph, Matching

if TYPE_CHECKING:
    from solvers.exact.packing import Groups
    from solvers.exact.tree import Tree

_LP_ERROR = Fraction(1, 100)
_TINY = 14
"""Up to so many edges, trying all solutions is quicker than an LP on HiGHS."""
_WITH_OWN_LP = 8, 150
"""With the caller's own quick LP: the same; and up to where trying them within its bounds is
quicker than a tree."""
_DENSE, _MOST_DENSE = 1_000, 12_000
"""The tree's simplex is dense in the rows that have a price. With more of them than the first it is
slower than HiGHS, and with more than the second it takes gigabytes."""
_GRACE = 0.4
"""Seconds past the limit, for the first steps: without them there would be nothing to show."""


class Optimiser:
    """For one graph. If the effort asks for them, `trees` prove what the LP's bounds do not."""

    def __init__(
        self, graph: Hypergraph, effort: Effort, solve_small: Callable[[Hypergraph], Vertex] | None
    ) -> None:
        self.graph, self.effort, self._solve_small = graph, effort, solve_small
        self.trees: list[Tree] = []
        self._tiny, most = _WITH_OWN_LP if solve_small else (_TINY, _TINY)
        self._is_small = self._can_try_all = len(graph.edges) <= most

    @cached_property
    def relaxed(self) -> Vertex | None:
        """The LP's optimum, unless the time ran out first."""
        if self._is_small and self._solve_small:
            return self._solve_small(self.graph)
        left = self.effort.seconds_left()
        if self.effort.any_better and left < 0:  # One of a series, which share their grace.
            return solve_lp_within(self.graph, left + _GRACE) if left > -_GRACE else None
        return solve_lp_within(self.graph, max(left, _GRACE))

    def best(self, known: Matching | None = None, *, lp_first: bool = False) -> Answer:
        """The heaviest solution, or the best found in the time. It is never worse than `known`,
        from which a search starts at once unless the LP is to be tried first."""
        if known is None or lp_first or self._is_small or self._is_large:
            answer, is_shown = self._quickly(self.graph, lambda: self.relaxed, known or {})
        else:
            answer, is_shown = _unbounded(self.graph, known), False
        return self._settled([()], [answer], [is_shown])[0]

    def without(
        self, groups: "Groups", known: Sequence[Answer], note: Callable[[int, Vertex], None]
    ) -> list[Answer]:
        """The same for each group of vertices closed. Any LP that is solved is handed to `note`."""
        answers, shown, effort = list(known), [False] * len(groups), self.effort
        for n, closed in enumerate(groups):
            if not (n and self._is_small):
                effort.tell(Standing(known[0].weight, known[0].ceiling, n * self._is_large))
            if (seconds := effort.seconds_left()) < -_GRACE and not self._is_small:
                break
            if self.relaxed and (self._is_small or (self._is_large and seconds > 0)):
                relax = cache(partial(self.relaxed.without, *closed))
                graph = self.graph.without(*closed)
                answers[n], shown[n] = self._quickly(graph, relax, known[n].matching)
                if effort.keeps_tree:
                    note(n, relax())
            else:
                answers[n] = known[n].or_better(self._filled(known[n].matching, closed), self.graph)
        return self._settled(groups, answers, shown)

    @cached_property
    def _is_large(self) -> bool:
        size = min(len(self.graph.capacities), len(self.graph.edges))
        if size <= _DENSE:
            return False
        if not self.relaxed:
            return True
        if self.relaxed.value < TRUSTED * math.gcd(*self.graph.weights.tolist()):
            return int(np.count_nonzero(self.relaxed.duals > 1e-6)) > _DENSE
        return size > _MOST_DENSE

    @cached_property
    def _parts(self) -> Parts:
        return Parts(self.graph)

    def _quickly(
        self, graph: Hypergraph, relax: Callable[[], Vertex | None], known: Matching
    ) -> tuple[Answer, bool]:
        """By rounding the LP, or by trying everything; and whether that needs no more proof."""
        has_time, keeps_tree = self.effort.seconds_left() > 0, self.effort.keeps_tree
        is_tiny = len(graph.edges) <= self._tiny and has_time
        if is_tiny and (tried := exhaust(graph, known)) is not None:
            weight = graph.weight(tried)
            return Answer(tried, weight, weight), not keeps_tree or _ceiling(relax()) <= weight
        relaxed, weights = relax(), graph.weights.astype(np.float64)
        order = np.lexsort((-weights, -relaxed.x.round(9)) if relaxed else [-weights])
        order = order[graph.weights[order] != 0].tolist()
        best = _unbounded(graph, fill(graph, {}, order))
        best = replace(best, ceiling=min(best.ceiling, _ceiling(relaxed)))
        if best.proved:
            return best, True
        if self._can_try_all and has_time and relaxed:
            tried = exhaust(graph, best.matching, relaxed.duals)
            self._can_try_all = tried is not None
            if tried is not None:
                weight = graph.weight(tried)
                return Answer(tried, weight, weight), not keeps_tree or best.ceiling <= weight
        best = best.or_better(fill(graph, known, order), graph) if known else best
        return best, best.proved

    def _filled(self, matching: Matching, closed: Sequence[int]) -> Matching:
        """With the heaviest edges that fit into the room that it leaves."""
        usage, taken = self.graph.usage, np.zeros(len(self.graph.edges))
        taken[list(matching)] = 1
        room = self.graph.capacities - usage @ taken
        room[list(closed)] = 0
        fits = np.logical_and.reduceat(usage.data <= room[usage.indices], usage.indptr[:-1])
        order = sorted(np.flatnonzero(fits).tolist(), key=self.graph.weights.__getitem__)
        return fill(self.graph, matching, reversed(order))

    def _settled(self, groups: "Groups", answers: list[Answer], shown: list[bool]) -> list[Answer]:
        asked = [n for n, is_shown in enumerate(shown) if not is_shown]
        if not asked or self.effort.seconds_left() <= 0:
            return answers
        if self._is_large:
            for n in asked:
                answers[n] = self._on_highs(groups[n], answers[n], sum(a.proved for a in answers))
            return answers
        if self.effort.is_urgent and not is_compiled():
            for n in asked:
                answers[n] = heaviest(self.graph.without(*groups[n]), answers[n], self.effort)
            if all(answer.proved for answer in answers):
                return answers
        found, trees = self._parts.answer(
            [groups[n] for n in asked], [answers[n] for n in asked], self.effort
        )
        for n, answer in zip(asked, found, strict=True):
            answers[n] = answers[n] if answers[n].proved else answer
        self.trees += trees
        return answers

    def _on_highs(self, closed: Sequence[int], known: Answer, answered: int) -> Answer:
        if self.effort.seconds_left() <= 0:
            return known
        if known.weight >= TRUSTED * math.gcd(*self.graph.weights.tolist()):
            raise SolverError(
                f"with over {_MOST_DENSE:,} lots and bidders, a total of more than 11 digits "
                "cannot be proved to the last one. Round the amounts"
            )
        tell = self.effort.tell
        effort = replace(self.effort, tell=lambda told: tell(replace(told, answered=answered)))
        return heaviest(self.graph.without(*closed), known, effort)


def _unbounded(graph: Hypergraph, matching: Matching) -> Answer:
    return Answer(matching, graph.weight(matching), sum(graph.weights.tolist()))


def _ceiling(relaxed: Vertex | None) -> int:
    return math.floor(relaxed.value + _LP_ERROR) if relaxed else 10**60

"""Branch and bound for the heaviest solutions, each without one group of edges, in one tree.

Branching settles most auctions fastest. Where it is slow, cuts and neighbourhoods are tried, and
where it stalls, HiGHS. The work done decides each, never the clock, so the result is the same.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import cycle, islice

import numpy as np

from solvers.exact.branch_and_cut import heaviest
from solvers.exact.effort import Answer, Effort
from solvers.exact.neighbourhoods import Neighbourhoods
from solvers.exact.packing import Groups, Packing
from solvers.exact.rounds import Learnt, Rounds, TimeIsUpError
from solvers.exact.tree import Tree
from solvers.model.hypergraph import Hypergraph, Ints

_FIRST_LOOK = 6_000_000
"""After this much work, and each time that it has grown fourfold, the search takes stock."""
_SOON = 10_000_000
"""Where any better solution will do, the search still does this much, to find a strong one."""
_LONG = 300_000_000
"""A search that lasts beyond this also looks for better solutions near its best."""
_STALLED = 0.9, 0.6
"""It has stalled if nodes pile up and the widest margin kept this share since the last look. The
second is for a long search for one optimum, which costs HiGHS only one run."""
_ROOTS_BEFORE_HIGHS, _HIGHS_STEPS = 10, 40
"""HiGHS's first steps cost about as much as so many root LPs. It gets more for each further one."""
_NEAR_WORK, _NEAR_TRIES = 4_000_000, 6


class Search:
    """What one tree has learnt about a graph serves the next."""

    def __init__(self, graph: Hypergraph) -> None:
        self.learnt, self._highs_won = Learnt.of(Packing.of(graph)), False
        self._near: Neighbourhoods | None = None

    def answer(
        self, groups: Groups, known: Sequence[Answer], effort: Effort
    ) -> tuple[list[Answer], Tree | None]:
        """Improve on what is `known` for each question, until it is proved or the time is up."""
        rounds = Rounds(self.learnt, groups, known, effort)
        with suppress(TimeIsUpError):
            self._search(rounds)
        return rounds.answers(), rounds.log.tree(rounds.packing, groups)

    def _search(self, rounds: Rounds) -> None:
        learnt, due, margin, nodes = self.learnt, _FIRST_LOOK, np.inf, 0
        known = rounds.best[0].weight if rounds.effort.any_better else math.inf
        _, learnt.root, root = rounds.probe(learnt.packing, learnt.root)
        learnt.root_work, is_single = learnt.root_work or learnt.work, not any(rounds.groups)
        rounds.restart()
        if learnt.work > _LONG:
            self._look_near(rounds, root.surplus)
        while rounds.frontier:
            rounds.one_more()
            if rounds.best[0].weight > known and rounds.work > _SOON + learnt.root_work:
                return
            if not rounds.frontier or rounds.work <= due:
                continue
            if is_single and due == _FIRST_LOOK:
                self._cut(rounds)
            is_long, is_piling_up = rounds.work > _LONG, len(rounds.frontier) > 3 * nodes
            if is_long or (is_single and is_piling_up and nodes > 300):
                self._look_near(rounds, root.surplus)
            roots, share = rounds.work // learnt.root_work, _STALLED[is_long and is_single]
            is_stalled = is_piling_up and rounds.frontier.margin > share * margin
            if self._highs_won or (is_stalled and roots >= _ROOTS_BEFORE_HIGHS):
                self._ask_highs(rounds, _HIGHS_STEPS * (100 if self._highs_won else 1) + roots)
            due, margin, nodes = 4 * rounds.work, rounds.frontier.margin, len(rounds.frontier)

    def _look_near(self, rounds: Rounds, surplus: Ints) -> None:
        """For each open question in turn, until a share of all the work has brought nothing."""
        size = len(rounds.best[0].matching)
        near = self._near = self._near or Neighbourhoods(rounds.packing, surplus, size)
        asked = np.flatnonzero(rounds.frontier.waiting).tolist()
        turns, last = cycle(asked), rounds.work
        patience = max(rounds.work // (3 if len(asked) == 1 else 12), len(asked) * _NEAR_WORK // 4)
        while asked and rounds.work < last + patience:
            before = list(rounds.best)
            choices = [
                (question, near.kept(before[question].matching, rounds.edges_of(question)))
                for question in islice(turns, _NEAR_TRIES)
            ]
            for was_finished in rounds.try_keeping(choices, _NEAR_WORK):
                near.adapt(was_finished)
            if any(now.weight > then.weight for now, then in zip(rounds.best, before, strict=True)):
                last = rounds.work

    def _cut(self, rounds: Rounds) -> None:
        """Cut the root for as long as that helps, and start again if it helped enough."""
        packing, width = rounds.packing, len(rounds.packing.weights)
        margin, basis, lp = rounds.probe(packing, self.learnt.root)
        margins = [margin]
        while margin >= 0 and (cut := packing.cutting_off(lp.x)) is not packing:
            margin, basis, lp = rounds.probe(cut, basis)
            is_kept = (basis[width:] > 0) | (cut.rows < len(cut.graph.capacities))
            packing = replace(cut, rows=cut.rows[is_kept])
            basis = np.append(basis[:width], basis[width:][is_kept])
            if margin >= 0.8 * margins[-2:][0]:
                break
            margins.append(margin)
        if margin < margins[0] / 2:
            self.learnt.packing, self.learnt.root = packing, basis
            rounds.restart()

    def _ask_highs(self, rounds: Rounds, most_steps: int) -> None:
        """One open question after another, until it fails at one."""
        effort = replace(rounds.effort, tell=lambda _: rounds.tell())
        for question in np.flatnonzero(rounds.frontier.waiting).tolist():
            rounds.check_the_clock()
            graph = rounds.packing.graph.without(*rounds.groups[question])
            rounds.accept(question, heaviest(graph, rounds.best[question], effort, most_steps))
            self._highs_won = rounds.best[question].proved
            if not self._highs_won:
                return

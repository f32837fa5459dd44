"""Branch and bound for the heaviest solutions, each without one group of edges, in one tree.

Branching settles most auctions fastest. Where it is slow, cuts are tried, and where it stalls,
HiGHS. Each is decided by the work done and never by the clock, so the result is always the same.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solvers.exact.branch_and_cut import heaviest
from solvers.exact.effort import Answer, Effort
from solvers.exact.neighbourhoods import Neighbourhoods
from solvers.exact.packing import Groups, Packing
from solvers.exact.rounds import Learnt, Rounds, TimeIsUpError
from solvers.exact.tree import Tree
from solvers.model.hypergraph import Hypergraph

_FIRST_LOOK = 6_000_000
"""After this much work, and each time that it has grown fourfold, the search takes stock."""
_LONG = 300_000_000
"""A search for one optimum that lasts beyond this shares its time with the other methods."""
_STALLED = 0.9
"""It has stalled if the widest margin kept this share since the last look, and nodes pile up."""
_ROOTS_BEFORE_HIGHS, _HIGHS_STEPS = 10, 40
"""HiGHS's first steps cost about as much as so many root LPs. It gets more for each further one."""
_NEAR_WORK = 4_000_000


class Search:
    """What one tree has learnt about a graph serves the next."""

    def __init__(self, graph: Hypergraph) -> None:
        self.learnt, self._highs_won = Learnt.of(Packing.of(graph)), False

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
        _, learnt.root, root = rounds.probe(learnt.packing, learnt.root)
        learnt.root_work, is_single = learnt.root_work or learnt.work, not any(rounds.groups)
        rounds.restart()
        near = None
        while rounds.frontier:
            rounds.one_more()
            if not rounds.frontier or rounds.work <= due:
                continue
            is_long = is_single and rounds.work > _LONG
            if is_single and due == _FIRST_LOOK:
                self._cut(rounds)
            if is_long or (is_single and len(rounds.frontier) > 3 * nodes > 1000):
                near = near or Neighbourhoods(
                    rounds.packing, root.surplus, len(rounds.best[0].matching)
                )
                self._look_near(rounds, near)
            roots, now = rounds.work // learnt.root_work, rounds.frontier
            is_stalled = (
                now.margin > (0.6 if is_long else _STALLED) * margin and len(now) > 3 * nodes
            )
            if self._highs_won or (is_stalled and roots >= _ROOTS_BEFORE_HIGHS):
                self._ask_highs(rounds, _HIGHS_STEPS * (1 + 99 * self._highs_won) + roots)
            due, margin, nodes = 4 * rounds.work, now.margin, len(now)

    def _look_near(self, rounds: Rounds, near: Neighbourhoods) -> None:
        """Until a third as much work as came before has brought nothing better."""
        patience, last, weight = rounds.work // 3, rounds.work, rounds.best[0].weight
        while rounds.work < last + patience:
            choices = [near.kept(rounds.best[0].matching) for _ in range(4)]
            for was_finished in rounds.try_keeping(choices, _NEAR_WORK):
                near.adapt(was_finished)
            if rounds.best[0].weight > weight:
                last, weight = rounds.work, rounds.best[0].weight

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
            if margin > 0.8 * margins[-2:][0]:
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

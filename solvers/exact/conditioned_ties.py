"""The rule for ties, where solutions must also meet conditions.

As without them, each edge from the unluckiest up is dropped if an equally heavy solution remains.
Then each weightless edge from the luckiest down is taken if a solution remains.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from solvers.exact.conditioned import fits, heaviest_meeting, holding
from solvers.exact.effort import Effort
from solvers.exact.ties import Settled
from solvers.model.conditions import Condition, unmet
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Hypergraph, Matching


def settle_under(
    graph: Hypergraph,
    conditions: Sequence[Condition],
    best: Matching,
    luck: Callable[[int], int],
    effort: Effort,
) -> Settled:
    """From one heaviest solution that meets the conditions to the one that the rule picks."""
    choice, order = (
        _Choice(graph, conditions, best, effort),
        sorted(range(len(graph.edges)), key=luck),
    )
    weighty = [edge for edge in order if graph.weights[edge]]
    is_by_rule = True
    try:
        choice.drop(weighty)
        choice.take([edge for edge in reversed(order) if not graph.weights[edge]], weighty)
    except SolverError:
        is_by_rule = False
    return Settled(dict.fromkeys(sorted(choice.chosen), 1), choice.tied, is_by_rule)


class _Choice:
    """`chosen` is always a heaviest solution."""

    def __init__(
        self, graph: Hypergraph, conditions: Sequence[Condition], best: Matching, effort: Effort
    ) -> None:
        self.graph, self.conditions, self.effort = graph, conditions, effort
        self.chosen, self.tied, self._weight = set(best), set[int](), graph.weight(best)

    def drop(self, edges: list[int]) -> None:
        own, dropped = self.chosen.intersection(edges), list[int]()
        if not own or self._rival(self.graph, holding(own, at_most=len(own) - 1)) is None:
            return
        for edge in edges:
            if edge in self.chosen:
                if (rival := self._rival(self.graph, holding([*dropped, edge]))) is None:
                    continue
                self.tied |= (rival ^ self.chosen).intersection(edges)
                self.chosen = rival
            dropped.append(edge)
        # The searches meet only some of the ties: a winner's may be with an edge dropped unseen.
        for edge in sorted(own := self.chosen.intersection(edges)):
            if edge not in self.tied and (rival := self._rival(self.graph, holding([edge]))):
                self.tied |= own ^ rival.intersection(edges)

    def take(self, edges: list[int], weighty: list[int]) -> None:
        fixed, taken = self.chosen.intersection(weighty), list[int]()
        for edge in edges:
            if (found := self._holding({*fixed, *taken, edge})) is not None:
                self.chosen = found
                taken.append(edge)
            elif taken and (other := self._holding({*fixed, edge})) is not None:
                self.tied |= {edge, *set(taken) - other}

    def _holding(self, edges: set[int]) -> set[int] | None:
        """A solution that has all of these. Those with weight are the best, so it adds none."""
        if not fits(self.graph, edges):
            return None
        for tried in (self.chosen | edges, edges):
            if fits(self.graph, tried) and not unmet(self.conditions, tried):
                return tried
        weightless = replace(self.graph, weights=self.graph.weights * 0)
        return self._rival(weightless, holding(edges, at_least=len(edges)))

    def _rival(self, graph: Hypergraph, further: Condition) -> set[int] | None:
        if self.effort.seconds_left() <= 0:
            raise SolverError("the time is up")
        found = heaviest_meeting(graph, [*self.conditions, further], self.effort)
        if found and self.graph.weight(found.matching) >= self._weight:
            return set(found.matching)
        if found and not found.proved:
            raise SolverError("the time is up")
        return None

"""The heaviest solution that also meets some conditions.

The search without them comes first, since its answer often meets them and then has a proof. HiGHS
takes over where it does not. It works in floats, so it gets the conditions a hair too wide, and
each of its answers is checked exactly and cut off if it fails.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from solvers.exact.branch_and_cut import TRUSTED, searched, with_costs
from solvers.exact.effort import Answer, Effort
from solvers.exact.integer import Optimiser
from solvers.lp.highs import STRICTLY_WHOLE
from solvers.lp.vertex import Vertex
from solvers.model.conditions import Condition, Tally, unmet
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Hypergraph, Matching

if TYPE_CHECKING:
    from solvers.exact.packing import Groups

_LARGEST_TERM = 1000
_WIDER = 1e-6
_LEAST_SECONDS = 0.4
_Row = tuple[Mapping[int, float], float]
"""Factors by column, and the most that they may come to."""


class NoSolutionError(SolverError):
    """It is proved that no solution meets the conditions."""


class Conditioned(Optimiser):
    """What is `known` must meet the conditions. `relaxed` leaves them out, so it is a bound."""

    def __init__(
        self,
        graph: Hypergraph,
        effort: Effort,
        solve_small: Callable[[Hypergraph], Vertex] | None,
        conditions: Sequence[Condition],
    ) -> None:
        super().__init__(graph, effort, solve_small)
        self.conditions, self._binds = conditions, False

    def best(self, known: Matching | None = None, *, lp_first: bool = False) -> Answer:
        """Raises `NoSolutionError` if there is none."""
        effort = self._halve_the_time()
        free = super().best(known, lp_first=lp_first)
        self.effort, self._binds = effort, bool(unmet(self.conditions, free.matching))
        return self._from(free, known, self.graph)

    def without(
        self, groups: "Groups", known: Sequence[Answer], note: Callable[[int, Vertex], None]
    ) -> list[Answer]:
        """For conditions that no edge is needed for."""
        effort = self._halve_the_time()
        free = known if self._binds else super().without(groups, known, note)
        self.effort = effort
        return [
            self._from(found, before.matching, self.graph.without(*closed))
            for found, before, closed in zip(free, known, groups, strict=True)
        ]

    def _halve_the_time(self) -> Effort:
        effort = self.effort
        kept = min(max(effort.seconds_left(), 0), 1e9) / 2
        self.effort = replace(effort, seconds_left=lambda: effort.seconds_left() - kept)
        return effort

    def _from(self, free: Answer, known: Matching | None, graph: Hypergraph) -> Answer:
        if not unmet(self.conditions, free.matching):
            if free.proved or (self.effort.any_better and free.weight > graph.weight(known or {})):
                return free
            known = free.matching
        elif known is None and not unmet(self.conditions, ()):
            known = {}
        found = heaviest_meeting(graph, self.conditions, self.effort, known, free.ceiling)
        if found is None:
            raise NoSolutionError("no solution meets the conditions")
        return found


def heaviest_meeting(
    graph: Hypergraph,
    conditions: Sequence[Condition],
    effort: Effort,
    known: Matching | None = None,
    ceiling: int | None = None,
) -> Answer | None:
    """None where there is no solution. Raises `SolverError` if time ends before one is found.

    Past the weight to which HiGHS is trusted, all that come near the best are gone through.
    """
    weights = graph.weights.tolist()
    ceiling = sum(weights) if ceiling is None else ceiling
    best = None if known is None else Answer(known, graph.weight(known), ceiling)
    if not weights:
        return None if unmet(conditions, ()) else Answer({}, 0, 0)
    rows, further = _rows(graph, conditions)
    step, weighty = math.gcd(*weights) or 1, [edge for edge, w in enumerate(weights) if w]
    grace = _LEAST_SECONDS * (best is None)
    effort = replace(effort, seconds_left=_with_grace(effort.seconds_left, grace))
    while effort.seconds_left() > 0 and not (best and best.proved):
        chosen, is_finished = _solved(graph, rows, further, effort, best)
        if chosen is None and is_finished:
            return best and replace(best, ceiling=best.weight)
        if chosen is None or not fits(graph, chosen):
            break
        if broken := unmet(conditions, chosen):
            terms = (edges for _, tally in broken[0].parts for edges, _ in tally.terms)
            rows.append(_not_again(chosen, set[int]().union(*terms)))
            continue
        found = Answer(matching := dict.fromkeys(chosen, 1), graph.weight(matching), ceiling)
        best = best if best and best.weight >= found.weight else found
        if not is_finished:
            break
        if found.weight + best.weight // step // TRUSTED * 10 * step <= best.weight:
            return replace(best, ceiling=best.weight)
        rows.append(_not_again(chosen, weighty))
    if best is None:
        raise SolverError("the time limit came before any allocation met the limits")
    return best


def holding(edges: Iterable[int], *, at_least: int = 0, at_most: int = 0) -> Condition:
    """That a solution has `at_least` so many of these edges, or else `at_most`."""
    tally = Tally([({edge}, 1) for edge in edges])
    return Condition([(-1 if at_least else 1, tally)], -at_least or at_most, source=-1)


def fits(graph: Hypergraph, edges: Collection[int]) -> bool:
    """Whether one copy of each does."""
    taken = np.isin(np.arange(len(graph.weights)), list(edges)).astype(np.int64)
    return bool((graph.degrees(taken) <= graph.capacities).all())


def _with_grace(seconds_left: Callable[[], float], grace: float) -> Callable[[], float]:
    more = max(grace - seconds_left(), 0) if grace else 0
    return lambda: seconds_left() + more


def _rows(graph: Hypergraph, conditions: Sequence[Condition]) -> tuple[list[_Row], int]:
    """The rows, and how many columns follow the edges': one for each tally, and one for each term
    of several edges, which is 1 exactly if any of them is taken."""
    rows: list[_Row] = []
    columns: dict[Tally, tuple[int, float]] = {}
    width = edges = len(graph.weights)
    for tally in dict.fromkeys(tally for c in conditions for _, tally in c.parts):
        largest = float(max((amount for _, amount in tally.terms), default=0))
        size = largest / _LARGEST_TERM if largest > _LARGEST_TERM else min(largest, 1) or 1
        total = defaultdict[int, float](float)
        for held, amount in tally.terms:
            if len(held) > 1:
                rows += _only_with(graph, held, width)
                rows += [({width: 1} | dict.fromkeys(held, -1), 0), ({width: 1}, 1)]
                width += 1
            total[width - 1 if len(held) > 1 else next(iter(held))] += float(amount) / size
        rows += [({**total, width: -1}, 0), ({c: -f for c, f in total.items()} | {width: 1}, 0)]
        columns[tally], width = (width, size), width + 1
    for condition in conditions:
        factors = {columns[t][0]: float(f) * columns[t][1] for f, t in condition.parts if t.terms}
        size = max(map(abs, factors.values()), default=0) or 1
        most = min(max(float(condition.most) / size, -1e15), 1e15) + _WIDER
        rows.append(({column: factor / size for column, factor in factors.items()}, most))
    return rows, width - edges


def _only_with(graph: Hypergraph, edges: Collection[int], flag: int) -> list[_Row]:
    """None of these edges is taken unless a column is 1. Saying so of each capacity that they
    share, too, keeps the LP from spreading a small flag over many of them."""
    users = defaultdict[int, dict[int, float]](dict)
    for edge in edges:
        for vertex, units in graph.columns[edge]:
            users[vertex][edge] = units
    shared = ((own, int(graph.capacities[vertex])) for vertex, own in users.items())
    rows: list[_Row] = [({edge: 1, flag: -1}, 0) for edge in edges]
    return rows + [(own | {flag: -most}, 0) for own, most in shared if sum(own.values()) > most]


def _not_again(chosen: Collection[int], among: Iterable[int]) -> _Row:
    """Cuts off every solution that takes just the same of these edges."""
    factors = {edge: 1 if edge in chosen else -1 for edge in among}
    return factors, sum(factor > 0 for factor in factors.values()) - 1


def _solved(
    graph: Hypergraph, rows: Sequence[_Row], further: int, effort: Effort, best: Answer | None
) -> tuple[set[int] | None, bool]:
    edges = len(graph.weights)
    places = [(row, column) for row, (factors, _) in enumerate(rows) for column in factors]
    values = [factor for factors, _ in rows for factor in factors.values()]
    at = np.array(places, np.int64).reshape(-1, 2).T
    below = sparse.coo_array((values, (at[0], at[1])), (len(rows), edges + further), dtype=float)
    above = sparse.hstack([graph.usage, sparse.coo_array((len(graph.capacities), further))])
    matrix = sparse.csc_array(sparse.vstack([above, below]))
    upper = np.append(graph.capacities.astype(np.float64), [most for _, most in rows])
    most = np.append(graph.most_copies, np.full(further, np.inf))
    program = with_costs(graph, matrix, upper, most, STRICTLY_WHOLE)
    found = searched(program, edges, best or Answer({}, 0, 0), effort)
    return None if found.x is None else set(np.flatnonzero(found.x).tolist()), found.finished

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
from solvers.model.clocks import part_of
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
        self.effort = replace(effort, seconds_left=part_of(effort.seconds_left, 1 / 2))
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
    model = _Model(graph, conditions)
    step, weighty = math.gcd(*weights) or 1, [edge for edge, w in enumerate(weights) if w]
    grace = _LEAST_SECONDS * (best is None)
    effort = replace(effort, seconds_left=_with_grace(effort.seconds_left, grace))
    while effort.seconds_left() > 0 and not (best and best.proved):
        chosen, is_finished = model.solved(effort, best)
        if chosen is None and is_finished:
            return best and replace(best, ceiling=best.weight)
        if chosen is None or not fits(graph, chosen):
            break
        if broken := unmet(conditions, chosen):
            terms = (edges for _, tally in broken[0].parts for edges, _ in tally.terms)
            model.cut_off(chosen, set[int]().union(*terms))
            continue
        found = Answer(matching := dict.fromkeys(chosen, 1), graph.weight(matching), ceiling)
        best = best if best and best.weight >= found.weight else found
        if not is_finished:
            break
        if found.weight + best.weight // step // TRUSTED * 10 * step <= best.weight:
            return replace(best, ceiling=best.weight)
        model.cut_off(chosen, weighty)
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


class _Model:
    """An integer program. After the edges comes a flag for each term of several edges, which is 1
    exactly if any of them is taken, and then a column for each tally."""

    def __init__(self, graph: Hypergraph, conditions: Sequence[Condition]) -> None:
        self._graph, self._rows, self._flags = graph, list[_Row](), dict[frozenset[int], int]()
        tallies = dict.fromkeys(tally for c in conditions for _, tally in c.parts if tally.terms)
        sums = {tally: self._summed(tally) for tally in tallies}
        self._whole = len(graph.weights) + len(self._flags)
        columns = {tally: column for column, tally in enumerate(sums, self._whole)}
        self._width = self._whole + len(columns)
        for tally, (factors, _) in sums.items():
            row = factors | {columns[tally]: -1}
            self._rows += [(row, 0), ({column: -factor for column, factor in row.items()}, 0)]
        for condition in conditions:
            factors = {columns[t]: float(f) * sums[t][1] for f, t in condition.parts if t.terms}
            size = max(map(abs, factors.values()), default=0) or 1
            most = min(max(float(condition.most) / size, -1e15), 1e15) + _WIDER
            self._rows.append(({column: f / size for column, f in factors.items()}, most))

    def cut_off(self, chosen: Collection[int], among: Iterable[int]) -> None:
        """Forbid every solution that takes just the same of these edges."""
        factors = {edge: 1 if edge in chosen else -1 for edge in among}
        self._rows.append((factors, sum(factor > 0 for factor in factors.values()) - 1))

    def solved(self, effort: Effort, best: Answer | None) -> tuple[set[int] | None, bool]:
        """The edges of the best solution found, and whether the search came to its end."""
        graph, rows, edges = self._graph, self._rows, len(self._graph.weights)
        places = [(row, column) for row, (factors, _) in enumerate(rows) for column in factors]
        values = [factor for factors, _ in rows for factor in factors.values()]
        at = np.array(places, np.int64).reshape(-1, 2).T
        below = sparse.coo_array((values, (at[0], at[1])), (len(rows), self._width), dtype=float)
        beside = sparse.coo_array((len(graph.capacities), self._width - edges))
        matrix = sparse.csc_array(sparse.vstack([sparse.hstack([graph.usage, beside]), below]))
        upper = np.append(graph.capacities.astype(np.float64), [most for _, most in rows])
        most = np.where(np.arange(self._width) < self._whole, 1, np.inf)
        most[:edges] = graph.most_copies
        program = with_costs(graph, matrix, upper, most, STRICTLY_WHOLE)
        found = searched(program, self._whole, best or Answer({}, 0, 0), effort)
        chosen = None if found.x is None else set(np.flatnonzero(found.x[:edges]).tolist())
        return chosen, found.finished

    def _summed(self, tally: Tally) -> tuple[dict[int, float], float]:
        """A tally's factors by column, and what they were divided by to suit HiGHS."""
        largest = float(max(amount for _, amount in tally.terms))
        size = largest / _LARGEST_TERM if largest > _LARGEST_TERM else min(largest, 1) or 1
        factors = defaultdict[int, float](float)
        for edges, amount in tally.terms:
            column = self._flag(frozenset(edges)) if len(edges) > 1 else next(iter(edges))
            factors[column] += float(amount) / size
        return dict(factors), size

    def _flag(self, edges: frozenset[int]) -> int:
        """Tying it also to each capacity that its edges share keeps the LP from spreading a small
        flag over many of them."""
        if edges not in self._flags:
            flag = self._flags[edges] = len(self._graph.weights) + len(self._flags)
            users = defaultdict[int, dict[int, float]](dict)
            for edge in edges:
                self._rows.append(({edge: 1, flag: -1}, 0))
                for vertex, units in self._graph.columns[edge]:
                    users[vertex][edge] = units
            self._rows.append(({flag: 1} | dict.fromkeys(edges, -1), 0))
            for vertex, own in users.items():
                if sum(own.values()) > (most := int(self._graph.capacities[vertex])):
                    self._rows.append((own | {flag: -most}, 0))
        return self._flags[edges]

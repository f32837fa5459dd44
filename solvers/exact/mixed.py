"""The cheapest solution of a mixed integer program.

A small one goes to HiGHS. In a large one, the LP is nearly whole once its few switches are, and
HiGHS would spend its time on cuts and heuristics over all the other columns. So the switches are
branched on here, on a hot simplex. HiGHS gets only what that leaves, without the columns whose
reduced costs rule them out.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from solvers.lp.highs import Cheapest, Minimiser, cost_scale
from solvers.model.hypergraph import Floats
from solvers.model.mixed import Mixed

SMALL = 1500
"""In columns."""
_WHOLE = 1e-6
_NOISE = 1e-13
_SPARE = 0.98
"""Of the gap, so that rounding the money cannot take a result outside it."""
_MOST_NODES = 2000
_MOST_UNSETTLED = 5
_NEAR_NODES = 100


def cheapest(
    mixed: Mixed,
    seconds_left: Callable[[], float],
    gap: float = 0,
    known: float = math.inf,
    *,
    plainly: bool = False,
    strictly: bool = False,
) -> Cheapest:
    """To within a relative `gap`. Where some solution's cost is `known`, there may be no `x`, if
    none is cheaper by more than the gap. `plainly` leaves it all to HiGHS; `strictly`, with tight tolerances."""
    if not mixed.costs:
        holds = all(low <= 0 <= up for low, up in zip(mixed.lower, mixed.upper, strict=True))
        return Cheapest(np.zeros(0), 0) if holds else Cheapest(None, math.inf)
    search = _Search(mixed, seconds_left, gap, known, strictly)
    bound = search.walk() if len(mixed.costs) > SMALL and not (plainly or strictly) else -math.inf
    if bound < search.cutoff and seconds_left() > 0:
        bound = max(bound, search.finish())
    return Cheapest(search.x, min(bound, search.best) * search.scale)


@dataclass(order=True)
class _Node:
    bound: float
    age: int
    fixed: dict[int, int] = field(compare=False, default_factory=dict)
    moved: tuple[int, int, float] | None = field(compare=False, default=None)
    """The switch that was fixed last, its value, and how far that was from its parent's."""


class _Search:
    def __init__(
        self, mixed: Mixed, clock: Callable[[], float], gap: float, known: float, strictly: bool
    ) -> None:
        self._clock, self._gap, self._strictly = clock, gap * _SPARE, strictly
        usual = cost_scale(max(map(abs, mixed.costs)) or 1)
        self.scale = min(max(1, usual / 2**20), usual)
        self._costs, self._most = np.array(mixed.costs) / self.scale, np.array(mixed.most, float)
        self._rows, self._whole = mixed.matrix(), np.array(mixed.whole, bool)
        self._ends = np.array(mixed.lower, float), np.array(mixed.upper, float)
        self._switches = np.array(mixed.switches, np.int64)
        self._root: tuple[float, Floats, Floats] | None = None
        self.best, self.x = known / self.scale, None

    x: Floats | None

    @property
    def cutoff(self) -> float:
        """What is bounded above this is of no interest."""
        slack = max(self._gap, _NOISE) * abs(self.best)
        return self.best - slack if self.best < math.inf else math.inf

    def walk(self) -> float:
        """Take the node of least bound, and plunge from it. Returns the least bound of a leaf."""
        lp, ages = self._program(np.zeros_like(self._most), self._most), count(0, -1)
        waiting, closed, unsettled = list[_Node](), math.inf, list[float]()
        node: _Node | None = _Node(-math.inf, 0)
        fixed, gains = dict[int, int](), _Gains(self._rows.tocsc().indptr)
        for _ in range(_MOST_NODES):
            if node is None and (not waiting or waiting[0].bound >= self.cutoff):
                break
            node = node or heapq.heappop(waiting)
            for column in fixed.keys() | node.fixed.keys():
                lp.set_bounds(column, node.fixed.get(column, 0), node.fixed.get(column, 1))
            fixed, found = node.fixed, lp.relaxed(self._clock(), self.cutoff)
            if found.bound == -math.inf:
                break
            gains.note(node, found.bound)
            node, bound, x = None, found.bound, found.x
            if x is None or bound >= self.cutoff:
                closed = min(closed, bound)
                continue
            self._root = self._root or (bound, x, lp.reduced_costs())
            is_split = self._whole & (np.abs(x - np.rint(x)) > _WHOLE)
            if len(open_switches := self._switches[is_split[self._switches]]):
                column = gains.best(open_switches, x)
                down, up = (
                    _Node(bound, next(ages), fixed | {column: v}, (column, v, abs(x[column] - v)))
                    for v in (0, 1)
                )
                node, other = (up, down) if x[column] >= 0.5 else (down, up)
                heapq.heappush(waiting, other)
                continue
            self._offer(self._near(x) if is_split.any() else x)
            unsettled.append(bound)
            if sum(leaf < self.cutoff for leaf in unsettled) >= _MOST_UNSETTLED:
                break
        return min([closed, *unsettled, *(left.bound for left in [*waiting, node] if left)])

    def finish(self) -> float:
        """A whole column cannot leave its bound in the root's LP by more than its reduced cost fits
        into what separates that LP from the best solution."""
        least, most = np.zeros_like(self._most), self._most
        if self._root and self.best < math.inf:
            bound, x, reduced = self._root
            room = (self.best - bound) * (1 + _WHOLE) + _WHOLE
            steps = np.floor(room / np.maximum(np.abs(reduced), _NOISE))
            least = np.where(self._whole & (reduced < 0), np.maximum(np.rint(x) - steps, 0), 0)
            most = np.where(self._whole & (reduced > 0), np.minimum(np.rint(x) + steps, most), most)
        program, known = self._program(least, most), self.cutoff if self.x is None else math.inf
        found = program.search(
            self._whole, self._clock, self._gap, self.x, cutoff=known, strictly=self._strictly
        )
        self._offer(found.x)
        return min(found.bound, known)

    def _near(self, x: Floats) -> Floats | None:
        """A whole solution with the same switches."""
        is_held = np.isin(np.arange(len(x)), self._switches)
        at = np.rint(x)
        program = self._program(np.where(is_held, at, 0), np.where(is_held, at, self._most))
        return program.search(self._whole, self._clock, self._gap / 4, None, _NEAR_NODES).x

    def _offer(self, x: Floats | None) -> None:
        if x is not None and (cost := float(self._costs @ x)) <= self.best + _WHOLE:
            self.best, self.x = min(cost, self.best), x

    def _program(self, least: Floats, most: Floats) -> Minimiser:
        return Minimiser(self._costs, least, most, self._rows, *self._ends)


class _Gains:
    """Pseudo-costs: how much the bound has risen, for each unit that a switch was moved."""

    def __init__(self, column_starts: Floats) -> None:
        self._sizes = np.diff(column_starts)
        self._sums, self._counts = np.zeros((2, 2, len(self._sizes)))

    def note(self, node: _Node, bound: float) -> None:
        if node.moved and bound < math.inf:
            column, value, distance = node.moved
            self._sums[value, column] += max(bound - node.bound, 0) / distance
            self._counts[value, column] += 1

    def best(self, columns: Floats, x: Floats) -> int:
        """One that is untried counts as the average. One that is in more rows counts more."""
        sums, counts = self._sums[:, columns], self._counts[:, columns]
        usual = (self._sums.sum(1, keepdims=True) + 1) / (self._counts.sum(1, keepdims=True) + 1)
        down, up = np.where(counts > 0, sums / np.maximum(counts, 1), usual)
        rises = np.maximum(down * x[columns], _WHOLE) * np.maximum(up * (1 - x[columns]), _WHOLE)
        return int(columns[np.argmax(rises * self._sizes[columns])])

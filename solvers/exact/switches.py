"""Branch and bound on a mixed integer program's switches, on a hot simplex."""

import heapq
import math
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from solvers.lp.highs import Minimiser
from solvers.model.clocks import Clock
from solvers.model.hypergraph import Floats, Ints
from solvers.model.mixed import MixedArrays

_WHOLE = 1e-6
_NOISE = 1e-13
_MOST_UNSETTLED = 5
_NEAR_NODES = 100


@dataclass(order=True)
class _Node:
    bound: float
    age: int
    fixed: dict[int, int] = field(compare=False, default_factory=dict)
    moved: tuple[int, int, float] | None = field(compare=False, default=None)
    """The switch that was fixed last, its value, and how far that was from its parent's."""


@dataclass
class SwitchSearch:
    """`best` is the least cost that is known, and `x` its solution, unless it came from outside."""

    program: MixedArrays
    gap: float
    best: float = math.inf
    x: Floats | None = None
    _root: tuple[float, Floats, Floats] | None = None

    @property
    def cutoff(self) -> float:
        """What is bounded above this is of no interest."""
        slack = max(self.gap, _NOISE) * abs(self.best)
        return self.best - slack if self.best < math.inf else math.inf

    def offer(self, x: Floats | None) -> None:
        """Keep a solution, unless a cheaper one is known."""
        if x is not None and (cost := float(self.program.costs @ x)) <= self.best + _WHOLE:
            self.best, self.x = min(cost, self.best), x

    def walk(self, clock: Clock, most_nodes: int) -> float:
        """Take the node of least bound, and plunge from it. Returns the least bound of a leaf.

        A leaf whose switches are whole while other columns are not gives a solution, but may stay
        unsettled. Several such show that the switches are not what is hard.
        """
        lp, ages, gains = self.minimiser(), count(0, -1), _Gains(self.program)
        waiting, closed, unsettled = list[_Node](), math.inf, list[float]()
        node: _Node | None = _Node(-math.inf, 0)
        fixed: dict[int, int] = {}
        for _ in range(most_nodes):
            if node is None and (not waiting or waiting[0].bound >= self.cutoff):
                break
            node = node or heapq.heappop(waiting)
            for column in fixed.keys() | node.fixed.keys():
                lp.set_bounds(column, node.fixed.get(column, 0), node.fixed.get(column, 1))
            if clock() <= 0:
                break
            fixed, found = node.fixed, lp.relaxed(clock, self.cutoff)
            if found.bound == -math.inf:
                break
            gains.note(node, found.bound)
            node, bound, x = None, found.bound, found.x
            if x is None or bound >= self.cutoff:
                closed = min(closed, bound)
                continue
            self._root = self._root or (bound, x, lp.reduced_costs())
            is_split = self.program.whole & (np.abs(x - np.rint(x)) > _WHOLE)
            if len(split := np.flatnonzero(is_split & self.program.is_switch)):
                column = gains.best(split, x)
                down, up = (
                    _Node(bound, next(ages), fixed | {column: v}, (column, v, abs(x[column] - v)))
                    for v in (0, 1)
                )
                node, other = (up, down) if x[column] >= 0.5 else (down, up)
                heapq.heappush(waiting, other)
                continue
            self.offer(self._near(x, clock) if is_split.any() else x)
            unsettled.append(bound)
            if sum(leaf < self.cutoff for leaf in unsettled) >= _MOST_UNSETTLED:
                break
        return min([closed, *unsettled, *(left.bound for left in [*waiting, node] if left)])

    def finish(self, clock: Clock, *, strictly: bool) -> float:
        """Leave it to HiGHS. A whole column cannot leave its value in the root's LP by more than
        its reduced cost fits into what separates that LP from the best solution."""
        whole, most = self.program.whole, self.program.most
        least = np.zeros_like(most)
        if self._root and self.best < math.inf:
            bound, x, reduced = self._root
            room = (self.best - bound) * (1 + _WHOLE) + _WHOLE
            steps = np.floor(room / np.maximum(np.abs(reduced), _NOISE))
            least = np.where(whole & (reduced < 0), np.maximum(np.rint(x) - steps, 0), 0)
            most = np.where(whole & (reduced > 0), np.minimum(np.rint(x) + steps, most), most)
        program, cutoff = self.minimiser(least, most), self.cutoff if self.x is None else math.inf
        found = program.search(whole, clock, self.gap, self.x, cutoff=cutoff, strictly=strictly)
        self.offer(found.x)
        return min(found.bound, cutoff)

    def minimiser(self, least: Floats | None = None, most: Floats | None = None) -> Minimiser:
        """The program on HiGHS, perhaps between narrower bounds."""
        own = self.program
        least, most = 0 * own.costs if least is None else least, own.most if most is None else most
        return Minimiser(own.costs, least, most, own.rows, own.lower, own.upper)

    def _near(self, x: Floats, clock: Clock) -> Floats | None:
        """A whole solution with the same switches."""
        held, at = self.program.is_switch, np.rint(x)
        program = self.minimiser(np.where(held, at, 0), np.where(held, at, self.program.most))
        return program.search(self.program.whole, clock, self.gap / 4, None, _NEAR_NODES).x


class _Gains:
    """Pseudo-costs: how much the bound has risen, for each unit that a switch was moved."""

    def __init__(self, program: MixedArrays) -> None:
        self._sizes = np.bincount(program.rows.indices, minlength=len(program.costs))
        self._sums, self._counts = np.zeros((2, 2, len(self._sizes)))

    def note(self, node: _Node, bound: float) -> None:
        if node.moved and bound < math.inf:
            column, value, distance = node.moved
            self._sums[value, column] += max(bound - node.bound, 0) / distance
            self._counts[value, column] += 1

    def best(self, columns: Ints, x: Floats) -> int:
        """One that is untried counts as the average. One that is in more rows counts more."""
        sums, counts = self._sums[:, columns], self._counts[:, columns]
        usual = (self._sums.sum(1, keepdims=True) + 1) / (self._counts.sum(1, keepdims=True) + 1)
        down, up = np.where(counts > 0, sums / np.maximum(counts, 1), usual)
        rises = np.maximum(down * x[columns], _WHOLE) * np.maximum(up * (1 - x[columns]), _WHOLE)
        return int(columns[np.argmax(rises * self._sizes[columns])])

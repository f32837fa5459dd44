"""The ceilings that a search tree proves, in whole numbers.

Each split covers every allocation, and any prices of 0 or more bound what a node still allows. So
nothing in a tree is taken on trust: a wrong one only proves less. A question is whose absence is
meant, and closes where its bound is not a whole step above what the record shows to be possible.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from auctions.audit.verifier.claims import FalseClaimError
from auctions.audit.verifier.program import Program
from auctions.records import format as fmt

_CELLS = 200_000
"""Nodes are checked in batches of about so many nodes times columns."""


def ceilings(program: Program, tree: fmt.Tree, reached: Sequence[int]) -> list[int]:
    """For each question: no allocation is worth more than this, or than what is `reached`."""
    walk = _Walk(program, tree, reached)
    waiting = [walk.root()]
    while waiting:
        waiting += walk.children(waiting.pop())
    return [int(most) // tree["scale"] * walk.step for most in walk.unclosed.tolist()]


@dataclass
class _Batch:
    """Some nodes. Each array has one of them in each place of its last axis."""

    nodes: Any
    taken: Any
    room: Any
    is_free: Any
    bounds: Any
    """By question, the least on the way here; or −1 where it is closed."""

    def part(self, which: Any) -> Self:
        return type(self)(*(array[..., which] for array in vars(self).values()))


class _Walk:
    """Amounts count in steps over the tree's scale."""

    def __init__(self, program: Program, tree: fmt.Tree, reached: Sequence[int]) -> None:
        self.program, scale = program, tree["scale"]
        self.step = math.gcd(program.divisor, int(tree["step"]))
        self._read(tree)
        weights = [weight // self.step * scale for weight in program.weights]
        goals = [(amount // self.step + 1) * scale for amount in reached]
        times, self.most = int(tree["step"]) // self.step, sum(weights)
        # Machine integers where nothing can overflow them, and Python's own elsewhere.
        dearest = (self.prices * 1.0 @ np.maximum(program.capacities[self.rows], 1)).max()
        fits = max(self.most, *goals, int(dearest * 1.01 + 1) * times) < 2**62 - 1
        self.kind = np.int64 if fits else object
        self.weights, self.goals = np.array(weights, self.kind), np.array(goals, self.kind)[:, None]
        self.prices = self.prices.astype(self.kind, copy=False) * times
        self.unclosed = np.zeros(len(goals), self.kind)

        owned = [program.of_bidder(bidder or "") for bidder in tree["questions"]]
        self.question = np.full(len(weights), -1)
        for question, (columns, _) in enumerate(owned):
            self.question[columns] = question
        self.own_columns, self.own_rows = (_Sums([own[n] for own in owned]) for n in range(2))

    def _read(self, tree: fmt.Tree) -> None:
        program, nodes, width = self.program, tree["nodes"], 3 + len(tree["rows"])
        if any(node.count(" ") != width - 1 for node in nodes):
            raise FalseClaimError("A node of the proof does not have one price for each row.")
        if len(nodes) * (program.entries + len(program.row_at)) > fmt.MOST_TREE_WORK:
            raise FalseClaimError("The proof's tree is larger than the format allows.")
        table = np.fromstring(" ".join(nodes), np.int64, sep=" ").reshape(len(nodes), width)
        self.splits, self.next, self.prices = table[:, 0].copy(), table[:, 1:3], table[:, 3:]
        children = self.next[self.next > 0]
        is_tree = len(np.unique(children)) == len(children) and (children < len(nodes)).all()
        rows, questions = tree["rows"], tree["questions"]
        if not is_tree or len(set(rows)) < len(rows) or len(set(questions)) < len(questions):
            raise FalseClaimError("The proof's tree repeats a part, or lacks one that it names.")
        try:
            self.rows = [program.row_at[row] for row in rows]
            on_bid = self.splits >= 0
            self.splits[on_bid] = [program.column_at[n] for n in self.splits[on_bid].tolist()]
        except KeyError:
            raise FalseClaimError(
                "The proof's tree names a row or a bid that is not there."
            ) from None
        if self.splits.min() < -len(questions):
            raise FalseClaimError("The proof's tree splits off a question that it does not ask.")

    def root(self) -> _Batch:
        return _Batch(
            nodes=np.zeros(1, np.int64),
            taken=np.zeros(1, self.kind),
            room=self.program.capacities[:, None],
            is_free=np.ones((len(self.weights), 1), bool),
            bounds=np.where(self.goals > self.most, -1, np.full_like(self.goals, self.most)),
        )

    def children(self, batch: _Batch) -> Iterator[_Batch]:
        """Bound these nodes, and note what stays open where the tree ends."""
        self._bound(batch)
        batch = batch.part((batch.bounds >= 0).any(axis=0))
        count = len(batch.nodes)
        both = batch.part(np.tile(np.arange(count), 2))
        self._split(both, self.splits[batch.nodes])
        both.nodes = self.next[batch.nodes].T.ravel()
        ends = both.bounds[:, both.nodes == 0]
        self.unclosed = np.maximum(self.unclosed, ends.max(axis=1, initial=0))
        going_on = np.flatnonzero((both.nodes > 0) & (both.bounds >= 0).any(axis=0))
        size = max(_CELLS // (len(self.weights) + len(batch.room)), 8)
        for start in range(0, len(going_on), size):
            yield both.part(going_on[start : start + size])

    def _bound(self, batch: _Batch) -> None:
        """Close questions, and drop each bid that would close them all if it were taken."""
        prices = np.zeros(batch.room.shape, self.kind)
        prices[self.rows] = self.prices[batch.nodes].T
        room, is_free = np.ascontiguousarray(batch.room), np.ascontiguousarray(batch.is_free)
        surplus, has_room = np.repeat(self.weights[:, None], len(batch.nodes), axis=1), room > 0
        for rows, units in self.program.layers:
            is_single = units.max() == 1
            is_free[: len(rows)] &= has_room[rows] if is_single else room[rows] >= units[:, None]
            surplus[: len(rows)] -= prices[rows] if is_single else prices[rows] * units[:, None]
        gains, rents = np.maximum(surplus, 0) * is_free, prices * room
        bounds = batch.taken + rents.sum(axis=0) + gains.sum(axis=0)
        bounds = bounds - self.own_columns.of(gains) - self.own_rows.of(rents)
        least = np.minimum(batch.bounds, bounds)
        batch.bounds = np.where(least >= self.goals, least, -1)
        margins = np.where(batch.bounds >= 0, bounds - self.goals, -1)
        widest, places = margins.argmax(axis=0), np.arange(len(batch.nodes))
        first = margins[widest, places]
        margins[widest, places] = -1
        spare = np.where(self.question[:, None] == widest, margins.max(axis=0), first)
        batch.is_free = is_free & (np.minimum(surplus, 0) + spare >= 0)

    def _split(self, both: _Batch, splits: Any) -> None:
        """The first half of `both` become the first children, and the rest the second."""
        at = np.flatnonzero(splits >= 0)
        column = splits[at]
        both.bounds[:, at[~both.is_free[column, at]]] = -1
        both.is_free[column, at] = both.is_free[column, at + len(splits)] = False
        both.taken[at] += self.weights[column]
        for rows, units in self.program.layers:
            if not (is_long := column < len(rows)).any():
                break
            both.room[rows[column[is_long]], at[is_long]] -= units[column[is_long]]
        is_own = self.question[column] >= 0
        both.bounds[self.question[column[is_own]], at[is_own]] = -1

        at = np.flatnonzero(splits < 0)
        question = -1 - splits[at]
        is_asked = np.arange(len(self.goals))[:, None] == question
        both.bounds[:, at] = np.where(is_asked, both.bounds[:, at], -1)
        both.is_free[:, at] &= self.question[:, None] != question
        both.bounds[question, at + len(splits)] = -1


class _Sums:
    """Sums of given lines of an array."""

    def __init__(self, lines: Sequence[Sequence[int]]) -> None:
        self._lines = np.array([line for own in lines for line in own], np.int64)
        self._ends = np.cumsum([0, *map(len, lines)])

    def of(self, array: Any) -> Any:
        running = np.zeros((len(self._lines) + 1, array.shape[1]), array.dtype)
        np.cumsum(array[self._lines], axis=0, out=running[1:])
        return np.diff(running[self._ends], axis=0)

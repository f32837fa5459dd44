"""The ceilings that one search tree proves, in whole numbers.

Each split covers every allocation, and any prices of 0 or more bound what a node still allows. So
nothing in a tree is taken on trust: a wrong one only proves less. A question says whose absence is
meant, and closes where its bound is not a whole step above what the record shows to be possible.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from auctions.audit.verifier.claims import FalseClaimError
from auctions.audit.verifier.program import Matrix
from auctions.records import format as fmt

_CELLS = 150_000
"""Nodes are checked in batches of about so many nodes times free columns."""


def ceilings(matrix: Matrix, tree: fmt.Tree, reached: Sequence[int]) -> list[int]:
    """For each question, a ceiling on every allocation. It is never below what is `reached`."""
    walk = _Walk(matrix, tree, reached)
    waiting = [walk.root()]
    while waiting:
        waiting += walk.children(waiting.pop())
    unclosed = [most // tree["scale"] * walk.step for most in walk.unclosed.tolist()]
    return list(map(max, unclosed, reached))


@dataclass
class _Batch:
    """Some nodes, one in each place of the arrays' last axis, and the columns free in any."""

    columns: Any
    is_free: Any
    nodes: Any
    taken: Any
    room: Any
    bounds: Any
    """By question, the least on the way here; or −1 where it is closed."""

    def part(self, places: Any) -> Self:
        is_free, *rest = (np.take(a, places, axis=-1) for a in list(vars(self).values())[1:])
        is_live = is_free.any(axis=1)
        return type(self)(self.columns[is_live], is_free[is_live], *rest)


class _Walk:
    """Amounts count in steps over the tree's scale."""

    prices: Any
    rows: Any

    def __init__(self, matrix: Matrix, tree: fmt.Tree, reached: Sequence[int]) -> None:
        self.matrix, scale = matrix, tree["scale"]
        self.step = math.gcd(matrix.divisor, int(tree["step"]))
        self._read(tree)
        weights = [weight // self.step * scale for weight in matrix.weights]
        goals = [(amount // self.step + 1) * scale for amount in reached]
        times, self.most = int(tree["step"]) // self.step, sum(weights)
        # Machine integers where nothing can overflow them, and Python's own elsewhere.
        dearest = np.einsum("nr,r->n", self.prices, matrix.capacities[self.rows] + 1.0).max()
        fits = max(self.most, *goals, int(dearest * 1.01 + 1) * times) < 2**62 - 1
        self.kind = np.int64 if fits else object
        self.weights, self.goals = np.array(weights, self.kind), np.array(goals, self.kind)[:, None]
        self.prices = self.prices if fits and times == 1 else self.prices.astype(self.kind) * times
        self.unclosed = np.zeros(len(goals), self.kind)
        self.question, self.row_question = matrix.askers(tree["questions"])

    def _read(self, tree: fmt.Tree) -> None:
        matrix, nodes, width = self.matrix, tree["nodes"], 3 + len(tree["rows"])
        if any(node.count(" ") != width - 1 for node in nodes):
            raise FalseClaimError("A node of the proof does not have one price for each row.")
        if len(nodes) * matrix.size > fmt.MOST_TREE_WORK:
            raise FalseClaimError("The proof's tree is larger than the format allows.")
        table = np.fromstring(" ".join(nodes), np.int64, sep=" ").reshape(len(nodes), width)
        self.splits, self.next, self.prices = table[:, 0].copy(), table[:, 1:3], table[:, 3:]
        children, rows, questions = self.next[self.next > 0], tree["rows"], tree["questions"]
        if any(len(set(part)) < len(part) for part in (children.tolist(), rows, questions)):
            raise FalseClaimError("The proof's tree repeats a node, a row or a question.")
        on_bid = self.splits >= 0
        self.rows = np.array([matrix.row_at.get(row, -1) for row in rows], np.int64)
        columns = [matrix.column_at.get(number, -1) for number in self.splits[on_bid].tolist()]
        is_beyond = children.max(initial=0) >= len(nodes) or self.splits.min() < -len(questions)
        if is_beyond or -1 in self.rows or -1 in columns:
            raise FalseClaimError("The proof's tree names something that is not there.")
        self.splits[on_bid] = columns

    def root(self) -> _Batch:
        return _Batch(
            columns=np.arange(len(self.weights)),
            is_free=np.ones((len(self.weights), 1), bool),
            nodes=np.zeros(1, np.int64),
            taken=np.zeros(1, self.kind),
            room=self.matrix.capacities[:, None],
            bounds=np.where(self.goals > self.most, -1, np.full_like(self.goals, self.most)),
        )

    def children(self, batch: _Batch) -> Iterator[_Batch]:
        """Bound these nodes, and note what stays open where the tree ends."""
        self._bound(batch)
        still_open = np.flatnonzero((batch.bounds >= 0).any(axis=0))
        both, parents = batch.part(np.tile(still_open, 2)), batch.nodes[still_open]
        self._split(both, self.splits[parents])
        both.nodes = self.next[parents].T.ravel()
        ends = both.bounds[:, both.nodes == 0]
        self.unclosed = np.maximum(self.unclosed, ends.max(axis=1, initial=0))
        going_on = np.flatnonzero((both.nodes > 0) & (both.bounds >= 0).any(axis=0))
        size = max(_CELLS // (len(both.columns) + len(both.room) + 1), 8)
        for start in range(0, len(going_on), size):
            yield both.part(going_on[start : start + size])

    def _bound(self, batch: _Batch) -> None:
        """Close questions, and drop each bid that would close them all if it were taken."""
        columns, room, is_free = batch.columns, batch.room, batch.is_free
        prices = np.zeros(room.shape, self.kind)
        prices[self.rows] = self.prices[batch.nodes].T
        surplus = np.repeat(self.weights[columns, None], len(batch.nodes), axis=1)
        has_room = room > 0
        for all_rows, all_units in zip(self.matrix.rows, self.matrix.units, strict=True):
            long = columns[: columns.searchsorted(len(all_rows))]
            rows, units = all_rows[long], all_units[long, None]
            is_single = not (units > 1).any()
            is_free[: len(long)] &= has_room[rows] if is_single else room[rows] >= units
            surplus[: len(long)] -= prices[rows] if is_single else prices[rows] * units

        rents, question = prices * room, self.question[columns]
        line, place = np.nonzero(is_free & (surplus > 0))
        own = np.zeros((len(self.goals) + 1, len(batch.nodes)), self.kind)
        np.add.at(own, (question[line], place), surplus[line, place])
        total = batch.taken + rents.sum(axis=0) + own.sum(axis=0)
        owned = np.flatnonzero(self.row_question >= 0)
        np.add.at(own, self.row_question[owned], rents[owned])
        bounds = total - own[:-1]
        least = np.minimum(batch.bounds, bounds)
        batch.bounds = np.where(least >= self.goals, least, -1)

        margins = np.where(batch.bounds >= 0, bounds - self.goals, -1)
        widest, places = margins.argmax(axis=0), np.arange(len(batch.nodes))
        is_free &= surplus >= -margins[widest, places]
        margins[widest, places] = -1
        second, (line, place) = margins.max(axis=0), np.nonzero(question[:, None] == widest)
        is_free[line, place] &= np.minimum(surplus[line, place], 0) + second[place] >= 0

    def _split(self, both: _Batch, splits: Any) -> None:
        """The first half of `both` become the first children, and the rest the second."""
        at = np.flatnonzero(splits >= 0)
        column = splits[at]
        is_split = both.columns[:, None] == np.tile(splits, 2)
        both.bounds[:, at[~(is_split & both.is_free)[:, at].any(axis=0)]] = -1
        both.is_free &= ~is_split
        both.taken[at] += self.weights[column]
        for rows, units in zip(self.matrix.rows, self.matrix.units, strict=True):
            if not (is_long := column < len(rows)).any():
                break
            both.room[rows[column[is_long]], at[is_long]] -= units[column[is_long]]
        is_own = self.question[column] >= 0
        both.bounds[self.question[column[is_own]], at[is_own]] = -1

        at = np.flatnonzero(splits < 0)
        question = -1 - splits[at]
        is_asked = np.arange(len(self.goals))[:, None] == question
        both.bounds[:, at] = np.where(is_asked, both.bounds[:, at], -1)
        both.is_free[:, at] &= self.question[both.columns, None] != question
        both.bounds[question, at + len(splits)] = -1

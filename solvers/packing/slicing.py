"""The compiled search of the tight lottery: give each edge so many slices, and overfill no vertex.

This is a multicolouring, and the search is the breakout method. An edge that is short takes the
slice where it ousts the least. Whoever is often short becomes dearer to oust, so the search leaves
the hard edges in place and moves the easy ones around them. Owners who stay short are thinned.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from solvers.model.compiled import compiled, inlined
from solvers.model.hypergraph import Floats, Ints

_WORK = 6_000_000
"""For one round: moves, times the slices and vertices that a move looks at."""
_MOVES_PER_SLICE_NEEDED = 3
_LEVELLING_PASSES = 4
_FOR_FULL = 0.03
"""The share of an owner's weight that it is worth giving up to serve them in full."""


class _Board(NamedTuple):
    starts: Ints
    """Edge `e` has `vertices[starts[e]:starts[e + 1]]`; `firsts` and `edges` lead back."""
    vertices: Ints
    firsts: Ints
    edges: Ints
    weights: Floats
    held: NDArray[np.bool_]
    """By edge and slice."""
    counts: Ints
    room: NDArray[np.int32]
    """By vertex and slice."""
    victim: NDArray[np.int32]
    """The edge that last took this vertex in this slice."""
    totals: Floats
    """The weight on each slice."""
    dearness: Floats
    seen: Ints
    dice: NDArray[np.uint64]


def deal(
    matrix: "csr_array[Any]",
    capacities: Ints,
    needs: Floats,
    weights: Floats,
    owner: Ints,
    slices: int,
    rounds: int,
    each_round: Callable[[], None] = lambda: None,
) -> NDArray[np.bool_]:
    """Which slices each edge gets. `matrix` is vertices by edges, and `needs` are in slices."""
    search = _Search(_empty_board(matrix, capacities, weights, slices), needs, owner)
    board, served = search.board, np.ones(len(search.worth))
    best, most = board.held.copy(), -np.inf
    for attempt in range(rounds):
        each_round()
        search.aim_at(served)
        reached = search.reached()
        # An exact sum: an audit repeats this on a processor that may add in another order.
        if (score := math.fsum(search.worth * (reached - _FOR_FULL * (reached < 1)))) > most:
            best, most = board.held.copy(), score
        if reached.min() == 1:
            break
        if attempt >= 1:
            served = search.next_aim(served, reached)
    _restore(board, best)
    _fit(
        board, search.wanted(np.ones(len(served))), np.argsort(-search.worth[owner], kind="stable")
    )
    _fit(board, search.wanted(search.reached()), search.hardest_first)
    _level(board, np.argsort(-board.weights, kind="stable"))
    return board.held


def load() -> None:
    """Load or compile the search now, rather than in its first use."""
    deal(csr_array(np.ones((1, 2))), np.array([1]), np.ones(2), np.ones(2), np.arange(2), 2, 1)


class _Search:
    """The rounds of the search. Each aims to give every owner some share of their needs."""

    def __init__(self, board: _Board, needs: Floats, owner: Ints) -> None:
        self.board, self.needs, self.owner = board, needs, owner
        self.worth = np.bincount(owner, board.weights * needs)
        sizes = np.diff(board.starts)
        self.hardest_first = np.lexsort((-board.weights, -sizes))
        affordable = _WORK * max(1, len(needs) / 500) / (len(board.totals) * max(sizes.mean(), 1))
        self.moves = int(min(affordable, _MOVES_PER_SLICE_NEEDED * needs.sum() + 100))

    def wanted(self, served: Floats) -> Ints:
        return np.ceil(self.needs * served[self.owner] * (1 - 1e-15)).astype(np.int64)

    def reached(self) -> Floats:
        shares = np.ones(len(self.worth))
        np.minimum.at(shares, self.owner, self.board.counts / self.needs)
        return shares

    def aim_at(self, served: Floats) -> None:
        _fit(self.board, self.wanted(served), self.hardest_first)
        _break_out(self.board, self.wanted(served), self.moves)

    def next_aim(self, served: Floats, reached: Floats) -> Floats:
        """Thin the cheaper half of those who are short. If nobody is, give something back."""
        board, owner, step = self.board, self.owner, 1 / len(self.board.totals)
        short = np.bincount(owner, board.counts < self.wanted(served)) > 0
        if not short.any():
            return np.minimum(1, served + (1 - served) / 4 + step)
        loss = self.worth / np.bincount(owner, self.needs) * np.where(served < 1, 0.5, 1)
        cheap = short & (loss <= np.median(loss[short]))
        mean = np.bincount(owner, board.counts * board.weights) / self.worth
        return np.where(cheap, np.minimum(served - step, (reached + mean) / 2).clip(0), served)


def _empty_board(
    matrix: "csr_array[Any]", capacities: Ints, weights: Floats, slices: int
) -> _Board:
    by_edge, count = matrix.tocsc(), len(weights)
    return _Board(
        starts=by_edge.indptr.astype(np.int64),
        vertices=by_edge.indices.astype(np.int64),
        firsts=matrix.indptr.astype(np.int64),
        edges=matrix.indices.astype(np.int64),
        weights=weights / max(weights.max(), 1e-300) + 1e-9,
        held=np.zeros((count, slices), dtype=np.bool_),
        counts=np.zeros(count, dtype=np.int64),
        room=np.repeat(capacities.astype(np.int32), slices).reshape(-1, slices),
        victim=np.zeros((len(capacities), slices), dtype=np.int32),
        totals=np.zeros(slices),
        dearness=np.ones(count),
        seen=np.full(count, -1),
        dice=np.array([0x9E3779B97F4A7C15], dtype=np.uint64),
    )


@compiled
def _fit(board: _Board, wanted: Ints, order: Ints) -> None:
    """Give back the richest slices beyond what is wanted, then take the poorest that are free."""
    for edge in order:
        if board.counts[edge] > wanted[edge]:
            for slot in np.argsort(-board.totals, kind="mergesort"):
                if board.held[edge, slot] and board.counts[edge] > wanted[edge]:
                    _change(board, edge, slot, -1)
    for edge in order:
        if board.counts[edge] < wanted[edge]:
            for slot in np.argsort(board.totals, kind="mergesort"):
                if board.counts[edge] < wanted[edge] and _is_free(board, edge, slot):
                    _change(board, edge, slot, 1)


@compiled
def _break_out(board: _Board, wanted: Ints, moves: int) -> None:
    short = np.empty(len(wanted), dtype=np.int64)
    waiting = 0
    for edge in np.flatnonzero(board.counts < wanted):
        short[waiting], waiting = edge, waiting + 1
    for _ in range(moves):
        if not waiting:
            return
        place = _roll(board, waiting)
        edge = short[place]
        slot = _cheapest_slice(board, edge)
        for at in range(board.starts[edge], board.starts[edge + 1]):
            if not board.room[board.vertices[at], slot]:
                ousted = _cheapest_holder(board, board.vertices[at], slot)
                _change(board, ousted, slot, -1)
                if board.counts[ousted] == wanted[ousted] - 1:
                    short[waiting], waiting = ousted, waiting + 1
        _change(board, edge, slot, 1)
        board.dearness[edge] += 1 / len(board.totals)
        if board.counts[edge] == wanted[edge]:
            short[place], waiting = short[waiting - 1], waiting - 1


@compiled
def _level(board: _Board, order: Ints) -> None:
    """Even draws: move edges from rich slices to poor ones that are free for them."""
    for _ in range(_LEVELLING_PASSES):
        for edge in order:
            by_total = np.argsort(board.totals, kind="mergesort")
            low, high = 0, len(by_total) - 1
            while low < high:
                poor, rich = by_total[low], by_total[high]
                if not board.held[edge, rich]:
                    high -= 1
                elif not _is_free(board, edge, poor):
                    low += 1
                elif board.totals[rich] - board.totals[poor] > board.weights[edge] * (1 + 1e-9):
                    _change(board, edge, rich, -1)
                    _change(board, edge, poor, 1)
                else:
                    break


@compiled
def _restore(board: _Board, held: NDArray[np.bool_]) -> None:
    for step in (-1, 1):
        for edge in range(len(held)):
            for slot in range(len(board.totals)):
                if held[edge, slot] != board.held[edge, slot] and held[edge, slot] == (step > 0):
                    _change(board, edge, slot, step)


@inlined
def _cheapest_slice(board: _Board, edge: int) -> int:
    slices = len(board.totals)
    first, best, least = _roll(board, slices), -1, np.inf
    for step in range(slices):
        slot = first + step - slices * (first + step >= slices)
        if board.held[edge, slot]:
            continue
        cost, stamp = 0.0, np.int64(board.dice[0] >> np.uint64(16)) + step
        for at in range(board.starts[edge], board.starts[edge + 1]):
            vertex = board.vertices[at]
            if not board.room[vertex, slot] and board.seen[board.victim[vertex, slot]] != stamp:
                board.seen[board.victim[vertex, slot]] = stamp
                cost += board.dearness[board.victim[vertex, slot]]
                if cost >= least:
                    break
        if cost < least:
            best, least = slot, cost
            if not cost:
                break
    return best


@inlined
def _cheapest_holder(board: _Board, vertex: int, slot: int) -> int:
    found = -1
    for at in range(board.firsts[vertex], board.firsts[vertex + 1]):
        edge = board.edges[at]
        if board.held[edge, slot] and (found < 0 or board.dearness[edge] < board.dearness[found]):
            found = edge
    return found


@inlined
def _is_free(board: _Board, edge: int, slot: int) -> bool:
    for at in range(board.starts[edge], board.starts[edge + 1]):
        if not board.room[board.vertices[at], slot]:
            return False
    return not board.held[edge, slot]


@inlined
def _change(board: _Board, edge: int, slot: int, step: int) -> None:
    board.held[edge, slot] = step > 0
    board.counts[edge] += step
    board.totals[slot] += step * board.weights[edge]
    for at in range(board.starts[edge], board.starts[edge + 1]):
        board.room[board.vertices[at], slot] -= step
        board.victim[board.vertices[at], slot] = edge


@inlined
def _roll(board: _Board, sides: int) -> int:
    """A fixed pseudo-random sequence, so that the same input always gives the same lottery."""
    board.dice[0] = board.dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(board.dice[0] >> np.uint64(33)) % sides)

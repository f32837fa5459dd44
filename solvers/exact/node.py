"""What the search does at one node: bound it in whole numbers, round it, and choose its split.

The search answers several questions at once. Each asks for the heaviest solution without one group
of edges, and is open at a node while the bound there, less that group's part, beats its `floor`.
"""

from typing import Any, NamedTuple

import numpy as np

from solvers.exact.simplex import LIVE, SIZE, WORK, Simplex

FREE, OUT, TAKEN = range(3)
LARGEST = 2**62
_WHOLE = 1e-6


class Problem(NamedTuple):
    """A packing in arrays. `group` and `row_group` hold a question, or one past the last."""

    starts: Any
    rows: Any
    units: Any
    weights: Any
    capacities: Any
    upper: Any
    """1, or 2 where a row keeps the edge to 1 anyway: that row then carries the price."""
    group: Any
    row_group: Any
    scale: int
    """Prices are whole multiples of one over this."""
    slop: int


class Node(NamedTuple):
    """The node in hand, and what has been learnt on the way to it."""

    state: Any
    is_open: Any
    prices: Any
    surplus: Any
    margin: Any
    """By how much each question's bound beats its floor and one more unit, times the scale."""
    floors: Any
    found: Any
    """For each question whose floor was raised, the solution that did it."""
    falls: Any
    """Pseudo-costs: the sums of the objective's fall, and their counts, for leaving and taking."""
    chosen: Any
    room: Any
    order: Any
    keys: Any


def narrow(problem: Problem, node: Node, lp: Simplex) -> int:
    """List the edges that are still free and fit. Returns the weight that is taken."""
    room, weight, count = lp.room, 0, 0
    for row in range(len(room)):
        room[row] = problem.capacities[row]
    for edge in range(len(node.state)):
        if node.state[edge] == TAKEN:
            weight += problem.weights[edge]
            _use(problem, room, edge)
    for edge in range(len(node.state)):
        if node.state[edge] == FREE and not _fits(problem, room, edge):
            node.state[edge] = OUT
        if node.state[edge] == FREE:
            lp.live[count], lp.upper[edge] = edge, problem.upper[edge]
            count += 1
        else:
            lp.upper[edge] = lp.value[edge] = 0.0
    lp.counts[LIVE] = count
    return weight


def _fits(problem: Problem, room: Any, edge: int) -> bool:
    fits = True
    for at in range(problem.starts[edge], problem.starts[edge + 1]):
        fits &= problem.units[at] <= room[problem.rows[at]]
    return fits


def _use(problem: Problem, room: Any, edge: int) -> None:
    for at in range(problem.starts[edge], problem.starts[edge + 1]):
        room[problem.rows[at]] -= problem.units[at]


def bound(problem: Problem, node: Node, lp: Simplex, taken: int) -> int:
    """Round the LP's prices, and work out each `margin`. Returns the bound on all, times the scale.

    Any prices of 0 or more bound a node: its room at those prices, and each free edge's surplus.
    Prices whose sum could overflow are replaced by none.
    """
    width, scale, rough = len(node.state), problem.scale, 0.0
    for row in range(len(lp.room)):
        rough += max(-lp.gain[width + row], 0.0) * max(lp.room[row], 1) * scale
    for question in range(len(node.margin)):
        node.margin[question] = 0
    total, is_priced = taken * scale, rough < LARGEST / 2 and lp.counts[LIVE] > 0
    for row in range(len(lp.room)):
        price = -lp.gain[width + row] * scale if is_priced and lp.room[row] else 0.0
        node.prices[row] = np.int64(price + 0.5) if price > 0 else 0
        total += node.prices[row] * lp.room[row]
        node.margin[problem.row_group[row]] -= node.prices[row] * lp.room[row]
    for edge in lp.live[: lp.counts[LIVE]]:
        surplus = problem.weights[edge] * scale
        for at in range(problem.starts[edge], problem.starts[edge + 1]):
            surplus -= problem.units[at] * node.prices[problem.rows[at]]
        node.surplus[edge] = surplus
        if surplus > 0:
            total += surplus
            node.margin[problem.group[edge]] -= surplus
    for question in range(len(node.is_open)):
        node.margin[question] += total - (node.floors[question] + 1) * scale
    lp.counts[WORK] += 8 * lp.counts[LIVE] + 2 * width + 2000
    return int(total)


def close(node: Node) -> int:
    """Close the questions that have no margin. Returns the one that has most, or −1."""
    widest = -1
    for question in range(len(node.is_open)):
        if node.margin[question] < 0:
            node.is_open[question] = 0
        if node.is_open[question] and (widest < 0 or node.margin[question] > node.margin[widest]):
            widest = question
    return widest


def drop(problem: Problem, node: Node, lp: Simplex, widest: int) -> bool:
    """Drop each edge that, if taken, would close every question. Says if the LP was using one."""
    second, was_used = -1, False
    for question in range(len(node.is_open)):
        if node.is_open[question] and question != widest:
            second = max(second, node.margin[question])
    for edge in lp.live[: lp.counts[LIVE]]:
        margin = second if problem.group[edge] == widest else node.margin[widest]
        if margin + min(node.surplus[edge], 0) < 0:
            node.state[edge] = OUT
            was_used |= lp.value[edge] > _WHOLE
    return was_used


def round_off(problem: Problem, node: Node, lp: Simplex, without: int) -> None:
    """Take edges greedily, by share and then by surplus, and raise the floors that this beats."""
    for edge in range(len(node.state)):
        node.chosen[edge] = node.state[edge] == TAKEN
    for row in range(len(lp.room)):
        node.room[row] = lp.room[row]
    for is_served in (True, False):
        count = 0
        for edge in lp.live[: lp.counts[LIVE]]:
            is_due = (lp.value[edge] > _WHOLE) == is_served and problem.group[edge] != without
            if is_due and (is_served or _fits(problem, node.room, edge)):
                node.order[count] = edge
                node.keys[count] = lp.value[edge] if is_served else node.surplus[edge]
                count += 1
        _sort(node.keys, node.order, count)
        for edge in node.order[:count]:
            if _fits(problem, node.room, edge):
                node.chosen[edge] = 1
                _use(problem, node.room, edge)
    weight, parts = 0, node.order
    for question in range(len(node.margin)):
        parts[question] = 0
    for edge in range(len(node.state)):
        if node.chosen[edge]:
            weight += problem.weights[edge]
            parts[problem.group[edge]] += problem.weights[edge]
    for question in range(len(node.is_open)):
        rise = weight - parts[question] - problem.slop - node.floors[question]
        if rise > 0:
            node.floors[question] += rise
            node.margin[question] -= rise * problem.scale
            for edge in range(len(node.state)):
                node.found[question, edge] = node.chosen[edge]
    lp.counts[WORK] += 4 * lp.counts[LIVE] + 2 * len(node.state) + 20 * lp.counts[SIZE]


def _sort(keys: Any, order: Any, count: int) -> None:
    """Shell's sort, greatest first."""
    gap = count
    while gap > 1:
        gap = gap // 3 + 1
        for start in range(gap, count):
            key, item, at = keys[start], order[start], start
            while at >= gap and keys[at - gap] < key:
                keys[at], order[at] = keys[at - gap], order[at - gap]
                at -= gap
            keys[at], order[at] = key, item


def split(problem: Problem, node: Node, lp: Simplex, widest: int) -> int:
    """The edge to branch on; or −1 − q, to ask question q apart from the others."""
    width, falls, best, most = len(node.state), node.falls, -1, -1.0
    usual_out = (falls[width, 0] + 1e-3) / (falls[width, 2] + 1)
    usual_in = (falls[width, 1] + 1e-3) / (falls[width, 3] + 1)
    for edge in lp.basic[: lp.counts[SIZE]]:
        share = lp.value[edge]
        if node.state[edge] == FREE and _WHOLE < share < 1 - _WHOLE:
            out = (falls[edge, 0] + usual_out) / (falls[edge, 2] + 1) * share
            into = (falls[edge, 1] + usual_in) / (falls[edge, 3] + 1) * (1 - share)
            score = out * out * into * lp.costs[edge] * lp.costs[edge] / lp.norm[edge]
            if score > most:
                best, most = int(np.int64(edge)), score
    others, second = 0, 0
    for question in range(len(node.is_open)):
        if node.is_open[question] and question != widest:
            others, second = others + 1, max(second, node.margin[question])
    if others and (best < 0 or node.margin[widest] > 2 * second):
        return -1 - widest
    if best < 0:  # The LP is whole, and only the rounding of its prices keeps the node open.
        for edge in lp.live[: lp.counts[LIVE]]:
            score = (lp.value[edge] + _WHOLE) * problem.weights[edge]
            if node.state[edge] == FREE and score > most:
                best, most = int(np.int64(edge)), score
    return best if best >= 0 else -1 - widest

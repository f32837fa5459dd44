"""One stretch of the search: from some open nodes, for a set amount of work.

Work is counted in steps and not in seconds, so a stretch has the same result wherever it runs.
"""

from typing import Any, NamedTuple

import numpy as np

from solvers.exact import node as at_node
from solvers.exact.node import FREE, OUT, TAKEN, Node, Problem
from solvers.exact.simplex import LIVE, SIZE, WORK, Simplex, invert, pivot, settle

NOTE = np.dtype(
    [
        ("parent", np.int64),
        ("side", np.int64),
        ("edge", np.int64),
        ("bound", np.int64),
        ("pivots", np.int64),
        ("margin", np.float64),
        ("objective", np.float64),
        ("change", np.float64),
    ]
)
"""What an open node knows from its parent. `side` is 0 for the child that takes the `edge`, or asks
one question alone; and `change` is how far that moves the edge's share."""
PARENT, SIDE, SPLIT = range(3)
WIDEST, NEWEST, PROBE = range(3)
"""Which node a dive starts from. A probe only bounds its one node, and puts it back."""
DECIDED = -1
"""As a note's `pivots`: every edge is taken or out, and only exact weights can close it."""
NO_SPLIT = np.iinfo(np.int64).min
_BASIC = 4


class Stretch(NamedTuple):
    """Open nodes, which the walk takes and adds to, and a log of those that it has bounded."""

    nodes: Any
    """A row of bytes for each: the edges' states, the tight rows, and the open questions."""
    notes: Any
    log: Any
    prices: Any


def walk(problem: Problem, node: Node, lp: Simplex, stretch: Stretch, plan: Any) -> tuple[int, int]:
    """Dive from the node of widest margin, again and again.

    Returns how many nodes are open, and how many were logged. They are numbered from `first`.
    """
    count, first, budget, mode = plan[0], plan[1], plan[2], plan[3]
    logged, is_in_hand, notes = 0, False, stretch.notes
    while count and logged < len(stretch.log) and lp.counts[WORK] < budget:
        top = count - 1
        if not is_in_hand:
            for other in range(top if mode == WIDEST else 0):
                if notes[other]["margin"] > notes[count - 1]["margin"]:
                    _copy(stretch, other, count)
                    _copy(stretch, top, other)
                    _copy(stretch, count, top)
        count, note = top, notes[top]
        is_open = _load(node, lp, stretch.nodes[top], note["bound"], is_in_hand)
        is_in_hand = False
        if not is_open:
            continue
        taken = at_node.narrow(problem, node, lp)
        objective, pivots = _solve(problem, node, lp, taken, note, budget)
        if pivots < 0:
            _store(node, lp, stretch.nodes[top])
            return count + 1, logged
        if note["change"] > 0:
            fall = max(note["objective"] - objective, 0.0) / note["change"]
            fall /= lp.costs[note["edge"]]
            for edge in (note["edge"], len(node.state)):
                node.falls[edge, 1 - note["side"]] += fall
                node.falls[edge, 3 - note["side"]] += 1

        entry = stretch.log[logged]
        entry[PARENT], entry[SIDE], entry[SPLIT] = note["parent"], note["side"], NO_SPLIT
        total = at_node.bound(problem, node, lp, taken)
        for row in range(len(node.prices)):
            stretch.prices[logged, row] = node.prices[row]
        logged += 1
        widest = at_node.close(node)
        if widest >= 0:
            at_node.round_off(problem, node, lp, widest)
            widest = at_node.close(node)
        if widest < 0 and mode != PROBE:
            continue
        note["bound"] = min(note["bound"], total // problem.scale)
        note["margin"] = node.margin[widest] / problem.scale if widest >= 0 else -1.0
        note["objective"] = objective
        if mode == PROBE or not lp.counts[LIVE]:
            note["pivots"] = 0 if lp.counts[LIVE] else DECIDED
            _store(node, lp, stretch.nodes[top])
            return count + 1, logged
        was_used = at_node.drop(problem, node, lp, widest)
        entry[SPLIT] = edge = -1 - widest if was_used else at_node.split(problem, node, lp, widest)
        share = lp.value[edge] if edge >= 0 else 0.0
        note["parent"], note["edge"], note["pivots"] = first + logged - 1, edge, 0
        _store(node, lp, stretch.nodes[top])
        _copy(stretch, top, top + 1)
        for side in range(2):
            at = top + (1 - side if edge < 0 or share > 0.3 else side)
            notes[at]["side"], child = side, stretch.nodes[at]
            notes[at]["change"] = 0.0 if edge < 0 else share if side else 1 - share
            if notes[at]["change"] < 1e-4:
                notes[at]["change"] = 0.0
            if edge >= 0:
                child[edge] |= OUT if side else TAKEN
            asked = child[len(lp.place) :]
            for question in range(len(asked)):
                if edge < 0 and (question == widest) == (side == 1):
                    asked[question] = 0
            if edge >= 0 and not side and problem.group[edge] < len(asked):
                asked[problem.group[edge]] = 0
            if edge < 0 and not side:
                for other in lp.live[: lp.counts[LIVE]]:
                    if problem.group[other] == widest:
                        child[other] |= OUT
        count, is_in_hand = top + 2, True
    return count, logged


def _solve(
    problem: Problem, node: Node, lp: Simplex, taken: int, note: Any, budget: int
) -> tuple[float, int]:
    """The LP's objective, as far as it matters, and the pivots: −1 if it must go on later."""
    floor, noise = np.inf, 1e-9
    for question in range(len(node.is_open)):
        if node.is_open[question]:
            floor = min(floor, float(node.floors[question]))
    for edge in lp.live[: lp.counts[LIVE]]:
        noise = max(noise, lp.costs[edge] * 4e-15)
    objective, pivots = taken + settle(lp, noise), 0
    while objective > floor + 0.5 - 1e3 * noise and note["pivots"] < 10 * len(lp.place):
        if lp.counts[WORK] > 2 * budget and pivots > 50 + lp.counts[SIZE] // 4:
            return objective, -1
        fall = pivot(lp, noise)
        if fall < 0:
            break
        objective, pivots = objective - fall, pivots + 1
        note["pivots"] += 1
    return objective, pivots


def _load(node: Node, lp: Simplex, row: Any, bound: int, is_in_hand: bool) -> bool:
    """Take up a stored node, unless the floors have since risen to its parent's bound."""
    width, is_open, edges, rows = len(node.state), False, 0, 0
    for question in range(len(node.is_open)):
        node.is_open[question] = row[len(lp.place) + question] and node.floors[question] < bound
        is_open |= node.is_open[question] != 0
    for edge in range(width):
        node.state[edge] = row[edge] & ~_BASIC
    if is_open and not is_in_hand:
        for variable in range(len(lp.place)):
            if row[variable] & _BASIC and variable < width:
                lp.basic[edges], edges = variable, edges + 1
            elif row[variable] & _BASIC:
                lp.tight[rows], rows = variable - width, rows + 1
            lp.value[variable] = 0.0
        lp.counts[SIZE] = edges
        invert(lp)
    return is_open


def _store(node: Node, lp: Simplex, row: Any) -> None:
    for variable in range(len(lp.place)):
        row[variable] = _BASIC if lp.place[variable] >= 0 else FREE
    for edge in range(len(node.state)):
        row[edge] |= node.state[edge]
    for question in range(len(node.is_open)):
        row[len(lp.place) + question] = node.is_open[question]


def _copy(stretch: Stretch, source: int, target: int) -> None:
    stretch.notes[target] = stretch.notes[source]
    original, copy = stretch.nodes[source], stretch.nodes[target]
    for at in range(len(copy)):
        copy[at] = original[at]

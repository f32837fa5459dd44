"""The dual simplex that bounds a node of the search tree.

Only the basic edges and the tight rows are inverted, densely: they are few, however many bids there
are. Every edge has an upper bound, so any basis is a valid start. Nothing rests on the accuracy of
these floats, as the search checks the prices that they suggest in whole numbers. No sum is
reordered, so that every processor takes the same steps.
"""

from typing import Any, NamedTuple

import numpy as np

FEASIBLE = 1e-7
_PIVOT, _ZERO = 1e-7, 1e-12
SIZE, LIVE, WORK = range(3)
"""The places in `Simplex.counts`."""


class Simplex(NamedTuple):
    """Its variables are the edges, and then each row's slack, whose `gain` is minus its price."""

    starts: Any
    rows: Any
    units: Any
    costs: Any
    room: Any
    upper: Any
    live: Any
    """The edges that are still free."""
    value: Any
    gain: Any
    norm: Any
    """Of a basic variable's row of the inverse, squared: the steepest-edge weight."""
    place: Any
    """An edge's place in `basic` and a slack's in `tight`, or −1."""
    basic: Any
    tight: Any
    inverse: Any
    """By tight row, and then by basic edge."""
    counts: Any
    by_row: Any
    by_place: Any
    """Both are scratch: a few vectors each."""
    alpha: Any
    choices: Any


def empty_simplex(starts: Any, rows: Any, units: Any, costs: Any, height: int) -> Simplex:
    """Room for the work on one matrix."""
    width, most = len(costs), min(len(costs), height) + 1
    every = width + height
    return Simplex(
        starts, rows, units, costs,
        room=np.zeros(height, np.int64),
        upper=np.full(every, np.inf),
        live=np.zeros(width, np.uint32),
        value=np.zeros(every),
        gain=np.zeros(every),
        norm=np.ones(every),
        place=np.full(every, -1),
        basic=np.zeros(most, np.uint32),
        tight=np.zeros(most, np.uint32),
        inverse=np.empty((most, most + -most % 8)),
        counts=np.zeros(3, np.int64),
        by_row=np.zeros((3, height)),
        by_place=np.zeros((3, most)),
        alpha=np.zeros(every),
        choices=np.zeros(every, np.uint32),
    )  # fmt: skip


def invert(lp: Simplex) -> None:
    """Start from the edges in `basic` and the rows in `tight`, or from none if that is singular."""
    width, size, inverse = len(lp.costs), lp.counts[SIZE], lp.inverse
    for variable in range(len(lp.place)):
        lp.place[variable], lp.gain[variable], lp.norm[variable] = -1, 0.0, 1.0
    for q in range(size):
        lp.place[width + lp.tight[q]] = q
    for p in range(size):
        for q in range(size):
            inverse[p, q] = 0.0
        for at in range(lp.starts[lp.basic[p]], lp.starts[lp.basic[p] + 1]):
            place = lp.place[width + lp.rows[at]]
            if place >= 0:
                inverse[p, place] = lp.units[at]
    for q in range(size):
        lp.place[width + lp.tight[q]] = -1
    if not _eliminate(lp, size):
        lp.counts[SIZE] = size = 0
    norms = lp.by_place[0]
    for p in range(size):
        norms[p] = 0.0
    for q in range(size):
        line, price = inverse[q], 0.0
        for p in range(size):
            norms[p] += line[p] * line[p]
        for p in range(size):
            price += line[p] * lp.costs[lp.basic[p]]
        lp.place[lp.basic[q]] = lp.place[width + lp.tight[q]] = q
        lp.gain[width + lp.tight[q]] = -price
    for p in range(size):
        edge = lp.basic[p]
        lp.norm[edge] = norms[p]
        for at in range(lp.starts[edge], lp.starts[edge + 1]):
            lp.norm[width + lp.rows[at]] += norms[p] * lp.units[at] * lp.units[at]


def _eliminate(lp: Simplex, size: int) -> bool:
    """Gauss–Jordan in place. Choosing a pivot reorders `tight`."""
    inverse = lp.inverse
    for p in range(size):
        line, best = inverse[p], p
        for q in range(p + 1, size):
            if abs(line[q]) > abs(line[best]):
                best = q
        if abs(line[best]) < _PIVOT:
            return False
        lp.tight[p], lp.tight[best] = lp.tight[best], lp.tight[p]
        scale, line[best], line[p] = 1 / line[best], line[p], 1.0
        for q in range(size):
            line[q] *= scale
        for other in range(size):
            if other != p:
                target = inverse[other]
                times, target[best], target[p] = target[best], target[p], 0.0
                if abs(times) > _ZERO:
                    _add(target, -times, line, size)
                    lp.counts[WORK] += size // 8
    return True


def _add(target: Any, times: float, source: Any, size: int) -> None:
    for at in range(size):
        target[at] += times * source[at]


def settle(lp: Simplex, noise: float) -> float:
    """Put each free edge at the bound that its gain asks for. Returns the objective."""
    width, prices, objective = len(lp.costs), lp.gain[len(lp.costs) :], 0.0
    for row in range(len(prices)):
        objective -= prices[row] * lp.room[row]
    for edge in lp.live[: lp.counts[LIVE]]:
        if lp.place[edge] < 0:
            gain = lp.costs[edge]
            for at in range(lp.starts[edge], lp.starts[edge + 1]):
                gain += lp.units[at] * prices[lp.rows[at]]
            lp.gain[edge] = gain
            is_up = gain > noise or (gain > -noise and lp.value[edge] > 0)
            lp.value[edge] = lp.upper[edge] if is_up else 0.0
            objective += gain * lp.value[edge]
    lp.counts[WORK] += 4 * lp.counts[LIVE] + width // 2
    _place_basics(lp)
    return objective


def _place_basics(lp: Simplex) -> None:
    size, slack, found = lp.counts[SIZE], lp.value[len(lp.costs) :], lp.by_place[0]
    for row in range(len(slack)):
        slack[row] = lp.room[row]
    for edge in lp.live[: lp.counts[LIVE]]:
        if lp.value[edge] != 0 and lp.place[edge] < 0:
            for at in range(lp.starts[edge], lp.starts[edge + 1]):
                slack[lp.rows[at]] -= lp.units[at] * lp.value[edge]
    for p in range(size):
        found[p] = 0.0
    for q in range(size):
        if slack[lp.tight[q]] != 0:
            _add(found, slack[lp.tight[q]], lp.inverse[q], size)
    for p in range(size):
        edge = lp.basic[p]
        lp.value[edge] = found[p]
        for at in range(lp.starts[edge], lp.starts[edge + 1]):
            slack[lp.rows[at]] -= lp.units[at] * found[p]
    for q in range(size):
        slack[lp.tight[q]] = 0.0


def pivot(lp: Simplex, noise: float) -> float:
    """One step. Returns how far the objective fell, or −1 at the optimum."""
    leaving = _most_infeasible(lp)
    if leaving < 0:
        return -1.0
    goal = 0.0 if lp.value[leaving] < 0 else lp.upper[leaving]
    excess = lp.value[leaving] - goal
    _inverse_row(lp, leaving)
    entering, fall = _ratio_test(lp, excess, noise)
    if entering < 0:
        return -1.0
    width, size = len(lp.costs), lp.counts[SIZE]
    change = lp.gain[entering] / lp.alpha[entering]
    if change * excess > 0:
        change = 0.0
    for edge in lp.live[: lp.counts[LIVE]]:
        lp.gain[edge] -= change * lp.alpha[edge]
    for row in lp.tight[:size]:
        lp.gain[width + row] -= change * lp.alpha[width + row]
    lp.gain[entering], lp.gain[leaving] = 0.0, -change
    _exchange(lp, leaving, entering, goal)
    lp.counts[WORK] += 6 * lp.counts[LIVE] + 2 * len(lp.room) + 20 * size + 100
    return fall


def _most_infeasible(lp: Simplex) -> int:
    leaving, most = -1, 0.0
    for edge in lp.basic[: lp.counts[SIZE]]:
        off = max(-lp.value[edge], lp.value[edge] - lp.upper[edge], FEASIBLE) - FEASIBLE
        if off * off > most * lp.norm[edge]:
            leaving, most = int(np.int64(edge)), off * off / lp.norm[edge]
    slack, norms = lp.value[len(lp.costs) :], lp.norm[len(lp.costs) :]
    for row in range(len(slack)):
        off = min(slack[row] + FEASIBLE, 0.0)
        if off * off > most * norms[row]:
            leaving, most = len(lp.costs) + row, off * off / norms[row]
    return leaving


def _inverse_row(lp: Simplex, leaving: int) -> None:
    """The leaving variable's row of the inverse, into `alpha`'s slacks and `by_place[0]`."""
    width, size = len(lp.costs), lp.counts[SIZE]
    found, spread = lp.by_place[0], lp.alpha[width:]
    for row in range(len(spread)):
        spread[row] = 0.0
    if leaving < width:
        p = lp.place[leaving]
        for q in range(size):
            found[q] = lp.inverse[q, p]
    else:
        spread[leaving - width] = 1.0
        for q in range(size):
            found[q] = 0.0
        for p in range(size):
            for at in range(lp.starts[lp.basic[p]], lp.starts[lp.basic[p] + 1]):
                if lp.rows[at] == leaving - width:
                    for q in range(size):
                        found[q] -= lp.units[at] * lp.inverse[q, p]
    for q in range(size):
        spread[lp.tight[q]] = found[q]


def _ratio_test(lp: Simplex, excess: float, noise: float) -> tuple[int, float]:
    """Harris's, passing edges that can flip to their other bound. Also the objective's fall."""
    width, count, sign = len(lp.costs), 0, 1.0 if excess > 0 else -1.0
    alpha, spread, choices = lp.alpha, lp.alpha[width:], lp.choices
    for edge in lp.live[: lp.counts[LIVE]]:
        total = 0.0
        for at in range(lp.starts[edge], lp.starts[edge + 1]):
            total += lp.units[at] * spread[lp.rows[at]]
        alpha[edge] = total = total if lp.place[edge] < 0 else 0.0
        choices[count] = edge
        count += (-total if lp.value[edge] > 0 else total) * sign > _PIVOT
    for row in lp.tight[: lp.counts[SIZE]]:
        choices[count] = width + row
        count += spread[row] * sign > _PIVOT
    slope, fall, reached, flipped = abs(excess), 0.0, 0.0, False
    entering = -1
    while count:
        limit, best, largest = np.inf, 0, 0.0
        for variable in choices[:count]:
            limit = min(limit, (abs(lp.gain[variable]) + noise) / abs(alpha[variable]))
        for at in range(count):
            size = abs(alpha[choices[at]])
            if abs(lp.gain[choices[at]]) <= limit * size * (1 + 1e-15) and size > largest:
                best, largest = at, size
        entering = int(np.int64(choices[best]))
        ratio = abs(lp.gain[entering]) / largest
        fall, reached = fall + slope * (ratio - reached), ratio
        slope -= largest * lp.upper[entering]
        count -= 1
        if slope <= FEASIBLE or not count:
            break
        lp.value[entering], flipped = lp.upper[entering] - lp.value[entering], True
        choices[best] = choices[count]
        lp.counts[WORK] += 2 * count
    if flipped:
        _place_basics(lp)
    return entering, max(fall, 0.0)


def _exchange(lp: Simplex, leaving: int, entering: int, goal: float) -> None:
    """Update the values, the norms and the inverse. A slack that leaves first borders the inverse,
    and one that enters is then struck out of it."""
    width, size, inverse = len(lp.costs), lp.counts[SIZE], lp.inverse
    column, overlap = lp.by_place[1], lp.by_place[2]
    falls, overlaps, spread = lp.by_row[0], lp.by_row[1], lp.alpha[width:]
    for p in range(size + 1):
        column[p] = overlap[p] = 0.0
    for row in range(len(falls)):
        falls[row] = overlaps[row] = 0.0
    if entering < width:
        for at in range(lp.starts[entering], lp.starts[entering + 1]):
            falls[lp.rows[at]] = lp.units[at]
            place = lp.place[width + lp.rows[at]]
            if place >= 0:
                _add(column, lp.units[at], inverse[place], size)
    else:
        _add(column, 1.0, inverse[lp.place[entering]], size)
    out, norm, element = lp.place[leaving], 0.0, lp.alpha[entering]
    if leaving >= width:
        out, norm = size, 1.0
    for q in range(size):
        line, times = inverse[q], spread[lp.tight[q]]
        norm += times * times
        times /= element
        if abs(times) > _ZERO:
            for p in range(size):
                overlap[p] += times * line[p]
                line[p] -= times * column[p]
            lp.counts[WORK] += size // 4
        line[out] = times

    move, norm = (lp.value[leaving] - goal) / element, norm / (element * element)
    for p in range(size):
        edge, fall = lp.basic[p], column[p]
        if fall != 0 or overlap[p] != 0:
            lp.value[edge] -= move * fall
            lp.norm[edge] = max(lp.norm[edge] + fall * (fall * norm - 2 * overlap[p]), 1e-4)
            for at in range(lp.starts[edge], lp.starts[edge + 1]):
                falls[lp.rows[at]] -= lp.units[at] * fall
                overlaps[lp.rows[at]] -= lp.units[at] * overlap[p]
    for row in lp.tight[:size]:
        falls[row] = 0.0
    slack, norms = lp.value[width:], lp.norm[width:]
    for row in range(len(falls)):
        slack[row] -= move * falls[row]
        norms[row] = max(norms[row] + falls[row] * (falls[row] * norm - 2 * overlaps[row]), 1.0)
    lp.value[entering] += move
    lp.value[leaving], lp.norm[entering] = goal, norm

    if leaving < width:
        lp.place[leaving] = -1
    else:
        for p in range(size):
            inverse[size, p] = -column[p] / element
        inverse[size, size] = 1 / element
        lp.tight[size], lp.place[leaving] = leaving - width, size
        size += 1
    if entering < width:
        lp.basic[out], lp.place[entering] = entering, out
    else:
        size, gone = size - 1, lp.place[entering]
        for p in range(size + 1):
            inverse[gone, p] = inverse[size, p]
        for q in range(size):
            inverse[q, out] = inverse[q, size]
        if out < size:
            lp.basic[out] = lp.basic[size]
            lp.place[lp.basic[out]] = out
        lp.tight[gone] = lp.tight[size]
        lp.place[width + lp.tight[gone]], lp.place[entering] = gone, -1
    lp.counts[SIZE] = size

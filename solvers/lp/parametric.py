"""Following an LP's optimal basis as some capacities shrink, for many such paths from one basis.

The path takes hundreds of pivots, but most undo one another: it ends a few dozen exchanges from
where it began. So the first basis is inverted once, for all paths, and a path keeps only the
inverse of its net exchanges, a small Schur complement.

It works in doubles, and only proposes a basis. The caller proves it optimal, or goes on from it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from solvers.model.compiled import compiled, inlined
from solvers.model.hypergraph import Floats, Ints

_MOST_EXCHANGES = 700
_MOST_PIVOTS = 30_000
_PIVOT = 1e-7
_NUDGE = 1e-8
"""Each basic value starts this much higher, by different amounts, so that no two steps tie."""


class _Start(NamedTuple):
    """Columns are the edges and then a slack for each row. The core is the basic edges on the rows
    whose slack is not basic; the other rows follow from those edges."""

    starts: NDArray[np.uint32]
    rows: NDArray[np.uint32]
    units: Floats
    by_row: tuple[NDArray[np.int32], NDArray[np.int32], Floats]
    """The core's edges in each row, as a compressed matrix."""
    edges: Ints
    tight: Ints
    loose: Ints
    place: Ints
    """Of each row among the tight ones, or −1."""
    edge_place: Ints
    inverse: Floats
    """By core edge and tight row."""
    transposed: Floats
    values: Floats
    reduced: Floats


class _Path(NamedTuple):
    """`schur` is the inverse of the first tableau on the variables that `left` and `entered`."""

    schur: Floats
    entered: Ints
    left: Ints
    columns: Floats
    """For each that entered, the first inverse times its column."""
    duals: Floats
    """For each that left, its row of the first inverse."""


class Parametric:
    """An optimal basis of `max w·x` with `matrix @ x ≤ b` and `x ≥ 0`, ready to be followed."""

    def __init__(
        self,
        matrix: "sparse.csc_array[np.float64]",
        basic: NDArray[np.bool_],
        values: Floats,
        reduced: Floats,
    ) -> None:
        """The last three are for the edges and then the slacks."""
        size, count = matrix.shape
        edges, tight = np.flatnonzero(basic[:count]), np.flatnonzero(~basic[count:])
        whole, core = (
            sparse.hstack([matrix, sparse.eye_array(size)], "csc"),
            matrix[:, edges].tocsr(),
        )
        inverse = np.ascontiguousarray(linalg.inv(core[tight].toarray(), overwrite_a=True))
        place, edge_place = np.full(size, -1), np.full(count + size, -1)
        place[tight], edge_place[edges] = np.arange(len(tight)), np.arange(len(edges))
        nudges = _NUDGE * (1 + np.arange(len(basic)) * 0.6180339887 % 1)
        self._basic = basic
        self._start = _Start(
            whole.indptr.astype(np.uint32),
            whole.indices.astype(np.uint32),
            whole.data.astype(np.float64),
            (core.indptr.astype(np.int32), core.indices.astype(np.int32), core.data),
            edges,
            tight,
            np.flatnonzero(basic[count:]),
            place,
            edge_place,
            inverse,
            np.ascontiguousarray(inverse.T),
            np.where(basic, values.clip(0) + nudges, 0),
            np.where(basic, 0, reduced.clip(max=0)),
        )

    def basis_after(self, change: Floats) -> NDArray[np.bool_]:
        """Which columns are basic once `b` has changed by this much, or as far as it got."""
        most, core = _MOST_EXCHANGES, len(self._start.edges)
        path = _Path(
            np.zeros((most, most)),
            np.zeros(most, dtype=np.int64),
            np.zeros(most, dtype=np.int64),
            np.empty((most, core)),
            np.empty((most, core)),
        )
        basic = self._basic.copy()
        _follow(self._start, path, basic, change)
        return basic


@compiled
def _follow(start: _Start, path: _Path, basic: NDArray[np.bool_], change: Floats) -> None:
    """Move along until a basic value reaches 0, exchange it by the dual ratio test, and repeat."""
    size, width, core = len(start.place), len(basic), len(start.edges)
    values, reduced, inside = start.values.copy(), start.reduced.copy(), np.flatnonzero(basic)
    slopes, column, row = np.zeros(width), np.zeros(width), np.zeros(width)
    duals, rest, work = np.zeros(size), change.copy(), np.zeros(core)
    across, down = np.zeros(len(path.left)), np.zeros(len(path.left))
    for vertex in np.flatnonzero(change):
        if start.place[vertex] >= 0:
            work += change[vertex] * start.transposed[start.place[vertex]]
    _spread(start, work, rest, slopes)

    to_go, count = 1.0, 0
    for _ in range(_MOST_PIVOTS):
        leaving, step = -1, to_go
        for n in range(size):
            if values[inside[n]] < -step * slopes[inside[n]] and slopes[inside[n]] < -1e-9:
                leaving, step = n, max(values[inside[n]], 0) / -slopes[inside[n]]
        if leaving < 0 or count + 1 >= len(path.left):
            return
        out = inside[leaving]
        _tableau_row(start, path, count, out, across, work, duals)
        entering = _dual_ratio_test(start, duals, basic, reduced, row)
        if entering < 0:
            return
        _tableau_column(start, path, count, entering, down, work, rest, column)
        pivot = row[entering]
        if abs(column[out] - pivot) > 1e-5 * (1 + abs(pivot)):
            return  # Rounding errors have grown too large.

        rate, turn = reduced[entering] / pivot, slopes[out] / pivot
        for j in range(width):
            reduced[j] -= rate * row[j]
            values[j] += step * slopes[j]
            slopes[j] -= turn * column[j]
        reduced[out], reduced[entering], to_go = -rate, 0, to_go - step
        values[entering], slopes[entering] = 0, turn
        basic[out], basic[entering], inside[leaving] = False, True, entering
        count = _exchange(path, count, out, entering, across, down, pivot)


@compiled
def _tableau_row(
    start: _Start, path: _Path, count: int, out: int, across: Floats, work: Floats, duals: Floats
) -> None:
    """The leaving variable's row of the present inverse, in `duals`."""
    first_slack, own = len(start.edge_place) - len(start.place), path.duals[count]
    own[:], across[:count], duals[:] = 0, 0, 0
    earlier = _index(path.entered, count, out)
    if earlier >= 0:
        across[:count] = -path.schur[earlier, :count]
    else:
        if out < first_slack:
            _add(own, 1.0, start.inverse[start.edge_place[out]])
        else:
            duals[out - first_slack] = 1
            firsts, edges, units = start.by_row
            for at in range(firsts[out - first_slack], firsts[out - first_slack + 1]):
                _add(own, -units[at], start.inverse[edges[at]])
        for n in range(count):
            _add(across[:count], _entry(start, own, out, path.entered[n]), path.schur[n, :count])
    _combine(work, own, across, path.duals, count)
    for n in range(len(work)):
        duals[start.tight[n]] = work[n]
    for n in range(count):
        if path.left[n] >= first_slack:
            duals[path.left[n] - first_slack] -= across[n]


@compiled
def _dual_ratio_test(
    start: _Start, duals: Floats, basic: NDArray[np.bool_], reduced: Floats, row: Floats
) -> int:
    starts, rows, units, entering, least = start.starts, start.rows, start.units, -1, 1e300
    first_slack = len(basic) - len(duals)
    for j in range(first_slack):
        entry = 0.0
        for at in range(starts[j], starts[j + 1]):
            entry += units[at] * duals[rows[at]]
        row[j] = entry
    for n in range(len(duals)):
        row[first_slack + n] = duals[n]
    for j in range(len(basic)):
        row[j] *= not basic[j]
    for j in range(len(basic)):
        # Once `least` is small this is rarely true, and so it is asked first.
        if min(reduced[j], -1e-9) > least * row[j] and row[j] < -_PIVOT:
            entering, least = j, min(reduced[j], -1e-9) / row[j]
    return entering


@compiled
def _tableau_column(
    start: _Start,
    path: _Path,
    count: int,
    entering: int,
    down: Floats,
    work: Floats,
    rest: Floats,
    column: Floats,
) -> None:
    """The present inverse times the entering column, by variable, in `column`."""
    own, entries = path.columns[count], np.empty(count)
    own[:], rest[:] = 0, 0
    for at in range(start.starts[entering], start.starts[entering + 1]):
        rest[start.rows[at]] = start.units[at]
        if start.place[start.rows[at]] >= 0:
            _add(own, start.units[at], start.transposed[start.place[start.rows[at]]])
    for n in range(count):
        entries[n] = _entry(start, path.duals[n], path.left[n], entering)
    for n in range(count):
        total = 0.0
        for m in range(count):
            total += path.schur[n, m] * entries[m]
        down[n] = total
        for at in range(start.starts[path.entered[n]], start.starts[path.entered[n] + 1]):
            rest[start.rows[at]] -= total * start.units[at]
    _combine(work, own, down, path.columns, count)
    column[:] = 0
    _spread(start, work, rest, column)
    for n in range(count):
        column[path.entered[n]] = down[n]


@compiled
def _exchange(
    path: _Path, count: int, out: int, entering: int, across: Floats, down: Floats, pivot: float
) -> int:
    """Border the Schur complement. A variable that has come back is then struck out of it."""
    schur = path.schur
    for n in range(count):
        _add(schur[n, :count], down[n] / pivot, across[:count])
        schur[n, count], schur[count, n] = -down[n] / pivot, -across[n] / pivot
    schur[count, count], path.left[count], path.entered[count] = 1 / pivot, out, entering
    count += 1
    for variable in (out, entering):
        n, m = _index(path.entered, count, variable), _index(path.left, count, variable)
        if n >= 0 and m >= 0:
            count -= 1
            for other in range(count + 1):
                schur[n, other] = schur[count, other]
            for other in range(count + 1):
                schur[other, m] = schur[other, count]
            for at in range(path.columns.shape[1]):
                path.columns[n, at], path.duals[m, at] = (
                    path.columns[count, at],
                    path.duals[count, at],
                )
            path.entered[n], path.left[m] = path.entered[count], path.left[count]
    return count


@inlined
def _spread(start: _Start, on_core: Floats, rest: Floats, by_variable: Floats) -> None:
    """From the core's edges to the slacks of the other rows."""
    first_slack, (firsts, edges, units) = len(by_variable) - len(rest), start.by_row
    for n in range(len(on_core)):
        by_variable[start.edges[n]] = on_core[n]
    for vertex in start.loose:
        slack = rest[vertex]
        for at in range(firsts[vertex], firsts[vertex + 1]):
            slack -= units[at] * on_core[edges[at]]
        by_variable[first_slack + vertex] = slack


@inlined
def _entry(start: _Start, duals: Floats, variable: int, column: int) -> float:
    """An entry of the first tableau, given its basic variable's row of the first inverse."""
    own_row, entry = variable - (len(start.edge_place) - len(start.place)), 0.0
    for at in range(start.starts[column], start.starts[column + 1]):
        if start.place[start.rows[at]] >= 0:
            entry += start.units[at] * duals[start.place[start.rows[at]]]
        elif start.rows[at] == own_row:
            entry += start.units[at]
    return entry


@inlined
def _combine(result: Floats, first: Floats, factors: Floats, others: Floats, count: int) -> None:
    """`first` less a combination of `others`. This is the hot loop, so it takes four at once."""
    for at in range(len(result)):
        result[at] = first[at]
    for n in range(0, count - 3, 4):
        a, b, c, d = others[n], others[n + 1], others[n + 2], others[n + 3]
        p, q, r, s = factors[n], factors[n + 1], factors[n + 2], factors[n + 3]
        for at in range(len(result)):
            result[at] -= (p * a[at] + q * b[at]) + (r * c[at] + s * d[at])
    for n in range(count - count % 4, count):
        _add(result, -factors[n], others[n])


@inlined
def _add(result: Floats, factor: float, other: Floats) -> None:
    for at in range(len(result)):
        result[at] += factor * other[at]


@inlined
def _index(variables: Ints, count: int, variable: int) -> int:
    for n in range(count):
        if variables[n] == variable:
            return n
    return -1

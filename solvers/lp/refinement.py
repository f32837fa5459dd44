"""Hot simplex re-solves that are optimal at every scale of weight at once.

A floating-point solver cannot see a weight of 1 beside one of 10^14, and the difference of two
such optima is noise. So the duals `y` are held as exact fixed-point numbers, and HiGHS only ever
corrects them. With a slack column for each vertex, `w·x = y·b + d·x` for the reduced weights
`d = w − Aᵀy`, whatever `y` is. Each round gives HiGHS the exact `d`, magnified until the largest
error left is of ordinary size, and adds the duals that come back to `y`.

The same loop makes a re-solve cheap. HiGHS sees only the columns whose reduced weight is near
zero; every round checks all columns, and adds those that were wrongly left out. In a large LP it
starts from a basis that is already optimal or nearly so (`warm_start.py`).
"""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from scipy import sparse

from solvers.lp.face import Face
from solvers.lp.highs import BASIC, FEASIBLE, HOT_SIMPLEX, LOWER, UPPER, Program, cost_scale
from solvers.lp.warm_start import CORE_SIZES, WarmStart
from solvers.model.errors import SolverError
from solvers.model.hypergraph import BigInts, Floats, Hypergraph, Ints

_ONE = 2**60
"""The fixed-point denominator of duals."""
_OPTIMAL = 1e-7
"""No column may improve the optimum by more than this much weight for each unit of `x`."""
_FLAT = 1e-5
"""A reduced weight this near to zero is zero: errors of `_OPTIMAL` add up along an edge."""
_LARGEST_COST = 1e7
_MOST_ROUNDS = 60
_EDGES_PER_VERTEX = 1
"""How many edges a re-solve starts with. It changes the speed, never the answer."""

_PREPARING = threading.Lock()


@dataclass(frozen=True)
class _Columns:
    """The LP in equality form: a column for each edge, then a slack column for each vertex."""

    matrix: "sparse.csc_array[np.float64]"
    weights: BigInts
    upper: Floats

    @cached_property
    def rough_weights(self) -> Floats:
        return _floating(self.weights)

    def reduced_weights(self, duals: BigInts, which: Ints) -> BigInts:
        """`w − Aᵀy` for some columns, in fixed point like the duals."""
        part = self.matrix[:, which]
        charges = duals[part.indices]
        several = np.flatnonzero(part.data > 1)
        charges[several] *= part.data[several].astype(np.int64).astype(object)
        return np.asarray(self.weights[which] - np.add.reduceat(charges, part.indptr[:-1]), object)

    def reduced_floats(self, duals: BigInts) -> Floats:
        """All of them. Doubles would lose those near zero, so those are worked out exactly."""
        rough = _floating(duals)
        reduced = self.rough_weights - self.matrix.T @ rough
        sizes = self.rough_weights + self.matrix.T @ np.abs(rough)
        if (near := np.flatnonzero(np.abs(reduced) < 1e-6 * sizes)).size:
            reduced[near] = _floating(self.reduced_weights(duals, near))
        return np.asarray(reduced)


@dataclass(frozen=True)
class _Basis:
    """Where a re-solve starts: duals, their reduced weights, and each column's and row's status."""

    duals: BigInts
    reduced: Floats
    columns: Ints
    rows: Ints
    guessed: bool = False


@dataclass(frozen=True, eq=False)
class LpVertex:
    """An optimal vertex `x` and its weight, which is right to a small fraction of 1."""

    x: Floats
    value: Fraction
    _columns: _Columns
    _capacities: Ints
    _basis: _Basis

    def without(self, *vertices: int) -> "LpVertex":
        """The optimum once some vertices are closed, by re-solving from this one.

        The answer depends on nothing but the arguments, so calls may run in any order.
        """
        capacities = self._capacities.copy()
        capacities[list(vertices)] = 0
        return self._under(capacities)

    def after_taking(self, vertices: Sequence[int]) -> "LpVertex":
        """The optimum once each of these vertices has one unit of capacity less."""
        capacities = self._capacities.copy()
        np.subtract.at(capacities, list(vertices), 1)
        return self._under(capacities)

    @cached_property
    def duals(self) -> Floats:
        """What a little more of each vertex's capacity would be worth."""
        return _floating(self._basis.duals)

    def rounded_duals(self, scale: Fraction) -> list[int]:
        """The duals times `scale`, to the nearest whole number, with none of a float's error."""
        over = _ONE * scale.denominator
        rounded: list[int] = ((self._basis.duals * scale.numerator + over // 2) // over).tolist()
        return rounded

    def face(self) -> Face | None:
        """Where all the optima lie, unless the basis shows that this is the only one."""
        count, columns, is_basic = len(self.x), self._columns, self._basis.columns == BASIC
        is_basic[count:] |= self._basis.rows == BASIC
        is_flat = np.abs(self._basis.reduced) <= _FLAT
        if not (is_flat & ~is_basic).any():
            return None
        values = np.append(self.x, self._capacities - columns.matrix[:, :count] @ self.x)
        flat = np.flatnonzero(is_flat)
        return Face(flat, columns.matrix[:, flat], values[flat], columns.upper[flat], count)

    def _under(self, capacities: Ints) -> "LpVertex":
        start = self._basis
        with _PREPARING:
            warm, near_misses = self._warm_start, self._near_misses
        if warm:
            statuses = warm.statuses_after(capacities - self._capacities)
            start = _Basis(
                start.duals, start.reduced, statuses, np.full(len(capacities), LOWER), True
            )
        magnitude = self._columns.rough_weights.max()
        return _optimise(self._columns, capacities, start, magnitude, near_misses)

    @cached_property
    def _near_misses(self) -> Ints:
        return _near_misses(self._basis)

    @cached_property
    def _warm_start(self) -> WarmStart | None:
        count, matrix, statuses = len(self.x), self._columns.matrix, self._basis.columns.copy()
        if (statuses[:count] != LOWER).sum() not in CORE_SIZES:
            return None
        statuses[count:][self._basis.rows == BASIC] = BASIC  # A row's own slack is the same column.
        edges = np.union1d(np.flatnonzero(statuses[:count] != LOWER), self._near_misses)
        values = np.append(self.x, self._capacities - matrix[:, :count] @ self.x)
        reduced, upper = self._basis.reduced, self._columns.upper
        return WarmStart(matrix, edges, statuses, values, reduced, upper, self._capacities)


def loose_upper_bounds(graph: Hypergraph) -> Floats:
    """Bounds on `x`, loosened wherever a vertex's capacity already implies them.

    An implied bound would take dual value that belongs to the vertex, and the reduced weights
    would then say less about which edges are close to being taken.
    """
    matrix = graph.usage
    tightest = np.minimum.reduceat(graph.capacities[matrix.indices], matrix.indptr[:-1])
    return np.minimum(graph.copies, tightest + 1.0)


def refine(graph: Hypergraph, x: Floats, duals: Floats) -> LpVertex:
    """Turn a floating-point optimum into one that is optimal for the exact weights."""
    size = len(graph.capacities)
    # A slack of 10^9 would leave `x` seven digits. No vertex can be loaded beyond its degree.
    degrees = graph.usage @ graph.copies
    capacities = np.minimum(graph.capacities, degrees + 2).astype(np.int64)
    columns = _Columns(
        sparse.csc_array(sparse.hstack([graph.usage, sparse.eye_array(size)], format="csc")),
        np.concatenate([graph.weights * _ONE, np.zeros(size, dtype=object)]),
        np.concatenate([loose_upper_bounds(graph), capacities + 1.0]),
    )
    values = np.concatenate([x, capacities - graph.usage @ x])
    basis = _guess_basis(columns, values, _fixed_point(duals))
    if not graph.weights.any():
        return LpVertex(x, Fraction(0), columns, capacities, basis)
    return _optimise(columns, capacities, basis, float(graph.weights.max()), _near_misses(basis))


def _guess_basis(columns: _Columns, values: Floats, duals: BigInts) -> _Basis:
    """Columns between their bounds are basic; those of least reduced weight fill the rest."""
    reduced = columns.reduced_floats(duals)
    at_upper = values > columns.upper - FEASIBLE
    between = (values > FEASIBLE) & ~at_upper
    statuses = np.where(at_upper, UPPER, LOWER)
    statuses[np.lexsort((np.abs(reduced), ~between))[: len(duals)]] = BASIC
    return _Basis(duals, reduced, statuses, np.full(len(duals), LOWER), guessed=True)


def _optimise(
    columns: _Columns, capacities: Ints, start: _Basis, magnitude: float, near_misses: Ints
) -> LpVertex:
    duals, reduced = start.duals, start.reduced
    chosen = start.columns != LOWER
    chosen[near_misses] = chosen[-len(duals) :] = (
        True  # With all slacks, there is always a solution.
    )
    active = np.flatnonzero(chosen)
    program = _program(columns, capacities, active, start)
    x = np.zeros(len(reduced))
    for _ in range(_MOST_ROUNDS):
        scale = cost_scale(magnitude)
        x[active], correction = _run(program, reduced[active] / scale)
        duals = duals + _fixed_point(correction * scale)
        reduced = columns.reduced_floats(duals)
        movable = np.where(reduced > 0, x < columns.upper - FEASIBLE, x > FEASIBLE)
        gains = np.abs(reduced) * movable
        magnitude = gains.max()
        if magnitude <= _OPTIMAL:
            value = _value(columns, capacities, duals, x)
            basis = _Basis(duals, reduced, *_read_statuses(program, active, x))
            return LpVertex(x[: -len(duals)], value, columns, capacities, basis)
        program.stay_feasible()
        gains[active] = 0
        missed = np.flatnonzero(gains > _OPTIMAL)
        _add_columns(program, columns, missed)
        active = np.concatenate([active, missed])
    raise SolverError(f"the LP's optimum did not settle in {_MOST_ROUNDS} rounds")


def _near_misses(basis: _Basis) -> Ints:
    """The edges of greatest reduced weight."""
    size = len(basis.duals)
    return np.argsort(-basis.reduced[:-size], kind="stable")[: _EDGES_PER_VERTEX * size]


def _program(columns: _Columns, capacities: Ints, active: Ints, start: _Basis) -> Program:
    sides = capacities.astype(np.float64)
    _add_columns(program := Program(sides, sides, HOT_SIMPLEX), columns, active)
    program.start_from(start.columns[active], start.rows, guessed=start.guessed)
    return program


def _add_columns(program: Program, columns: _Columns, which: Ints) -> None:
    program.add_columns(columns.matrix[:, which], np.zeros(len(which)), columns.upper[which])


def _run(program: Program, costs: Floats) -> tuple[Floats, Floats]:
    """Solve under new costs. A cost far beyond the others only has to keep its column in place."""
    program.set_costs(np.clip(costs, -_LARGEST_COST, _LARGEST_COST))
    return program.solve()


def _read_statuses(program: Program, active: Ints, x: Floats) -> tuple[Ints, Ints]:
    columns, slacks = program.basis()
    statuses, rows = (
        np.where(x > FEASIBLE, UPPER, LOWER),
        np.full(len(columns) + len(slacks), LOWER),
    )
    statuses[active[columns]], rows[slacks] = BASIC, BASIC
    return statuses, rows


def _value(columns: _Columns, capacities: Ints, duals: BigInts, x: Floats) -> Fraction:
    """`y·b + d·x`. Noise in `x` does no harm here: it is only where `d` is all but zero."""
    total, used = duals @ capacities.astype(object) * _ONE, np.flatnonzero(x > FEASIBLE)
    if used.size:
        total += columns.reduced_weights(duals, used) @ _fixed_point(x[used])
    return Fraction(total, _ONE**2)


def _fixed_point(values: Floats) -> BigInts:
    return np.array([int(value) for value in (values * _ONE).tolist()], dtype=object)


def _floating(values: BigInts) -> Floats:
    return values.astype(np.float64) / _ONE

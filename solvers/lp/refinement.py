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

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import highspy
import numpy as np
from scipy import sparse

from solvers.lp.warm_start import BASIC, CORE_SIZES, LOWER, UPPER, WarmStart
from solvers.model.errors import SolverError
from solvers.model.hypergraph import BigInts, Floats, Hypergraph, Ints

_ONE = 2**60
"""The fixed-point denominator of duals."""
_OPTIMAL = 1e-7
"""No column may improve the optimum by more than this much weight for each unit of `x`."""
_AT_BOUND = 1e-9
_LARGEST_COST = 1e7
_MOST_ROUNDS = 60
_PRIMAL_SIMPLEX = 4
_EDGES_PER_VERTEX = 1
"""How many edges a re-solve starts with. It changes the speed, never the answer."""

_PREPARING = threading.Lock()
_STATUSES = [highspy.HighsBasisStatus(code) for code in (LOWER, BASIC, UPPER)]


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


def cost_scale(magnitude: float) -> float:
    """A power of two that brings a weight of this size to where HiGHS is most accurate."""
    return math.ldexp(1.0, math.frexp(magnitude)[1] - 10)


def loose_upper_bounds(graph: Hypergraph) -> Floats:
    """Bounds on `x`, loosened wherever a vertex's capacity already implies them.

    An implied bound would take dual value that belongs to the vertex, and the reduced weights
    would then say less about which edges are close to being taken.
    """
    matrix = graph.incidence
    tightest = np.minimum.reduceat(graph.capacities[matrix.indices], matrix.indptr[:-1])
    return np.minimum(graph.edge_capacities, tightest + 1.0)


def refine(graph: Hypergraph, x: Floats, duals: Floats) -> LpVertex:
    """Turn a floating-point optimum into one that is optimal for the exact weights."""
    size = len(graph.capacities)
    # A slack of 10^9 would leave `x` seven digits. No vertex can be loaded beyond its degree.
    degrees = graph.incidence @ graph.edge_capacities
    capacities = np.minimum(graph.capacities, degrees + 2).astype(np.int64)
    columns = _Columns(
        sparse.csc_array(sparse.hstack([graph.incidence, sparse.eye_array(size)], format="csc")),
        np.concatenate([graph.weights * _ONE, np.zeros(size, dtype=object)]),
        np.concatenate([loose_upper_bounds(graph), capacities + 1.0]),
    )
    values = np.concatenate([x, capacities - graph.incidence @ x])
    basis = _guess_basis(columns, values, _fixed_point(duals))
    if not graph.weights.any():
        return LpVertex(x, Fraction(0), columns, capacities, basis)
    return _optimise(columns, capacities, basis, float(graph.weights.max()), _near_misses(basis))


def _guess_basis(columns: _Columns, values: Floats, duals: BigInts) -> _Basis:
    """Columns between their bounds are basic; those of least reduced weight fill the rest."""
    reduced = columns.reduced_floats(duals)
    at_upper = values > columns.upper - _AT_BOUND
    between = (values > _AT_BOUND) & ~at_upper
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
    highs = _model(columns, capacities, active, start)
    x = np.zeros(len(reduced))
    for _ in range(_MOST_ROUNDS):
        scale = cost_scale(magnitude)
        x[active], correction = _run(highs, reduced[active] / scale)
        duals = duals + _fixed_point(correction * scale)
        reduced = columns.reduced_floats(duals)
        movable = np.where(reduced > 0, x < columns.upper - _AT_BOUND, x > _AT_BOUND)
        gains = np.abs(reduced) * movable
        magnitude = gains.max()
        if magnitude <= _OPTIMAL:
            value = _value(columns, capacities, duals, x)
            basis = _Basis(duals, reduced, *_read_statuses(highs, active, x))
            return LpVertex(x[: -len(duals)], value, columns, capacities, basis)
        # The solution stays feasible from here on, which the dual simplex would throw away.
        highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        gains[active] = 0
        missed = np.flatnonzero(gains > _OPTIMAL)
        _add_columns(highs, columns, missed)
        active = np.concatenate([active, missed])
    raise SolverError(f"the LP's optimum did not settle in {_MOST_ROUNDS} rounds")


def _near_misses(basis: _Basis) -> Ints:
    """The edges of greatest reduced weight."""
    size = len(basis.duals)
    return np.argsort(-basis.reduced[:-size], kind="stable")[: _EDGES_PER_VERTEX * size]


def _model(columns: _Columns, capacities: Ints, active: Ints, start: _Basis) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("primal_feasibility_tolerance", _AT_BOUND)
    # Devex: steepest-edge weights cost more to set up than a short re-solve takes.
    highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    sides, nothing = capacities.astype(np.float64), np.zeros(0, dtype=np.int32)
    highs.addRows(len(sides), sides, sides, 0, nothing, nothing, np.zeros(0))
    _add_columns(highs, columns, active)
    basis = highspy.HighsBasis()
    basis.col_status = [_STATUSES[code] for code in start.columns[active].tolist()]
    basis.row_status = [_STATUSES[code] for code in start.rows.tolist()]
    basis.alien = start.guessed  # HiGHS repairs an "alien" basis that turns out singular.
    highs.setBasis(basis)
    return highs


def _add_columns(highs: highspy.Highs, columns: _Columns, which: Ints) -> None:
    part, zeros = columns.matrix[:, which], np.zeros(len(which))
    upper = columns.upper[which]
    highs.addCols(len(which), zeros, zeros, upper, part.nnz, part.indptr, part.indices, part.data)


def _run(highs: highspy.Highs, costs: Floats) -> tuple[Floats, Floats]:
    """Solve under new costs. A cost far beyond the others only has to keep its column in place."""
    clipped = np.clip(costs, -_LARGEST_COST, _LARGEST_COST)
    highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), clipped)
    highs.run()
    if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise SolverError(f"HiGHS ended the LP as {highs.modelStatusToString(status)}")
    solution = highs.getSolution()
    return np.array(solution.col_value), np.array(solution.row_dual)


def _read_statuses(highs: highspy.Highs, active: Ints, x: Floats) -> tuple[Ints, Ints]:
    _, basic = highs.getBasicVariables()
    statuses, rows = np.where(x > _AT_BOUND, UPPER, LOWER), np.full(len(basic), LOWER)
    statuses[active[basic[basic >= 0]]], rows[-1 - basic[basic < 0]] = BASIC, BASIC
    return statuses, rows


def _value(columns: _Columns, capacities: Ints, duals: BigInts, x: Floats) -> Fraction:
    """`y·b + d·x`. Noise in `x` does no harm here: it is only where `d` is all but zero."""
    total, used = duals @ capacities.astype(object) * _ONE, np.flatnonzero(x > _AT_BOUND)
    if used.size:
        total += columns.reduced_weights(duals, used) @ _fixed_point(x[used])
    return Fraction(total, _ONE**2)


def _fixed_point(values: Floats) -> BigInts:
    return np.array([int(value) for value in (values * _ONE).tolist()], dtype=object)


def _floating(values: BigInts) -> Floats:
    return values.astype(np.float64) / _ONE

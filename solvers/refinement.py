"""Hot simplex re-solves that are optimal at every scale of weight at once.

A floating-point solver cannot see a weight of 1 beside one of 10^14, and the difference of two
such optima is noise. So the duals `y` are held as exact fixed-point numbers, and HiGHS only ever
corrects them. With a slack column for each vertex, `w·x = y·b + d·x` for the reduced weights
`d = w − Aᵀy`, whatever `y` is. Each round gives HiGHS the exact `d`, magnified until the largest
error left is of ordinary size, and adds the duals that come back to `y`.

The same loop makes a re-solve cheap. HiGHS sees only the columns whose reduced weight is near
zero; every round checks all columns, and adds those that were wrongly left out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solvers.errors import SolverError
from solvers.hypergraph import BigInts, Floats, Hypergraph, Ints

_ONE = 2**60
"""The fixed-point denominator of duals."""
_OPTIMAL = 1e-7
"""No column may improve the optimum by more than this much weight for each unit of `x`."""
_AT_BOUND = 1e-9
_LARGEST_COST = 1e7
_MOST_ROUNDS = 60
_EDGES_PER_VERTEX = 1
"""How many edges a re-solve starts with. It changes the speed, never the answer."""

_LOWER, _BASIC, _UPPER = range(3)
_STATUSES = [highspy.HighsBasisStatus(code) for code in (_LOWER, _BASIC, _UPPER)]


@dataclass(frozen=True)
class _Columns:
    """The LP in equality form: a column for each edge, then a slack column for each vertex."""

    matrix: "sparse.csc_array[np.float64]"
    weights: BigInts
    upper: Floats

    def reduced_weights(self, duals: BigInts) -> BigInts:
        """`w − Aᵀy`, in fixed point like the duals."""
        charges = duals[self.matrix.indices]
        several = np.flatnonzero(self.matrix.data > 1)
        charges[several] *= self.matrix.data[several].astype(np.int64).astype(object)
        charged = np.add.reduceat(charges, self.matrix.indptr[:-1])
        return np.asarray(self.weights - charged, dtype=object)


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
        return _optimise(self._columns, capacities, self._basis, self._columns.weights.max() / _ONE)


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
    return _optimise(columns, capacities, basis, float(graph.weights.max()))


def _guess_basis(columns: _Columns, values: Floats, duals: BigInts) -> _Basis:
    """Columns between their bounds are basic; those of least reduced weight fill the rest."""
    reduced = _floating(columns.reduced_weights(duals))
    at_upper = values > columns.upper - _AT_BOUND
    between = (values > _AT_BOUND) & ~at_upper
    statuses = np.where(at_upper, _UPPER, _LOWER)
    statuses[np.lexsort((np.abs(reduced), ~between))[: len(duals)]] = _BASIC
    return _Basis(duals, reduced, statuses, np.full(len(duals), _LOWER), guessed=True)


def _optimise(columns: _Columns, capacities: Ints, start: _Basis, magnitude: float) -> LpVertex:
    duals, reduced = start.duals, start.reduced
    active = _promising(start)
    highs = _model(columns, capacities, active, start)
    x = np.zeros(len(reduced))
    for _ in range(_MOST_ROUNDS):
        scale = cost_scale(magnitude)
        x[active], correction = _run(highs, reduced[active] / scale)
        duals = duals + _fixed_point(correction * scale)
        exact = columns.reduced_weights(duals)
        reduced = _floating(exact)
        movable = np.where(reduced > 0, x < columns.upper - _AT_BOUND, x > _AT_BOUND)
        gains = np.abs(reduced) * movable
        magnitude = gains.max()
        if magnitude <= _OPTIMAL:
            value = _value(capacities, duals, exact, x)
            basis = _Basis(duals, reduced, *_read_statuses(highs, active, len(x)))
            return LpVertex(x[: -len(duals)], value, columns, capacities, basis)
        gains[active] = 0
        missed = np.flatnonzero(gains > _OPTIMAL)
        _add_columns(highs, columns, missed)
        active = np.concatenate([active, missed])
    raise SolverError(f"the LP's optimum did not settle in {_MOST_ROUNDS} rounds")


def _promising(basis: _Basis) -> Ints:
    """The columns in use, all slacks (so there is always a solution), and the nearest misses."""
    size = len(basis.duals)
    chosen: NDArray[np.bool_] = basis.columns != _LOWER
    chosen[-size:] = True
    chosen[np.argsort(-basis.reduced[:-size], kind="stable")[: _EDGES_PER_VERTEX * size]] = True
    return np.flatnonzero(chosen)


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


def _read_statuses(highs: highspy.Highs, active: Ints, width: int) -> tuple[Ints, Ints]:
    basis = highs.getBasis()
    statuses = np.full(width, _LOWER)
    statuses[active] = [int(status) for status in basis.col_status]
    return statuses, np.array([int(status) for status in basis.row_status])


def _value(capacities: Ints, duals: BigInts, reduced: BigInts, x: Floats) -> Fraction:
    """`y·b + d·x`. Noise in `x` does no harm here: it is only where `d` is all but zero."""
    used = np.flatnonzero(x > _AT_BOUND)
    total = duals @ capacities.astype(object) * _ONE + reduced[used] @ _fixed_point(x[used])
    return Fraction(total, _ONE**2)


def _fixed_point(values: Floats) -> BigInts:
    return np.array([int(value) for value in (values * _ONE).tolist()], dtype=object)


def _floating(values: BigInts) -> Floats:
    return values.astype(np.float64) / _ONE

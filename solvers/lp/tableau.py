"""The LP of a small hypergraph, by a compiled simplex tableau. It takes microseconds, where handing
the problem to a general solver takes milliseconds."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain

import numpy as np

from solvers.lp.relaxation import solve_lp
from solvers.lp.vertex import Vertex
from solvers.model.compiled import compiled
from solvers.model.errors import SolverError
from solvers.model.hypergraph import Floats, Hypergraph, Ints

_MOST_CELLS = 60_000
_MOST_WEIGHT = 2**31
"""Beyond this, a double no longer holds the optimum to a small fraction of 1."""
_ZERO = 1e-9


def solve_small_lp(graph: Hypergraph) -> Vertex:
    """An optimal vertex. A problem that is too large for a tableau goes to `solve_lp`.

    >>> triangle = Hypergraph.of([(0, 1), (1, 2), (0, 2)], capacities=[1, 1, 1])
    >>> vertex = solve_small_lp(triangle)
    >>> float(vertex.value), float(vertex.without(0).value)
    (1.5, 1.0)
    """
    edges, weights = graph.edges, graph.weights.tolist()
    if len(edges) * len(graph.capacities) > _MOST_CELLS or max(weights, default=0) > _MOST_WEIGHT:
        return solve_lp(graph)
    sizes = np.array([len(edge) for edge in edges], dtype=np.int64)
    vertices = np.array([*chain.from_iterable(edges)], dtype=np.int64)
    problem = sizes, vertices, np.array(weights, dtype=np.float64), graph.copies
    return _SmallVertex(problem, graph.capacities)


class _SmallVertex:
    """A nearby LP is simply solved from the start."""

    def __init__(self, problem: tuple[Ints, Ints, Floats, Ints], capacities: Ints) -> None:
        self._problem, self._capacities = problem, capacities
        self.x, self.duals, value = _simplex(*problem, capacities)
        if value < 0:
            raise SolverError("the simplex method did not end")
        self.value = Fraction(value)

    def rounded_duals(self, scale: Fraction) -> list[int]:
        return [round(Fraction(dual) * scale) for dual in self.duals.tolist()]

    def without(self, *vertices: int) -> "_SmallVertex":
        capacities = self._capacities.copy()
        for vertex in vertices:
            capacities[vertex] = 0
        return _SmallVertex(self._problem, capacities)

    def after_taking(self, vertices: Sequence[int]) -> "_SmallVertex":
        capacities = self._capacities.copy()
        np.subtract.at(capacities, list(vertices), 1)
        return _SmallVertex(self._problem, capacities)


@compiled
def _simplex(
    sizes: Ints, vertices: Ints, weights: Floats, copies: Ints, capacities: Ints
) -> tuple[Floats, Floats, float]:
    """The tableau has a column only for each variable outside the basis. Its costs come last."""
    table = _tableau(sizes, vertices, weights, copies, capacities)
    rows, count = len(table) - 1, len(weights)
    inside, outside = np.arange(count, count + rows), np.arange(count)
    x, duals = np.zeros(count), np.zeros(len(capacities))
    for step in range(200 * (rows + count) + 1):
        is_stalling = step > 3 * (rows + count)  # Then Bland's rule, which cannot cycle.
        column = row = -1
        for j in range(count):
            if table[rows, j] < -1e-6 and (
                column < 0
                or (
                    outside[j] < outside[column]
                    if is_stalling
                    else table[rows, j] < table[rows, column]
                )
            ):
                column = j
        if column < 0:
            for i in range(rows):
                if inside[i] < count and table[i, count] > _ZERO:
                    x[inside[i]] = table[i, count]
            for j in range(count):
                if count <= outside[j] < count + len(duals):
                    duals[outside[j] - count] = max(table[rows, j], 0)
            return x, duals, (x * weights).sum()
        least = np.inf
        for i in range(rows):
            if table[i, column] > _ZERO:
                ratio = table[i, count] / table[i, column]
                if ratio < least - _ZERO or (ratio < least + _ZERO and inside[i] < inside[row]):
                    row, least = i, ratio
        _exchange(table, row, column)
        inside[row], outside[column] = outside[column], inside[row]
    return x, duals, -1.0


@compiled
def _tableau(
    sizes: Ints, vertices: Ints, weights: Floats, copies: Ints, capacities: Ints
) -> Floats:
    """An edge gets a row for its own bound only if none of its vertices implies it."""
    count, rows, at = len(weights), len(capacities), 0
    table = np.zeros((rows + count + 1, count + 1))
    for vertex in range(rows):
        table[vertex, count] = capacities[vertex]
    for edge in range(count):
        is_implied = False
        for vertex in vertices[at : at + sizes[edge]]:
            table[vertex, edge] += 1
            is_implied |= capacities[vertex] <= copies[edge]
        if not is_implied:
            table[rows, edge], table[rows, count] = 1, copies[edge]
            rows += 1
        at += sizes[edge]
    for edge in range(count):
        table[rows, edge] = -weights[edge]
    return table[: rows + 1]


@compiled
def _exchange(table: Floats, row: int, column: int) -> None:
    pivot, table[row, column] = table[row, column], 1.0
    for j in range(table.shape[1]):
        table[row, j] /= pivot
    for i in range(len(table)):
        factor = table[i, column]
        if i != row and factor:
            table[i, column] = 0
            for j in range(table.shape[1]):
                table[i, j] -= factor * table[row, j]

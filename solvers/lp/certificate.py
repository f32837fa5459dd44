"""A floating-point optimum, rewritten in whole numbers that anyone can check without rounding."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solvers.lp.vertex import Vertex
from solvers.model.hypergraph import BigInts, Floats, Hypergraph

_WHOLE = 1e-9
_TIGHT = 1e-7
_SHORTFALL = Fraction(1, 10_000)
"""How much weight rounding may cost before a solution is worth polishing."""
_FEWEST_DIGITS = 12
"""However light the edges, `x` itself must stay accurate."""
_MOST_ROUNDS = 20


def primal_digits(graph: Hypergraph) -> int:
    """Decimals of `x` that keep its weight. A vertex has a fractional edge for each row at most."""
    heaviest = sorted(graph.weights.tolist(), reverse=True)[: len(graph.capacities)]
    return max(len(str(sum(heaviest))) + 4, _FEWEST_DIGITS)


def dual_digits(graph: Hypergraph) -> int:
    """Decimals of the duals that keep their bound."""
    return len(str(sum(map(len, graph.edges)))) + 4


def exact_primal(graph: Hypergraph, x: Floats, value: Fraction, digits: int) -> dict[int, int]:
    """A vertex `x` of weight `value`, as nonzero multiples of `10^-digits` that fit exactly."""
    one = 10**digits
    support = np.flatnonzero(x > _WHOLE)
    matrix, weights, x = graph.usage[:, support], graph.weights[support], x[support]
    room = graph.capacities.astype(object) * one
    fractional = np.abs(x - x.round()) > _WHOLE
    counts = x.round().astype(np.int64).astype(object) * one
    counts[fractional] = [math.floor(part * one + 0.01) for part in x[fractional].tolist()]
    fitted = _trimmed(matrix, weights, counts, room)
    if value - Fraction(weights @ fitted, one) > _SHORTFALL and fractional.any():
        # From the untrimmed counts: polishing would not restore what a whole edge had lost.
        tight = graph.capacities - matrix @ x < _TIGHT
        _polish(matrix, counts, room, np.flatnonzero(tight), np.flatnonzero(fractional))
        fitted = _trimmed(matrix, weights, counts, room)
    return {edge: count for edge, count in zip(support.tolist(), fitted, strict=True) if count}


def exact_duals(
    graph: Hypergraph, optimum: Vertex, vertices: Iterable[int], scale: Fraction
) -> dict[int, int]:
    """These vertices' duals times `scale`, rounded, where that is above zero.

    A vertex with room to spare gets none: its noise, times a vast capacity, would spoil the bound.
    """
    tight = (graph.capacities - graph.usage @ optimum.x < _TIGHT).tolist()
    rounded = optimum.rounded_duals(scale)
    return {v: rounded[v] for v in vertices if tight[v] and rounded[v] > 0}


def _loads(matrix: "sparse.csc_array[np.float64]", counts: BigInts) -> BigInts:
    loads = np.zeros(matrix.shape[0], dtype=object)
    np.add.at(loads, matrix.indices, np.repeat(counts, np.diff(matrix.indptr)))
    return loads


def _trimmed(
    matrix: "sparse.csc_array[np.float64]", weights: BigInts, counts: BigInts, room: BigInts
) -> BigInts:
    """The counts with each overfull row's excess taken from its lightest edges."""
    counts = counts.copy()
    overfull = np.flatnonzero(_loads(matrix, counts) > room)
    rows = matrix.tocsr()
    for row in overfull.tolist():
        edges = rows.indices[rows.indptr[row] : rows.indptr[row + 1]].tolist()
        excess = sum(counts[edges]) - room[row]
        for edge in sorted(edges, key=weights.__getitem__):
            cut = max(0, min(excess, counts[edge]))
            counts[edge] -= cut
            excess -= cut
    return counts


def _polish(
    matrix: "sparse.csc_array[np.float64]",
    counts: BigInts,
    room: BigInts,
    tight: np.ndarray,
    fractional: np.ndarray,
) -> None:
    """Iterative refinement: the tight rows determine a vertex, and their residuals are exact."""
    system = matrix[:, fractional].tocsr()[tight]
    normal = splu(sparse.csc_array(system.T @ system + 1e-13 * sparse.eye_array(len(fractional))))
    for _ in range(_MOST_ROUNDS):
        residuals = (room - _loads(matrix, counts))[tight].astype(np.float64)
        step = normal.solve(system.T @ residuals)
        if np.abs(step).max() < 1:
            return
        counts[fractional] += np.array([round(change) for change in step.tolist()], dtype=object)

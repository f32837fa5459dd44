"""From a floating-point LP solution to whole numbers of tickets that fit exactly."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from solvers.model.errors import SolverError
from solvers.model.hypergraph import BigInts, Floats, Hypergraph

_DIVISIBLE = math.lcm(*range(1, 21))
_MOST_TICKETS = 2**53
"""Every ticket number stays exact in a double, and so in any reader of JSON."""
_NOISE = 1e-12
"""How far from a simple fraction a coordinate may be and still be taken for it."""
_INFEASIBILITY = 1e-9
"""How far HiGHS may leave a coordinate from a bound that it lies on."""


def tickets_per_unit(ratio: Fraction) -> int:
    """The number `D` of tickets for `x = 1`: highly divisible, with `ratio · D` whole."""
    divisible = math.lcm(_DIVISIBLE, ratio.denominator)
    room = math.floor(_MOST_TICKETS / (ratio * divisible))
    if room < 1:
        raise ValueError(f"a ratio of {ratio} needs more than 2^53 tickets")
    return divisible << (room.bit_length() - 1)


def split_into_shares(
    graph: Hypergraph, x: Floats, unit: int, order: Sequence[int] | None = None
) -> tuple[list[int], list[int]]:
    """`x` as each edge's whole copies, and its fractional part in tickets out of `unit`.

    Rounding only ever lowers a fractional part, so the fractional edges stay a subset of the
    vertex's own and their columns stay independent. Of equal parts, the last in `order` gives way.
    """
    copies = np.floor(x + _INFEASIBILITY).astype(np.int64)
    left = graph.capacities - graph.degrees(copies)
    fractions = x - copies
    fractional = np.flatnonzero(fractions > _INFEASIBILITY)
    too_many = copies + (fractions > _INFEASIBILITY) > graph.copies
    if (copies < 0).any() or too_many.any() or (left < 0).any():
        raise SolverError("the solution to decompose is not feasible")
    shares = np.zeros(len(x), dtype=object)
    shares[fractional] = [_round_down(fraction, unit) for fraction in fractions[fractional]]
    edges = fractional.tolist() if order is None else [edge for edge in order if shares[edge]]
    _trim_overfull(graph, edges, shares, left.astype(object) * unit, unit)
    return copies.tolist(), shares.tolist()


def _round_down(fraction: float, unit: int) -> int:
    simple = round(fraction * _DIVISIBLE)
    if abs(fraction - simple / _DIVISIBLE) <= _NOISE and simple < _DIVISIBLE:
        return simple * (unit // _DIVISIBLE)
    return math.floor(Fraction(fraction) * unit)


def _trim_overfull(
    graph: Hypergraph, edges: list[int], shares: BigInts, room: BigInts, unit: int
) -> None:
    """Let each edge, smallest first, keep no more than its vertices still have room for."""
    for edge in sorted(edges, key=shares.__getitem__):
        vertices = graph.edge(edge)
        fits = min(shares[edge], *room[vertices])
        if shares[edge] - fits > unit * _INFEASIBILITY:
            raise SolverError(f"the solution to decompose overfills a vertex of edge {edge}")
        shares[edge] = fits
        room[vertices] -= fits

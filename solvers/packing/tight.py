"""A lottery at a scale below the paper's ratio, by search. What does not fit is thinned."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from solvers.model.hypergraph import Floats, Hypergraph
from solvers.packing.iterated_packing import decompose
from solvers.packing.lottery import Holding, Lottery
from solvers.packing.ranges import Ranges, take
from solvers.packing.shares import split_into_shares, tickets_per_unit

_SLICES = (128, 512, 2048)
_MOST_CELLS = 3_000_000
"""Edges times slices. It bounds both the search's time and the number of ranges."""
_STEPS = 10**6
"""A factor is a whole number of millionths."""
_ROUNDS = 24
_ROUNDS_IN_FULL = 2
"""The first rounds, which thin nobody."""

Likeness = tuple[tuple[tuple[int, ...], int, float], ...]
"""An owner's edges with a share: each one's other vertices, weight and share."""


@dataclass(frozen=True)
class Thinned:
    """An edge is taken with odds `x / scale`, times what its vertex of the side is `served`."""

    lottery: Lottery
    served: Mapping[int, Fraction]


def fit(graph: Hypergraph, x: Floats, scale: Fraction, ratio: Fraction) -> Thinned | None:
    """Write `x / scale` as a lottery, if a short search fits all of it.

    The tickets are cut into equal slices, and a compiled search gives each edge the slices that it
    needs. It is deterministic.

    >>> path = Hypergraph.of([(0, 1, 3), (1, 2, 4)], capacities=[1] * 5, side=[3, 4])
    >>> packed = fit(path, np.array([0.5, 0.5]), Fraction(1), Fraction(2))
    >>> packed.lottery.tickets, set(packed.served.values())
    (2, {Fraction(1, 1)})
    """
    shares, owner, tickets = _shares(graph, x, scale, ratio, np.flatnonzero(x).tolist())
    if not shares or scale == ratio:
        return Thinned(decompose(graph, x, ratio), dict.fromkeys(owner.values(), Fraction(1)))
    for slices in islice(_slicings(tickets, shares), 1):
        found = _packed(graph, shares, owner, tickets, slices, _ROUNDS_IN_FULL, lambda: None)
        if min(found.served.values()) == 1:
            return found
    return None


def thin(
    graph: Hypergraph,
    x: Floats,
    scale: Fraction,
    ratio: Fraction,
    order: Sequence[int] | None = None,
    each_round: Callable[[], None] = lambda: None,
) -> Thinned:
    """The long search, which thins all the edges at a vertex of the side by one factor.

    Finer slices are tried until everything fits. The result never weighs less than the paper's
    decomposition at `ratio`, which is returned otherwise. Unless an `order` of the edges is given,
    they go by their owners' `likeness`. So whoever numbers the edges and the side in another way
    finds the same factors, up to swaps among owners who are alike.
    """
    order = by_likeness(graph, x) if order is None else order
    shares, owner, tickets = _shares(graph, x, scale, ratio, order)

    def weight(served: Mapping[int, Fraction]) -> Fraction:
        return Fraction(sum(graph.weights[e] * shares[e] * served[owner[e]] for e in shares))

    best, floor = None, dict.fromkeys(owner.values(), scale / ratio)
    for slices in _slicings(tickets, shares) if shares and scale < ratio else ():
        found = _packed(graph, shares, owner, tickets, slices, _ROUNDS, each_round)
        if weight(found.served) > weight(best.served if best else floor):
            best = found
        if min(found.served.values()) == 1:
            break
    return best or Thinned(decompose(graph, x, ratio), floor)


def by_likeness(
    graph: Hypergraph, x: Floats, luck: Callable[[int], int] = lambda _: 0
) -> list[int]:
    """The edges with a share, by their owners' likeness. Owners who are alike go by `luck`."""
    kinds, edges = likeness(graph, x), np.flatnonzero(x).tolist()
    lucks = {_owner(graph, edge): luck(edge) for edge in edges}
    owners = sorted(kinds, key=lambda vertex: (kinds[vertex], lucks[vertex]))
    ranks = {vertex: rank for rank, vertex in enumerate(owners)}
    return sorted(edges, key=lambda edge: (ranks[_owner(graph, edge)], graph.edge(edge)))


def likeness(graph: Hypergraph, x: Floats) -> dict[int, Likeness]:
    """All that the search knows of each vertex of the side."""
    own = defaultdict[int, list[tuple[tuple[int, ...], int, float]]](list)
    for edge in np.flatnonzero(x).tolist():
        owner = _owner(graph, edge)
        others = tuple(vertex for vertex in graph.edges[edge] if vertex != owner)
        own[owner].append((others, graph.weights[edge], float(x[edge])))
    return {owner: tuple(sorted(edges)) for owner, edges in own.items()}


def _owner(graph: Hypergraph, edge: int) -> int:
    return next(vertex for vertex in graph.edges[edge] if vertex in (graph.side or ()))


def _shares(
    graph: Hypergraph, x: Floats, scale: Fraction, ratio: Fraction, order: Sequence[int]
) -> tuple[dict[int, int], dict[int, int], int]:
    """In this order, the tickets that each edge wants and its owner; and all the tickets."""
    if graph.side is None or graph.copies.max(initial=1) > 1 or not 1 <= scale <= ratio:
        raise ValueError("it needs a side, single copies, and a scale from 1 to the ratio")
    unit = tickets_per_unit(scale)
    copies, parts = split_into_shares(graph, x, unit, order)
    shares = {e: copies[e] * unit + parts[e] for e in order if copies[e] or parts[e]}
    return shares, {edge: _owner(graph, edge) for edge in shares}, int(scale * unit)


def _slicings(tickets: int, shares: Mapping[int, int]) -> Iterator[int]:
    """Simple fractions get slices that they fill exactly, so that a perfect fit is not missed."""
    exact = tickets // math.gcd(tickets, *shares.values())
    counts = list(_SLICES)
    if exact <= _SLICES[1]:
        counts = [
            exact,
            *(exact << ((n // exact).bit_length() - 1) for n in counts if n > 2 * exact),
        ]
    for tried, slices in enumerate(counts):
        if tickets % slices == 0 and (not tried or slices * len(shares) <= _MOST_CELLS):
            yield slices


def _packed(
    graph: Hypergraph,
    shares: Mapping[int, int],
    owner: Mapping[int, int],
    tickets: int,
    slices: int,
    rounds: int,
    each_round: Callable[[], None],
) -> Thinned:
    from solvers.packing.slicing import deal

    edges, width = list(shares), tickets // slices
    owners = {vertex: n for n, vertex in enumerate(dict.fromkeys(owner.values()))}
    matrix = graph.usage[:, edges].tocsr()
    contested = np.flatnonzero(np.diff(matrix.indptr) > graph.capacities)
    held = deal(
        matrix[contested],
        graph.capacities[contested],
        np.array([shares[edge] / width for edge in edges]),
        np.array([float(graph.weights[edge]) for edge in edges]),
        np.array([owners[owner[edge]] for edge in edges]),
        slices,
        rounds,
        each_round,
    )
    steps = dict.fromkeys(owners, _STEPS)
    for edge, count in zip(edges, held.sum(axis=1).tolist(), strict=True):
        steps[owner[edge]] = min(steps[owner[edge]], _STEPS * count * width // shares[edge])
    holdings = (
        Holding(edge, 1, _ranges(own, width, shares[edge] * steps[owner[edge]] // _STEPS, place))
        for place, (edge, own) in enumerate(zip(edges, held, strict=True))
    )
    lottery = Lottery(tickets, tuple(holding for holding in holdings if holding.ranges))
    return Thinned(lottery.in_lowest_terms(), {v: Fraction(n, _STEPS) for v, n in steps.items()})


def _ranges(own: NDArray[np.bool_], width: int, count: int, place: int) -> Ranges:
    """Trim an edge's slices to its exact odds. Each edge is cut elsewhere, to keep draws even."""
    cuts = (np.flatnonzero(np.diff(own, prepend=False, append=False)) * width).tolist()
    ranges = tuple(zip(cuts[::2], cuts[1::2], strict=True))
    return take(ranges, count, ranges[place % len(ranges)][0]) if ranges else ()

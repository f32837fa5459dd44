"""The heaviest packing inside every subset of a few vertices, as one table.

A set of vertices is a number's bits. A cell holds a weight in its high bits. Its low bits say how
early the latest edge of such a packing can be, so the greater cell is the heavier and then the
earlier, and the packing itself is read off edge by edge.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solvers.model.hypergraph import Ints

MOST_VERTICES = 20
"""Their table takes 8 MB."""
_BITS = 16
_EMPTY = (1 << _BITS) - 1
_HEAVIEST = (1 << 63 - _BITS) // MOST_VERTICES


class Edge(NamedTuple):
    """One of no weight takes no part."""

    vertices: int
    weight: int


def holds(edge: Edge, most_vertices: int = MOST_VERTICES) -> bool:
    """Whether a table can take it. A packing has an edge for each vertex at most."""
    return not edge.vertices >> most_vertices and edge.weight < _HEAVIEST


def table_of(edges: Sequence[Edge]) -> Ints:
    """Low vertices and small edges go first, so most edges meet a short table or are dominated.

    >>> edges = [Edge(0b011, 2), Edge(0b110, 5), Edge(0b001, 1), Edge(0b111, 6)]
    >>> table = table_of(edges)
    >>> weight(table, 0b011), weight(table, 0b111), packing(table, edges, 0b111)
    (2, 6, [1, 2])
    """

    def order(place: int) -> tuple[int, int, int]:
        vertices, own = edges[place]
        return vertices.bit_length(), vertices.bit_count(), -own

    table = np.array([_EMPTY], np.int64)
    for place in sorted(range(len(edges)), key=order):
        edge = edges[place]
        if edge.weight and edge.weight >= weight(table, edge.vertices):
            table = _add(table, edge, place)
    return table


def with_edge(table: Ints, edge: Edge, place: int) -> Ints:
    """A new table. The old one stays as it is."""
    return _add(table.copy(), edge, place) if edge.weight else table


def weight(table: Ints, within: int) -> int:
    """Of the heaviest packing inside these vertices."""
    return table.item(within & len(table) - 1) >> _BITS


def packing(table: Ints, edges: Sequence[Edge], within: int) -> list[int]:
    """The places of the heaviest packing whose latest edge is earliest, and so on down."""
    places = []
    while (cell := table.item(within & len(table) - 1)) != _EMPTY:
        places.append(_EMPTY - 1 - (cell & _EMPTY))
        within &= ~edges[places[-1]].vertices
    return places[::-1]


def _add(table: Ints, edge: Edge, place: int) -> Ints:
    if edge.vertices >= len(table):
        table = np.tile(table, (1 << edge.vertices.bit_length()) // len(table))
    shape, lacking, having = _views(edge.vertices, len(table).bit_length() - 1)
    cube = table.reshape(shape)
    rest, cells = cube[lacking].copy(), cube[having]
    np.minimum(rest, (rest | _EMPTY) - (place + 1), out=rest)
    rest += edge.weight << _BITS
    np.maximum(cells, rest, out=cells)
    return table


@lru_cache(maxsize=1 << 12)
def _views(
    vertices: int, size: int
) -> tuple[tuple[int, ...], tuple[slice, ...], tuple[slice, ...]]:
    """The table as a cube, and its corners with none of these vertices and with all of them."""
    bits, every = [vertices >> bit & 1 for bit in reversed(range(size))], slice(None)
    lacking, having = (tuple(end if b else every for b in bits) for end in (slice(1), slice(1, 2)))
    return (2,) * size, lacking, having

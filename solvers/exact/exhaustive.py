"""The best integral solution of a small problem, by depth-first search in exact integers."""

from collections.abc import Callable
from functools import cache
from itertools import accumulate, chain
from typing import Any

import numpy as np

from solvers.model.hypergraph import Floats, Hypergraph, Matching

_MOST_NODES = 1_000_000
_PLAIN_EDGES = 12
"""So few are searched in plain Python, and wait for no compiler."""


def exhaust(graph: Hypergraph, known: Matching, duals: Floats | None = None) -> Matching | None:
    """The heaviest solution, which is `known` unless one beats it. None if that takes too long.

    Any prices on the vertices bound what is still to be had. Without the LP's `duals` this suits
    only a handful of edges.

    >>> path = Hypergraph.of([(0, 1), (1, 2), (2, 3)], capacities=[1] * 4, weights=[2, 3, 2])
    >>> exhaust(path, {})
    {0: 1, 2: 1}
    """
    room, weights, edges = graph.capacities.tolist(), graph.weights.tolist(), graph.edges
    if not set(graph.copies.tolist()) <= {1}:
        return None
    prices = [0] * len(room) if duals is None else duals.clip(0).round().tolist()
    price = list(map(int, prices)).__getitem__
    surplus = [weight - sum(map(price, edge)) for weight, edge in zip(weights, edges, strict=True)]
    order = sorted((e for e, w in enumerate(weights) if w), key=surplus.__getitem__, reverse=True)
    ahead = [*accumulate(max(surplus[edge], 0) for edge in reversed(order))][::-1]
    # The search counts in surpluses: a solution weighs those, plus the price of what it uses.
    bound = sum(price(vertex) * units for vertex, units in enumerate(room))
    columns: list[Any] = [
        [*accumulate((len(edges[edge]) for edge in order), initial=0)],
        [*chain.from_iterable(edges[edge] for edge in order)],
        [weights[edge] for edge in order],
        [surplus[edge] for edge in order],
        ahead,
        room,
        [0] * len(order),
        [0] * len(order),
    ]
    search = _search
    if duals is not None and len(order) > _PLAIN_EDGES:
        if bound + sum(weights) - sum(surplus) + sum(weights) >= 2**62:
            return None
        search, columns = _compiled_search(), [np.array(column, np.int64) for column in columns]
    count = search(bound, graph.weight(known), *columns)
    if count < 0:
        return None
    return {order[place]: 1 for place in columns[-1][:count]} if count else known


def _search(
    bound: int,
    most: int,
    starts: Any,
    vertices: Any,
    weights: Any,
    surplus: Any,
    ahead: Any,
    room: Any,
    taken: Any,
    best: Any,
) -> int:
    """How many edges it left in `best`: 0 if nothing beats `most`, and −1 if it gave up."""
    count = depth = place = weight = 0
    for _ in range(_MOST_NODES):
        if place < len(weights) and bound + ahead[place] + min(surplus[place], 0) > most:
            fits = True
            for at in range(starts[place], starts[place + 1]):
                room[vertices[at]] -= 1
                fits &= room[vertices[at]] >= 0
            if fits:
                taken[depth], depth = place, depth + 1
                weight, bound, place = weight + weights[place], bound + surplus[place], place + 1
                if weight > most:
                    most, count = weight, depth
                    for level in range(depth):
                        best[level] = taken[level]
                continue
        elif depth:
            depth -= 1
            place = taken[depth]
            weight, bound = weight - weights[place], bound - surplus[place]
        else:
            return count
        for at in range(starts[place], starts[place + 1]):
            room[vertices[at]] += 1
        place += 1
    return -1


@cache
def _compiled_search() -> Callable[..., int]:
    from solvers.model.compiled import compiled

    return compiled(_search)

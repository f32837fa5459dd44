"""Greedy filling: a quick feasible solution, with no guarantee of its own."""

from collections.abc import Iterable

import numpy as np

from solvers.model.hypergraph import Floats, Hypergraph, Ints, Matching


def fill(graph: Hypergraph, start: Matching, order: Iterable[int]) -> Matching:
    """Add to a feasible solution as many copies of each edge, in turn, as still fit."""
    taken, room, most = dict(start), graph.capacities.tolist(), graph.copies.tolist()
    for edge, copies in taken.items():
        for vertex in graph.edges[edge]:
            room[vertex] -= copies
    for edge in order:
        vertices = graph.edges[edge]
        if not all(map(room.__getitem__, vertices)):
            continue
        if copies := min(
            most[edge] - taken.get(edge, 0), *[room[v] // vertices.count(v) for v in vertices]
        ):
            taken[edge] = taken.get(edge, 0) + copies
            for vertex in vertices:
                room[vertex] -= copies
    return taken


def top_up(problem: Hypergraph, taken: Ints, shares: Floats | None = None) -> Ints:
    """Add to a solution whatever still fits: by the LP's `shares` if given, and then by weight."""
    keys = [-problem.weights] if shares is None else [-problem.weights, -shares.round(9)]
    return fill_and_price(problem, taken, np.lexsort(keys).tolist())[0]


def fill_and_price(problem: Hypergraph, start: Ints, order: Iterable[int]) -> tuple[Ints, Floats]:
    """`fill` for edges with large demands. A vertex's price is the most weight per unit that it
    turned away."""
    room = (problem.capacities - problem.usage @ start).astype(np.int64).tolist()
    taken, prices = start.tolist(), [0.0] * len(room)
    weights, most = problem.weights.tolist(), problem.most_copies.tolist()
    for edge in order:
        column, wanted = problem.columns[edge], most[edge] - taken[edge]
        if not weights[edge] or not wanted:
            continue
        fitting, tightest, units = min((room[v] // units, v, units) for v, units in column)
        if fitting < wanted:
            prices[tightest] = max(prices[tightest], weights[edge] / units)
        if added := min(fitting, wanted):
            taken[edge] += added
            for vertex, units in column:
                room[vertex] -= added * units
    return np.array(taken, dtype=np.int64), np.array(prices)

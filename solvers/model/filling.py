"""Greedy filling: a quick feasible solution, with no guarantee of its own."""

from collections import Counter
from collections.abc import Iterable, Sequence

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


def tied_in_turn(graph: Hypergraph, start: Matching, levels: Iterable[Sequence[int]]) -> set[int]:
    """The edges whose fate is decided by the order within their level, when a solution is filled
    with one copy of each in turn: those that only their equals keep out, and those equals."""
    room, tied = graph.capacities.tolist(), set[int]()
    for edge in start:
        for vertex in graph.edges[edge]:
            room[vertex] -= 1
    for level in levels:
        used, taken, contested = Counter[int](), [], set[int]()
        for edge in level:
            needs = Counter(graph.edges[edge]).items()
            if any(units > room[vertex] for vertex, units in needs):
                continue
            if short := {vertex for vertex, units in needs if units > room[vertex] - used[vertex]}:
                tied.add(edge)
                contested |= short
            else:
                used.update(graph.edges[edge])
                taken.append(edge)
        tied.update(edge for edge in taken if not contested.isdisjoint(graph.edges[edge]))
        for vertex, units in used.items():
            room[vertex] -= units
    return tied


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

"""Greedy filling: a quick feasible solution, with no guarantee of its own."""

from collections import Counter
from collections.abc import Iterable

from solvers.hypergraph import Hypergraph, Matching


def fill(graph: Hypergraph, start: Matching, order: Iterable[int]) -> Matching:
    """Add to a feasible solution as many copies of each edge, in turn, as still fit."""
    taken = dict(start)
    room: list[int] = graph.capacities.tolist()
    for edge, copies in taken.items():
        for vertex in graph.edge(edge):
            room[vertex] -= copies
    for edge in order:
        vertices = graph.edges[edge]
        if not all(room[vertex] for vertex in vertices):
            continue
        unused = int(graph.edge_capacities[edge]) - taken.get(edge, 0)
        if copies := min(unused, *(room[v] // units for v, units in Counter(vertices).items())):
            taken[edge] = taken.get(edge, 0) + copies
            for vertex in vertices:
                room[vertex] -= copies
    return taken

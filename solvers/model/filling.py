"""Greedy filling: a quick feasible solution, with no guarantee of its own."""

from collections.abc import Iterable

from solvers.model.hypergraph import Hypergraph, Matching


def fill(graph: Hypergraph, start: Matching, order: Iterable[int]) -> Matching:
    """Add to a feasible solution as many copies of each edge, in turn, as still fit."""
    taken, room, most = dict(start), graph.capacities.tolist(), graph.edge_capacities.tolist()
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

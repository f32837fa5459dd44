"""The best integral solution of a small problem, by depth-first search in exact integers."""

from itertools import accumulate

from solvers.hypergraph import Floats, Hypergraph, Matching

_MOST_NODES = 20_000


def exhaust(graph: Hypergraph, known: Matching, duals: Floats | None = None) -> Matching | None:
    """The heaviest solution, which is `known` unless one beats it. None if that takes too long.

    Any prices on the vertices bound what is still to be had, and the LP's `duals` bound it best.

    >>> path = Hypergraph.of([(0, 1), (1, 2), (2, 3)], capacities=[1] * 4, weights=[2, 3, 2])
    >>> exhaust(path, {})
    {0: 1, 2: 1}
    """
    if graph.edge_capacities.max(initial=1) != 1 or not graph.edge_capacities.all():
        return None
    room, weights = graph.capacities.tolist(), graph.weights.tolist()
    prices = [0] * len(room) if duals is None else [max(0, round(y)) for y in duals.tolist()]
    surplus = [w - sum(prices[v] for v in e) for w, e in zip(weights, graph.edges, strict=True)]
    order = sorted((e for e, w in enumerate(weights) if w), key=surplus.__getitem__, reverse=True)
    ahead = [*accumulate(max(surplus[edge], 0) for edge in reversed(order))][::-1]
    best, most, nodes, taken = known, graph.weight(known), 0, list[int]()

    def extend(first: int, weight: int, worth_of_room: int) -> None:
        nonlocal best, most, nodes
        if weight > most:
            best, most = dict.fromkeys(taken, 1), weight
        for place in range(first, len(order)):
            edge, nodes = order[place], nodes + 1
            bound = weight + worth_of_room + ahead[place] + min(surplus[edge], 0)
            if bound <= most or nodes > _MOST_NODES:
                return
            vertices = graph.edges[edge]
            for vertex in vertices:
                room[vertex] -= 1
            if all(room[vertex] >= 0 for vertex in vertices):
                taken.append(edge)
                used = weights[edge] - surplus[edge]
                extend(place + 1, weight + weights[edge], worth_of_room - used)
                taken.pop()
            for vertex in vertices:
                room[vertex] += 1

    extend(0, 0, sum(price * units for price, units in zip(prices, room, strict=True)))
    return None if nodes > _MOST_NODES else best

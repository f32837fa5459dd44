"""Algorithm 3 of Parekh and Pritchard, "Generalized Hypergraph Matching via Iterated Packing
and Local Ratio".

The paper's multipliers, which sum to `ρ`, are tickets here: `unit` of them make a mass of 1.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from solvers.model.errors import SolverError
from solvers.model.hypergraph import Floats, Hypergraph
from solvers.packing.lottery import Holding, Lottery
from solvers.packing.ranges import Ranges, complement, intersection, size, take, union
from solvers.packing.shares import split_into_shares, tickets_per_unit
from solvers.packing.steering import Steering


def decompose(graph: Hypergraph, x: Floats, ratio: Fraction | None = None) -> Lottery:
    """Write `x / ratio` as a lottery over feasible integral solutions.

    `x` must be a vertex of the LP. Then this succeeds for every ratio from the paper's
    `graph.packing_ratio` (the default) upwards. Where an edge does not fit it raises
    `SolverError`: odds are never scaled down to make room.

    Costs `O(s·k·log s)` for `s` edges in the support, times the few ranges that each holds.

    >>> import numpy as np
    >>> triangle = Hypergraph.of([(0, 1), (1, 2), (0, 2)], capacities=[1, 1, 1])
    >>> lottery = decompose(triangle, np.array([0.5, 0.5, 0.5]))
    >>> lottery.tickets, sorted(list(matching) for _, matching in lottery.terms())
    (3, [[0], [1], [2]])
    """
    ratio = graph.packing_ratio if ratio is None else ratio
    if ratio < 1:
        raise ValueError("the ratio must be at least 1")
    if graph.has_demands:
        raise ValueError("the theorem does not cover an edge that repeats a vertex")
    unit = tickets_per_unit(ratio)
    tickets = int(ratio * unit)
    copies, shares = split_into_shares(graph, x, unit)
    fractional = {edge: graph.edge(edge) for edge, share in enumerate(shares) if share}
    vertices: defaultdict[int, _Vertex] = defaultdict(lambda: _Vertex(unit, tickets))
    steering = Steering(tickets)
    holdings = []

    # The recursion packs each edge after all that it removes later.
    for edge in reversed(list(_removal_order(fractional, shares))):
        share, ends = shares[edge], [vertices[vertex] for vertex in fractional[edge]]
        free = complement(union(*(vertex.blocked(share) for vertex in ends)), tickets)
        if size(free) < share:
            raise SolverError(
                f"edge {edge} does not fit at ratio {ratio}: the solution is not a vertex of "
                f"the LP, or the ratio is below the guaranteed {graph.packing_ratio}"
            )
        taken = steering.place(free, share, float(graph.weights[edge]))
        for vertex in ends:
            vertex.pack(taken, share)
        holdings.append(Holding(edge, 1, taken))

    # Whole copies have their capacity set aside (Observation 1), so any ticket can take them.
    # The heaviest go first, and the light ones level what is left.
    whole = {edge: count * graph.weights[edge] for edge, count in enumerate(copies) if count}
    for edge in sorted(whole, key=whole.__getitem__, reverse=True):
        taken = steering.place(((0, tickets),), unit, float(whole[edge]))
        holdings.append(Holding(edge, copies[edge], taken))

    return Lottery(tickets, tuple(sorted(holdings, key=lambda h: h.edge))).in_lowest_terms()


def _removal_order(edges: Mapping[int, list[int]], shares: list[int]) -> Iterator[int]:
    """Lines 2 and 3, repeated: the largest edge at a vertex of least nonzero degree."""
    incident: defaultdict[int, set[int]] = defaultdict(set)
    for edge, vertices in edges.items():
        for vertex in vertices:
            incident[vertex].add(edge)
    queue = sorted((len(at), vertex) for vertex, at in incident.items())
    while queue:
        degree, least = heapq.heappop(queue)
        if degree != len(incident[least]):
            continue  # Queued before its degree last fell.
        edge = max(incident[least], key=lambda e: (shares[e], -e))
        yield edge
        for vertex in edges[edge]:
            incident[vertex].remove(edge)
            if incident[vertex]:
                heapq.heappush(queue, (len(incident[vertex]), vertex))


@dataclass
class _Vertex:
    """The modified packing step of Lemma 5, as one vertex sees it.

    `load` is the paper's `(Ax')_v`, in tickets. The lemma's two conditions hold throughout:
    (i) no ticket's degree here exceeds `⌈load⌉`, and (ii) while the load is fractional, `top`
    holds every ticket whose degree is `⌈load⌉`, and is no larger than the load's fractional part.
    """

    unit: int
    tickets: int
    load: int = 0
    top: Ranges = ()

    def blocked(self, share: int) -> Ranges:
        """The lemma's `Q_v` for an edge of this share. Its mass is at most `1 − x_e`."""
        fraction = self.load % self.unit
        if fraction == 0:  # Case I, and case III from a whole load: every ticket may rise.
            return ()
        if fraction + share <= self.unit:  # Case II: the ceiling stays, so the top is full.
            return self.top
        # Case III: the ceiling rises, and only so much of the top may follow it as (ii) allows.
        return take(self.top, self.unit - share)

    def pack(self, taken: Ranges, share: int) -> None:
        """Note that an edge was packed on `taken`, which avoids `blocked(share)`."""
        fraction = self.load % self.unit
        if fraction == 0:
            self.top = taken
        elif fraction + share <= self.unit:
            self.top = union(self.top, taken)
        else:
            self.top = intersection(self.top, taken, self.tickets)
        self.load += share

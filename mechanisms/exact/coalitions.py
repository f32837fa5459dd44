"""Groups of bidders who offered the seller more than the seller got."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from mechanisms.model.market import Market
from solvers.exact.integer import solve_integer
from solvers.lp.vertex import Vertex
from solvers.model.hypergraph import Hypergraph


@dataclass(frozen=True)
class Coalition:
    """Bids that fit together, and the weight that they offer.

    A winner among their bidders offers their bids less what they would give up by joining.
    `proved` is whether no other group offers more.
    """

    edges: tuple[int, ...]
    offer: int
    proved: bool


def strongest_coalition(
    market: Market,
    gains: Mapping[str, int],
    seconds: float,
    solve_lp: Callable[[Hypergraph], Vertex],
) -> Coalition:
    """The group with the best offer, given what each winner gains from the present outcome."""
    widened, bids = with_gains(market, gains), market.bids
    best = solve_integer(widened, lambda: solve_lp(widened), seconds)
    chosen = [edge for edge in best.matching if edge < len(bids)]
    given_up = sum(max(gains.get(name, 0), 0) for name in {bids[edge].bidder for edge in chosen})
    offer = sum(market.graph.weights[edge] for edge in chosen) - given_up
    return Coalition(tuple(market.in_reading_order(chosen)), offer, best.proved)


def with_gains(market: Market, gains: Mapping[str, int]) -> Hypergraph:
    """Each winner gets one more edge, worth their gain, that stands for staying out.

    It clashes with every bid of theirs, and those do not clash with each other more than before.
    Where one win fills a bidder's vertices, it can simply take those.
    """
    graph = market.graph
    edges, capacities, weights = (
        list(graph.edges),
        graph.capacities.tolist(),
        graph.weights.tolist(),
    )
    gaining = [edge for edge, bid in enumerate(market.bids) if gains.get(bid.bidder, 0) > 0]
    for bidder, own in market.by_bidder(gaining).items():
        staying_out = market.bidder_vertices[bidder]
        if capacities[staying_out[0]] > 1:
            staying_out = range(len(capacities), len(capacities) + len(own))
            for edge, vertex in zip(own, staying_out, strict=True):
                edges[edge] = [*edges[edge], vertex]
            capacities += [1] * len(own)
        edges.append(list(staying_out))
        weights.append(gains[bidder])
    ones = np.ones(len(edges), dtype=np.int64)
    return Hypergraph(edges, np.array(weights, dtype=object), np.array(capacities, np.int64), ones)

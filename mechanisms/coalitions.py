"""Groups of bidders who offered the seller more than the seller got."""

from collections.abc import Mapping
from dataclasses import dataclass

from mechanisms.market import Market
from solvers.hypergraph import Hypergraph
from solvers.integer import solve_integer
from solvers.lp import solve_lp


@dataclass(frozen=True)
class Coalition:
    """Bids that fit together, and the weight that they offer.

    A winner among their bidders offers their bids less what they would give up by joining.
    `proved` is whether no other group offers more.
    """

    edges: tuple[int, ...]
    offer: int
    proved: bool


def strongest_coalition(market: Market, gains: Mapping[str, int], seconds: float) -> Coalition:
    """The group with the best offer, given what each winner gains from the present outcome.

    Each winner gets one more edge, worth their gain, that stands for staying out. It clashes with
    every bid of theirs, and those bids do not clash with each other any more than before.
    """
    graph, bids = market.graph, market.bids
    edges = [graph.edge(edge) for edge in range(len(bids))]
    capacities, weights = graph.capacities.tolist(), graph.weights.tolist()
    gaining = [edge for edge, bid in enumerate(bids) if gains.get(bid.bidder, 0) > 0]
    for own in market.by_bidder(gaining).values():
        private = list(range(len(capacities), len(capacities) + len(own)))
        for edge, vertex in zip(own, private, strict=True):
            edges[edge].append(vertex)
        capacities += [1] * len(own)
        edges.append(private)
        weights.append(gains[bids[own[0]].bidder])
    widened = Hypergraph.of(edges, capacities=capacities, weights=weights)
    best = solve_integer(widened, solve_lp(widened), seconds)
    chosen = [edge for edge in best.matching if edge < len(bids)]
    given_up = sum(max(gains.get(name, 0), 0) for name in {bids[edge].bidder for edge in chosen})
    offer = sum(weights[edge] for edge in chosen) - given_up
    return Coalition(tuple(market.in_reading_order(chosen)), offer, best.proved)

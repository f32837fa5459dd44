"""Groups of bidders who offered the seller more than the seller got."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mechanisms.exact.searching import effort_for, optimiser_for
from mechanisms.model.context import Context
from mechanisms.model.market import Market
from mechanisms.model.proof import Holder, Row, Searched
from mechanisms.model.prover import Prover
from solvers.model.hypergraph import Hypergraph, Matching


@dataclass(frozen=True)
class Coalition:
    """Bids that fit together, and the weight that they offer.

    A winner among their bidders offers their bids less what they would give up by joining.
    `proved` is whether no other group offers more, and `proof` gives lot prices and trees for that.
    """

    edges: tuple[int, ...]
    offer: int
    proved: bool
    proof: Callable[[], tuple[Mapping[Holder, int], Sequence[Searched]]] = lambda: ({}, ())


def strongest_coalition(
    market: Market,
    gains: Mapping[str, int],
    context: Context,
    known: Matching | None = None,
    matched: int | None = None,
) -> Coalition:
    """The group with the best offer, given what each winner gains from the present outcome.

    It is no worse than the `known` bids. While offers are being `matched`, which says how many so
    far, any that beats those will do: only the last search need run to its end.
    """
    (widened, staying_out, links), bids = _with_gains(market, gains), market.bids
    context.progress(*(stage := ("Looking for a better offer", matched or 0, (matched or 0) + 1)))
    effort = replace(effort_for(context, lambda _: stage), any_better=matched is not None)
    optimiser = optimiser_for(widened, context, effort, market.conditions)
    best = optimiser.best(known)
    chosen = [edge for edge in best.matching if edge < len(bids)]
    given_up = sum(max(gains.get(name, 0), 0) for name in {bids[edge].bidder for edge in chosen})
    offer = sum(market.graph.weights[edge] for edge in chosen) - given_up

    def proof() -> tuple[Mapping[Holder, int], Sequence[Searched]]:
        prover = Prover(market)
        relaxed = None if optimiser.trees or not best.proved else optimiser.relaxed
        searches = prover.searches(optimiser.trees, staying_out, links)
        return prover.prices(widened, relaxed) if relaxed else {}, searches

    return Coalition(tuple(market.in_reading_order(chosen)), offer, best.proved, proof)


def _with_gains(
    market: Market, gains: Mapping[str, int]
) -> tuple[Hypergraph, list[str], list[Row]]:
    """Each winner gets one more edge, worth their gain, that stands for staying out.

    It clashes with every bid of theirs, and those do not clash with each other more than before.
    Where one win fills a bidder's vertices, it can simply take those. Also returns what the new
    edges and vertices stand for.
    """
    graph = market.graph
    edges, capacities, weights = (
        list(graph.edges),
        graph.capacities.tolist(),
        graph.weights.tolist(),
    )
    gaining = [edge for edge, bid in enumerate(market.bids) if gains.get(bid.bidder, 0) > 0]
    by_bidder, links = market.by_bidder(gaining), list[Row]()
    for bidder, own in by_bidder.items():
        staying_out = market.bidder_vertices[bidder]
        if capacities[staying_out[0]] > 1:
            staying_out = range(len(capacities), len(capacities) + len(own))
            for edge, vertex in zip(own, staying_out, strict=True):
                edges[edge] = [*edges[edge], vertex]
            capacities += [1] * len(own)
            links += [("link", market.bids[edge].key) for edge in own]
        edges.append(list(staying_out))
        weights.append(gains[bidder])
    ones = np.ones(len(edges), dtype=np.int64)
    widened = Hypergraph(edges, np.array(weights, object), np.array(capacities, np.int64), ones)
    return widened, list(by_bidder), links

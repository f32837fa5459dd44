"""A bid book as a bipartite hypergraph, and the way back from edges to bids and prices."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from mechanisms.bidbook import Bid, BidBook, reading_order
from mechanisms.outcome import Winner
from mechanisms.proof import BidKey
from mechanisms.rules import Rules
from solvers.hypergraph import Hypergraph


@dataclass(frozen=True)
class Market:
    """Edge `e` of `graph` is `bids[e]`: its lots, its bidder, and its amount above reserve.

    A lot's capacity is its supply, and a bidder's is `max_wins`. Weights are in the book's unit.
    """

    book: BidBook
    bids: tuple[Bid, ...]
    graph: Hypergraph
    bidder_vertices: Mapping[str, int]
    lot_vertices: Mapping[str, int]

    @classmethod
    def of(cls, book: BidBook, rules: Rules) -> Self:
        """Drop the bids that cannot win, and put the rest in canonical order.

        Ordering by a hash means that ties favour no name and never depend on who typed first.
        """
        eligible = filter(book.can_win, book.bids)
        bids = sorted(eligible, key=lambda b: _digest(b.bidder, *sorted(b.lots)))
        lots = _number({lot for bid in bids for lot in bid.lots}, first=0)
        bidders = _number({bid.bidder for bid in bids}, first=len(lots))
        supplies = {lot.name: lot.supply for lot in book.lots}
        graph = Hypergraph.of(
            [[bidders[bid.bidder], *(lots[lot] for lot in bid.lots)] for bid in bids],
            capacities=[supplies[lot] for lot in lots] + [rules.max_wins] * len(bidders),
            weights=[book.net_units(bid.lots, bid.amount) for bid in bids],
            side=bidders.values(),
        )
        return cls(book, tuple(bids), graph, bidders, lots)

    def key(self, edge: int) -> BidKey:
        """The bidder and the bundle of an edge."""
        return self.bids[edge].bidder, self.bids[edge].lots

    def by_bidder(self, edges: Iterable[int], only: str | None = None) -> dict[int, list[int]]:
        """These edges, or `only` one bidder's among them, grouped under their bidders' vertices."""
        groups: defaultdict[int, list[int]] = defaultdict(list)
        for edge in sorted(edges):
            if only in (None, bidder := self.bids[edge].bidder):
                groups[self.bidder_vertices[bidder]].append(edge)
        return dict(groups)

    def in_reading_order(self, edges: Iterable[int]) -> list[int]:
        """These edges, by bidder and then by bundle."""

        def names(edge: int) -> tuple[object, int]:
            bid = self.bids[edge]
            return [reading_order(name) for name in (bid.bidder, *bid.lots)], edge

        return sorted(edges, key=names)

    def amount(self, edge: int) -> Decimal:
        """A bid's amount, written to the same decimals as prices."""
        return self.book.unit.total([self.bids[edge].amount])

    def price(self, edge: int, above_reserve: int) -> Decimal:
        """The bundle's reserve plus so many units."""
        return self.book.unit.amount(self.book.reserve_units(self.bids[edge].lots) + above_reserve)

    def winners(self, prices: Mapping[int, Decimal]) -> tuple[Winner, ...]:
        """The winners that these edges and their prices stand for."""
        return tuple(
            Winner(self.bids[edge].bidder, self.bids[edge].lots, self.amount(edge), prices[edge])
            for edge in self.in_reading_order(prices)
        )


def _number(names: set[str], first: int) -> dict[str, int]:
    return {name: vertex for vertex, name in enumerate(sorted(names, key=_digest), first)}


def _digest(*names: str) -> bytes:
    return hashlib.sha256(json.dumps(names).encode()).digest()

"""A bid book as a bipartite hypergraph, and the way back from edges to bids and prices."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Self

import numpy as np

from mechanisms.model.bidbook import Bid, BidBook, reading_order
from mechanisms.model.limit_set import LimitCase, LimitSet
from mechanisms.model.outcome import Tie, Winner
from mechanisms.model.proof import Holder
from mechanisms.model.rules import Rules
from solvers.model.conditions import Condition
from solvers.model.hypergraph import Hypergraph


@dataclass(frozen=True)
class Market:
    """Edge `e` of `graph` is `bids[e]`: its lots, category, joint limits, bidder and net amount.

    A lot's capacity is its supply, and a category's its cap. A bidder has a vertex for each of
    their groups, with capacity `max_wins`; it is an edge's last. Weights are in the book's unit.
    """

    book: BidBook
    bids: tuple[Bid, ...]
    graph: Hypergraph
    bidder_vertices: Mapping[str, Sequence[int]]
    holders: Sequence[Holder]
    """What the first vertices stand for."""
    conditions: Sequence[Condition] = ()
    """The limits that the graph cannot hold. With any, what fits it may still not be allowed."""

    @classmethod
    def of(cls, book: BidBook, rules: Rules) -> Self:
        """Drop the bids that cannot win, and put the rest in canonical order."""
        offers = book.bids if book.procurement else (bid for bid in book.bids if bid.amount)
        limits = rules.limits_on(book)
        offers = (bid for bid in offers if not limits.barring(bid)) if rules.limits else offers
        netted = [(bid, book.net_units(bid.lots, bid.amount)) for bid in offers]
        netted = sorted(
            (pair for pair in netted if pair[1] >= 0), key=lambda pair: canonical_rank(pair[0])
        )
        bids = tuple(bid for bid, _ in netted)
        lots = _number({lot for bid in bids for lot in bid.lots}, first=0)
        caps = _number(book.caps, first=len(lots))
        cases, of_limits = _joint(limits, bids, first=len(lots) + len(caps))
        owned = [(bid.bidder, rules.group_of(bid.lots, bid.group)) for bid in bids]
        owners = sorted(set(owned), key=lambda owner: (_digest(owner[0]), owner[1]))
        side = {owner: v for v, owner in enumerate(owners, len(lots) + len(caps) + len(cases))}
        edges = [
            [
                *sorted([lots[lot] for lot in bid.lots]),
                *(caps[category] for category in book.capped_categories(bid.lots)),
                *of_limits.get(edge, ()),
                side[owned[edge]],
            ]
            for edge, bid in enumerate(bids)
        ]
        supplies = {lot.name: lot.supply for lot in book.lots}
        capacities = [
            *map(supplies.get, lots),
            *map(book.caps.get, caps),
            *map(limits.capacity, cases),
        ]
        graph = Hypergraph(
            edges,
            np.array([weight for _, weight in netted], dtype=object),
            np.array(capacities + [rules.max_wins] * len(side), dtype=np.int64),
            np.ones(len(edges), dtype=np.int64),
            frozenset(side.values()),
        )
        bidders: defaultdict[str, list[int]] = defaultdict(list)
        for (bidder, _), vertex in side.items():
            bidders[bidder].append(vertex)
        holders: list[Holder] = [("lot", lot) for lot in lots]
        holders += [("category", category) for category in caps]
        holders += [("limit", case) for case in cases]
        return cls(book, bids, graph, dict(bidders), holders, limits.conditions(bids))

    def by_bidder(self, edges: Iterable[int], only: str | None = None) -> dict[str, list[int]]:
        """These edges, or `only` one bidder's among them, grouped under their bidders."""
        groups: defaultdict[str, list[int]] = defaultdict(list)
        for edge in sorted(edges):
            if only in (None, bidder := self.bids[edge].bidder):
                groups[bidder].append(edge)
        return dict(groups)

    def in_reading_order(self, edges: Iterable[int]) -> list[int]:
        """These edges, by bidder and then by bundle."""

        def names(edge: int) -> tuple[object, int]:
            bid = self.bids[edge]
            return [reading_order(name) for name in (bid.bidder, *bid.lots)], edge

        return sorted(edges, key=names)

    def amount(self, edge: int) -> Decimal:
        """A bid's amount, written to the same decimals as prices."""
        return self.price(edge, self.graph.weights[edge])

    def price(self, edge: int, net: int) -> Decimal:
        """The price that beats the bundle's reserve by so many units."""
        book = self.book
        return book.unit.amount(book.reserve_units(self.bids[edge].lots) + book.sign * net)

    def bound(self, weight: Fraction) -> float:
        """An LP's optimum as an amount, without the solver's noise."""
        return self.book.unit.approximate(round(weight, 6))

    def winners(self, prices: Mapping[int, Decimal]) -> tuple[Winner, ...]:
        """The winners that these edges and their prices stand for."""
        bids = ((edge, self.bids[edge]) for edge in self.in_reading_order(prices))
        return tuple(Winner(b.bidder, b.lots, self.amount(e), prices[e], b.group) for e, b in bids)

    def ties(self, tied: Iterable[int], won: Collection[int]) -> tuple[Tie, ...]:
        """These edges as separate ties: two are in one if they share a vertex, or conditions."""
        if not (edges := self.in_reading_order(tied)):
            return ()
        from scipy.cluster.hierarchy import DisjointSet  # It is slow to load, and seldom needed.

        groups: DisjointSet[int] = DisjointSet()
        for edge in edges:
            for vertex in (*self.graph.edges[edge], *[-1] * bool(self.conditions)):
                groups.add(vertex)
                groups.merge(self.graph.edges[edge][0], vertex)
        sides = defaultdict[int, tuple[list[Bid], list[Bid]]](lambda: ([], []))
        for edge in edges:
            bid = replace(self.bids[edge], amount=self.amount(edge))
            sides[groups[self.graph.edges[edge][0]]][edge not in won].append(bid)
        return tuple(Tie(tuple(winning), tuple(losing)) for winning, losing in sides.values())


def canonical_rank(bid: Bid) -> tuple[bytes, str]:
    """A sort key that does not depend on who typed first."""
    return _digest(bid.bidder, *sorted(bid.lots)), bid.group


def _joint(
    limits: LimitSet, bids: Sequence[Bid], first: int
) -> tuple[dict[LimitCase, int], dict[int, list[int]]]:
    """A vertex for each case that these bids could overfill, and each edge's among them."""
    uses = [list(limits.uses(bid.key)) for bid in bids] if "joint_limits" in limits.needs else []
    wanted = Counter[LimitCase]()
    for own in uses:
        wanted.update(dict(own))
    scarce = (case for case, units in wanted.items() if units > limits.capacity(case))
    cases = {case: vertex for vertex, case in enumerate(scarce, first)}
    return cases, {
        edge: sorted(cases[case] for case, units in own if case in cases for _ in range(units))
        for edge, own in enumerate(uses)
    }


def _number(names: Iterable[str], first: int) -> dict[str, int]:
    return {name: vertex for vertex, name in enumerate(sorted(names, key=_digest), first)}


@lru_cache(maxsize=1 << 14)
def _digest(*names: str) -> bytes:
    return hashlib.sha256(json.dumps(names).encode()).digest()

"""What became of each bid, and what a loser would have had to be."""

from collections import Counter, defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from auctions.clearing.thresholds import (
    NEVER,
    InBestAllocation,
    InGreedyOrder,
    InLottery,
    Threshold,
    UnderConditions,
)
from auctions.compute.time_limits import countdown
from mechanisms import registry
from mechanisms.model.bidbook import Bid, BidBook, BidKey
from mechanisms.model.context import Progress, silent
from mechanisms.model.limits import Limit
from mechanisms.model.market import Market
from mechanisms.model.outcome import Outcome, StatusKind
from mechanisms.model.rules import Rules
from solvers.model.errors import SolverError

_FEW_LOSERS, _SECONDS_FOR_FEW, _SECONDS_FOR_MANY = 500, 4.0, 1.0
"""A result waits so long for its losers' amounts. The rest get a bound, until their bidder asks."""

Precision = Literal["exact", "at_least", "rough"]
"""Only results that earlier versions stored are `rough`."""


@dataclass(frozen=True)
class BidStatus:
    """With all other bids unchanged, a loser would have won beyond `needed`, and not short of it.
    In a lottery, that is to hold a ticket. Where the `precision` is `at_least`, only the second is
    established. `shortfall` is the distance to there, or to a reserve that the bid did not meet.

    A bid is `crowded_out` when it is not known to have been short by so much as a unit of money.
    """

    kind: StatusKind
    shortfall: Decimal | None = None
    needed: Decimal | None = None
    precision: Precision | None = None
    limit: str = ""
    """The limit that kept it out, in words that name no bidder."""


def bid_statuses(
    outcome: Outcome,
    progress: Progress = silent,
    *,
    only: Collection[BidKey] | None = None,
    seconds: float | None = None,
) -> dict[Bid, BidStatus]:
    """The status of every bid in an outcome's book, or `only` of some."""
    book, won = outcome.book, {winner.key for winner in outcome.winners}
    chosen = {entry.key for entry in outcome.lottery.entries} if outcome.lottery else won
    bids = [bid for bid in book.bids if only is None or bid.key in only]
    found = {b: BidStatus("won" if b.key in won else "not_drawn") for b in bids if b.key in chosen}
    if not (lost := [bid for bid in bids if bid not in found]):
        return found
    losers = _Losers(outcome, chosen)
    if seconds is None:
        seconds = _SECONDS_FOR_FEW if len(lost) <= _FEW_LOSERS else _SECONDS_FOR_MANY
    thresholds = losers.thresholds(lost, seconds, progress)
    return found | {bid: losers.status(bid, thresholds.get(bid.key)) for bid in lost}


def can_be_exact(rules: Rules, is_proved: bool) -> bool:
    """Whether more time would turn a bound into the amount itself. Under a limit on spend there is
    no such amount, since a better bid may break the limit."""
    is_exact = registry.is_built_in(rules.mechanism) and registry.find(rules.mechanism).exact
    return is_exact and is_proved and not _on_spend(rules)


class _Losers:
    """Bids below their reserves are lifted to them, to have edges. Those weigh nothing, so they
    change no other bid's threshold, unless they could help to meet a condition."""

    def __init__(self, outcome: Outcome, chosen: Collection[BidKey]) -> None:
        book, self._outcome = outcome.book, outcome
        self._limits = outcome.rules.limits_on(book)
        self._is_packing = set(self._limits.needs) <= {"", "joint_limits"}
        self._market = Market.of(_lifted(book) if self._is_packing else book, outcome.rules)
        self._edges = {bid.key: edge for edge, bid in enumerate(self._market.bids)}
        self._chosen = {self._edges[key] for key in chosen}
        self._supplies = {lot.name: lot.supply for lot in book.lots}
        self._holders, graph = defaultdict[int, list[int]](list), self._market.graph
        for edge in sorted(self._chosen, key=graph.weights.__getitem__):
            for vertex in graph.edges[edge]:
                self._holders[vertex].append(edge)

    def thresholds(
        self, bids: list[Bid], seconds: float, progress: Progress
    ) -> dict[BidKey, Threshold]:
        """A bound for each bid that could win at some amount. The nearest misses are settled
        first, and no search may take more than half of the time that is left."""
        graph, listed = self._market.graph, (self._edges.get(bid.key) for bid in bids)
        edges = [edge for edge in listed if edge is not None and graph.most_copies[edge]]
        if not edges or not (search := self._search()):
            return {}
        found, left = {edge: search.bound(edge) for edge in edges}, countdown(seconds)
        waiting = [edge for edge in edges if not found[edge].is_exact] * self._can_settle()
        waiting.sort(key=lambda edge: found[edge].weight - graph.weights[edge])
        for done, edge in enumerate(waiting):
            if left() <= 0:
                break
            progress("Explaining each bid", done, len(waiting))
            with suppress(SolverError):
                share = left() if edge == waiting[-1] else left() / 2
                settled = search.settle(edge, countdown(share))
                found[edge] = settled if settled.is_exact else max(settled, found[edge])
        return {self._market.bids[edge].key: threshold for edge, threshold in found.items()}

    def status(self, bid: Bid, threshold: Threshold | None) -> BidStatus:
        book = self._outcome.book
        if any(bid.lots.count(lot) > self._supplies[lot] for lot in set(bid.lots)):
            return BidStatus("withdrawn")
        if barring := self._limits.barring(bid):
            return self._limited(BidStatus("limited"), barring, bid)
        weight, status = book.net_units(bid.lots, bid.amount), BidStatus("crowded_out")
        if threshold and threshold != NEVER:
            status = self._with_amounts(bid, weight, threshold)
        if not book.can_win(bid):
            return replace(status, kind="below_reserve", shortfall=book.unit.amount(-weight))
        if threshold is None:
            return status
        edge = self._edges[bid.key]
        displaced, full = self._in_the_way(edge)
        own = {other for other in displaced if self._market.bids[other].bidder == bid.bidder}
        is_enough = threshold == NEVER or self._weight(displaced) <= weight
        if is_enough and (limits := full or self._broken(edge, displaced)):
            return self._limited(status, limits[0], bid)
        if own and self._weight(displaced - own) <= weight:
            return replace(status, kind="own_bid_preferred")
        return replace(status, kind="outbid") if status.shortfall else status

    def _with_amounts(self, bid: Bid, weight: int, threshold: Threshold) -> BidStatus:
        outcome, unit = self._outcome, self._outcome.book.unit
        short = max(threshold.weight - weight, 0)
        short = max(_two_digits(short) if outcome.lottery else short, -weight)
        is_exact = threshold.is_exact and not outcome.lottery and not _on_spend(outcome.rules)
        return BidStatus(
            "crowded_out",
            shortfall=unit.amount(short) if short else None,
            needed=unit.amount(unit.count(bid.amount) + outcome.book.sign * short),
            precision="exact" if is_exact else "at_least",
        )

    def _limited(self, status: BidStatus, limit: Limit, bid: Bid) -> BidStatus:
        told = limit.sentence(self._outcome.book.currency, reader=bid.bidder)
        return replace(status, kind="limited", limit=told)

    def _search(self) -> InLottery | InBestAllocation | InGreedyOrder | None:
        """Nothing is known of how another package's mechanism chooses."""
        name, market = self._outcome.mechanism, self._market
        if not registry.is_built_in(name):
            return None
        if self._outcome.lottery:
            return InLottery(market.graph)
        if not registry.find(name).exact:
            return InGreedyOrder(market.graph, self._chosen, [len(b.lots) for b in market.bids])
        if market.conditions:
            return UnderConditions(market, self._chosen)
        return InBestAllocation(market.graph, self._chosen)

    def _can_settle(self) -> bool:
        """A search is at the bid's own amount. That says nothing of a better one which could help
        to meet a limit on spend."""
        outcome, on_spend = self._outcome, _on_spend(self._outcome.rules)
        only_harder = (limit.cap is not None and not limit.at_least for limit in on_spend)
        is_sure = not on_spend or (all(only_harder) and not outcome.book.procurement)
        return is_sure and (outcome.optimal or outcome.gap == 0)

    def _in_the_way(self, edge: int) -> tuple[set[int], list[Limit]]:
        """Winners whose going would free a bid's lots and its bidder, their own first and then the
        lightest; and the joint limits that would even then have no room for it."""
        market, displaced, full = self._market, set[int](), []
        bidder, needs = market.bids[edge].bidder, Counter(market.graph.edges[edge])
        for vertex in sorted(needs, key=lambda vertex: self._limit_at(vertex) is not None):
            holders = [other for other in self._holders[vertex] if other not in displaced]
            if (excess := len(holders) + needs[vertex] - market.graph.capacities[vertex]) <= 0:
                continue
            if limit := self._limit_at(vertex):
                full.append(limit)
            else:
                holders.sort(key=lambda other: market.bids[other].bidder != bidder)
                displaced.update(holders[:excess])
        return displaced, full

    def _limit_at(self, vertex: int) -> Limit | None:
        holders = self._market.holders
        if vertex < len(holders) and (holder := holders[vertex])[0] == "limit":
            return self._outcome.rules.limits[int(holder[1][0])]
        return None

    def _broken(self, edge: int, displaced: set[int]) -> list[Limit]:
        edges = self._chosen - displaced | {edge} if self._market.conditions else ()
        return self._limits.broken([self._market.bids[n] for n in edges]) if edges else []

    def _weight(self, edges: Collection[int]) -> int:
        return self._market.graph.weight(dict.fromkeys(edges, 1))


def _on_spend(rules: Rules) -> list[Limit]:
    return [limit for limit in rules.limits if limit.measure == "spend"]


def _lifted(book: BidBook) -> BidBook:
    bids = (
        b if book.can_win(b) else replace(b, amount=book.unit.amount(book.reserve_units(b.lots)))
        for b in book.bids
    )
    return replace(book, bids=tuple(bids), currency_unit=book.unit)


def _two_digits(units: int) -> int:
    """Rounded down. A lottery's losers need not learn more of the others' bids."""
    step: int = 10 ** max(len(str(units)) - 2, 0)
    return units // step * step

"""What became of each bid, and what a loser would have had to be."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from auctions.clearing.thresholds import InBestAllocation, InGreedyOrder, InLottery, Threshold
from auctions.compute.time_limits import countdown
from mechanisms import registry
from mechanisms.model.bidbook import Bid, BidBook, BidKey
from mechanisms.model.context import Progress, silent
from mechanisms.model.market import Market
from mechanisms.model.outcome import Outcome, StatusKind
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
    """The limit that kept it out."""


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


def can_be_exact(mechanism: str, is_proved: bool) -> bool:
    """Whether more time would turn a bound into the amount itself."""
    return registry.is_built_in(mechanism) and registry.find(mechanism).exact and is_proved


class _Losers:
    """Bids below their reserves are lifted to them, to have edges. Those weigh nothing."""

    def __init__(self, outcome: Outcome, chosen: Collection[BidKey]) -> None:
        self._outcome, self._market = outcome, Market.of(_lifted(outcome.book), outcome.rules)
        self._edges = {bid.key: edge for edge, bid in enumerate(self._market.bids)}
        self._chosen = {self._edges[key] for key in chosen}
        self._supplies = {lot.name: lot.supply for lot in outcome.book.lots}
        self._is_proved = outcome.optimal or outcome.gap == 0
        self._holders = defaultdict[int, list[int]](list)
        graph = self._market.graph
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
        waiting = [edge for edge in edges if not found[edge].is_exact and self._is_proved]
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
        weight, amounts = book.net_units(bid.lots, bid.amount), BidStatus("crowded_out")
        if threshold:
            short = max(threshold.weight - weight, -weight, 0)
            is_exact = threshold.is_exact and not self._outcome.lottery
            short = max(_two_digits(short), -weight) if self._outcome.lottery else short
            amounts = replace(
                amounts,
                shortfall=book.unit.amount(short) if short else None,
                needed=book.unit.amount(book.unit.count(bid.amount) + book.sign * short),
                precision="exact" if is_exact else "at_least",
            )
        if not book.can_win(bid):
            return replace(amounts, kind="below_reserve", shortfall=book.unit.amount(-weight))
        if threshold is None:
            return amounts
        if self._gave_way_to_own(self._edges[bid.key]):
            return replace(amounts, kind="own_bid_preferred")
        return replace(amounts, kind="outbid") if amounts.shortfall else amounts

    def _search(self) -> InLottery | InBestAllocation | InGreedyOrder | None:
        """Nothing is known of how another package's mechanism chooses."""
        name, graph = self._outcome.mechanism, self._market.graph
        if not registry.is_built_in(name):
            return None
        if self._outcome.lottery:
            return InLottery(graph)
        if registry.find(name).exact:
            return InBestAllocation(graph, self._chosen)
        return InGreedyOrder(graph, self._chosen, [len(bid.lots) for bid in self._market.bids])

    def _gave_way_to_own(self, edge: int) -> bool:
        """Whether a bid of its own bidder is in its way, and it outweighs the others that are."""
        graph, bids, own, others = self._market.graph, self._market.bids, False, set[int]()
        for vertex in set(vertices := graph.edges[edge]):
            holders = self._holders[vertex]
            if (excess := len(holders) + vertices.count(vertex) - graph.capacities[vertex]) > 0:
                mine = sum(bids[holder].bidder == bids[edge].bidder for holder in holders)
                rivals = [holder for holder in holders if bids[holder].bidder != bids[edge].bidder]
                own |= bool(mine)
                others.update(rivals[: max(excess - mine, 0)])
        return own and graph.weight(dict.fromkeys(others, 1)) <= graph.weights[edge]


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

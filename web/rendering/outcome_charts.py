"""The geometry of the pictures. Templates draw it as SVG, with the labels in HTML.

All show a bounded number of things, so they read the same at 5 bids and at 10,000.
"""

import math
from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass

from auctions.audit.incentives import Incentives
from mechanisms.model.bidbook import Bid, BidKey
from mechanisms.model.outcome import Draw, Outcome

MOST_BIDDERS = 12
MOST_LOTS = 18
_MOST_WINNERS, _MOST_SOLD = 24, 40
"""The graph grows up to these, where it then holds every winning bid."""
_ROOM_FOR_LOSERS = 4
_MOST_BIDS_EACH = 6
_MOST_BARS = 96
_KINDS = ("won", "in-draw", "lost")


@dataclass(frozen=True)
class Graph:
    """Bidders down the left and lots down the right; links end at percentages of the height."""

    bidders: list[tuple[str, bool]]
    lots: list[tuple[str, bool]]
    links: list[tuple[float, float, str]]
    bids_shown: int
    wins_left_out: int
    """How many winning bids are missing, in whole or in part."""


def graph(outcome: Outcome, focus: str = "") -> Graph:
    """The bids around a bidder or lot; or else every winning bid, if there is room, and otherwise
    those around the largest. Between a bidder and a lot that are shown, a win is always drawn."""
    won = {winner.key for winner in outcome.winners}
    in_draw = {entry.key for entry in outcome.lottery.entries} if outcome.lottery else set()
    winners, sold = {key[0] for key in won}, {lot for key in won for lot in key[1]}

    def rank(bid: Bid) -> int:
        return 0 if bid.key in won else 1 if bid.key in in_draw else 2

    bids = sorted(outcome.book.bids, key=lambda bid: (rank(bid), -bid.amount, bid.bidder, bid.lots))
    wins, wanted = bids[: len(won)], focus.casefold()
    has_room = not focus and len(winners) <= _MOST_WINNERS and len(sold) <= _MOST_SOLD
    seeds = [b for b in bids if wanted in (b.bidder.casefold(), *map(str.casefold, b.lots))]
    seeds = seeds if focus else wins if has_room and wins else bids[: MOST_BIDDERS // 3]
    near = {lot for bid in seeds for lot in bid.lots}
    rivals = [bid for bid in bids if near.intersection(bid.lots)]
    candidates = dict.fromkeys([*seeds, *rivals, *([] if focus else bids)])
    shown, places = _as_many_as_fit(candidates, won, wins if has_room else [], wanted)

    bidders = list(dict.fromkeys(bid.bidder for bid in shown))
    shown += [b for b in wins if b.bidder in bidders and b not in shown and places & {*b.lots}]
    ends: defaultdict[str, dict[int, int]] = defaultdict(dict)
    for bid in sorted(shown, key=rank, reverse=True):
        for lot in filter(places.__contains__, bid.lots):
            ends[lot][bidders.index(bid.bidder)] = rank(bid)
    # Each lot goes opposite its best bidder, so that the boldest links do not cross.
    lots = sorted(ends, key=lambda lot: min(ends[lot], key=lambda row: (ends[lot][row], row)))
    links = [
        (100 * (row + 0.5) / len(bidders), 100 * (index + 0.5) / len(lots), _KINDS[kind])
        for index, lot in enumerate(lots)
        for row, kind in ends[lot].items()
    ]
    return Graph(
        bidders=[(name, name in winners) for name in bidders],
        lots=[(name, name in sold) for name in lots],
        links=sorted(links, key=lambda link: -_KINDS.index(link[2])),
        bids_shown=len(shown),
        wins_left_out=sum(b.bidder not in bidders or not places.issuperset(b.lots) for b in wins),
    )


def ticket_values(lottery: Draw) -> list[tuple[float, bool]]:
    """Bars along the strip: the mean sum of bids on their tickets, and whether one was drawn."""
    bars = min(lottery.tickets, _MOST_BARS)
    totals = [0.0] * bars
    for entry in lottery.entries:
        for piece in entry.ranges:
            start, end = (cut * bars / lottery.tickets for cut in piece)
            for bar in range(math.floor(start), math.ceil(end)):
                totals[bar] += float(entry.bid) * (min(end, bar + 1) - max(start, bar))
    drawn = (2 * lottery.drawn + 1) * bars // (2 * lottery.tickets)
    return [(total, bar == drawn) for bar, total in enumerate(totals)]


@dataclass(frozen=True)
class Plot:
    """Points, labelled levels and labelled ticks, at percentages from the top left."""

    points: list[tuple[float, float]]
    honest: tuple[float, float]
    levels: list[tuple[float, str]]
    ticks: list[tuple[float, str]]


def utility_plot(found: Incentives) -> Plot:
    """Expected utility against the factor on a bidder's bids, between round levels."""
    utilities = [0.0, *(utility for _, utility in found.curve)]
    span = max(max(utilities) - min(utilities), 4 * 10**-found.decimals)
    power = 10 ** math.floor(math.log10(span / 4) + 1e-9)
    step = next(power * times for times in (1, 2, 5, 10) if 4 * power * times >= span * (1 - 1e-9))
    low = math.floor(min(utilities) / step + 1e-9)
    high = max(math.ceil(max(utilities) / step - 1e-9), low + 1, 0)
    widest = max(2.0, found.curve[-1][0])

    def at(factor: float, utility: float) -> tuple[float, float]:
        return round(100 * factor / widest, 2), round(
            100 * (high - utility / step) / (high - low), 2
        )

    decimals = 0 if step >= 1 else found.decimals
    return Plot(
        points=[at(*point) for point in found.curve],
        honest=at(1, found.honest),
        levels=[(at(0, n * step)[1], f"{n * step:,.{decimals}f}") for n in range(low, high + 1)],
        ticks=[(at(half / 2, 0)[0], f"{50 * half}%") for half in range(5)],
    )


def _as_many_as_fit(
    bids: Iterable[Bid], won: Container[BidKey], sure: list[Bid], focus: str
) -> tuple[list[Bid], set[str]]:
    """Bids by bidder, and lots. The `sure` bids are shown whole, and others may be cut short."""
    by_bidder: dict[str, list[Bid]] = {}
    for bid in sure:
        by_bidder.setdefault(bid.bidder, []).append(bid)
    lots = {lot for bid in sure for lot in bid.lots}
    most_bidders = max(MOST_BIDDERS, len(by_bidder) + _ROOM_FOR_LOSERS)
    most_lots = max(MOST_LOTS, len(lots))
    for bid in bids:
        own = by_bidder.get(bid.bidder, [])
        has_turn = len(own) < _MOST_BIDS_EACH or bid.key in won
        if has_turn and (own or len(by_bidder) < most_bidders) and bid not in own:
            first = sorted(dict.fromkeys(bid.lots), key=lambda lot: lot.casefold() != focus)
            if len(with_it := lots.union(first[:MOST_LOTS])) <= most_lots:
                by_bidder[bid.bidder], lots = [*own, bid], with_it
    return [bid for own in by_bidder.values() for bid in own], lots

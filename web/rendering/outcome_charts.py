"""The geometry of the pictures. Templates draw it as SVG, with the labels in HTML.

All show a bounded number of things, so they read the same at 5 bids and at 10,000.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from auctions.audit.incentives import Incentives
from mechanisms.model.bidbook import Bid
from mechanisms.model.outcome import Draw, Outcome

MOST_BIDDERS = 12
MOST_LOTS = 18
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


def graph(outcome: Outcome, focus: str = "") -> Graph:
    """The bids around a bidder or lot, or else around the largest winners, as far as they fit."""
    won = {winner.key for winner in outcome.winners}
    in_draw = {entry.key for entry in outcome.lottery.entries} if outcome.lottery else set()

    def rank(bid: Bid) -> int:
        return 0 if bid.key in won else 1 if bid.key in in_draw else 2

    bids = sorted(outcome.book.bids, key=lambda bid: (rank(bid), -bid.amount, bid.bidder, bid.lots))
    wanted = focus.casefold()
    seeds = [b for b in bids if wanted in (b.bidder.casefold(), *map(str.casefold, b.lots))]
    seeds = seeds if focus else bids[: MOST_BIDDERS // 3]
    near = {lot for bid in seeds for lot in bid.lots}
    rivals = [bid for bid in bids if near.intersection(bid.lots)]
    shown = _as_many_as_fit([*seeds, *rivals, *([] if focus else bids)])

    bidders = list(dict.fromkeys(bid.bidder for bid in shown))
    ends: defaultdict[str, dict[int, int]] = defaultdict(dict)
    for bid in sorted(shown, key=rank, reverse=True):
        for lot in bid.lots[:MOST_LOTS]:
            ends[lot][bidders.index(bid.bidder)] = rank(bid)
    # Each lot goes opposite its best bidder, so that the boldest links do not cross.
    lots = sorted(ends, key=lambda lot: min(ends[lot], key=lambda row: (ends[lot][row], row)))
    links = [
        (100 * (row + 0.5) / len(bidders), 100 * (index + 0.5) / len(lots), _KINDS[kind])
        for index, lot in enumerate(lots)
        for row, kind in ends[lot].items()
    ]
    winners, sold = (
        {bidder for bidder, _, _ in won},
        {lot for _, bundle, _ in won for lot in bundle},
    )
    return Graph(
        bidders=[(name, name in winners) for name in bidders],
        lots=[(name, name in sold) for name in lots],
        links=sorted(links, key=lambda link: -_KINDS.index(link[2])),
        bids_shown=len(shown),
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


def _as_many_as_fit(bids: Iterable[Bid]) -> list[Bid]:
    by_bidder: dict[str, list[Bid]] = {}
    lots: set[str] = set()
    for bid in bids:
        own = by_bidder.get(bid.bidder, [])
        has_row = len(own) < _MOST_BIDS_EACH if own else len(by_bidder) < MOST_BIDDERS
        with_it = lots.union(bid.lots[:MOST_LOTS])
        if has_row and len(with_it) <= MOST_LOTS and bid not in own:
            by_bidder[bid.bidder], lots = [*own, bid], with_it
    return [bid for own in by_bidder.values() for bid in own]

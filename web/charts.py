"""The geometry of the two pictures. Templates draw it as SVG, with the labels in HTML.

Both show a bounded number of things, so they read the same at 5 bids and at 10,000.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from mechanisms.bidbook import Bid
from mechanisms.outcome import Draw, Outcome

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
    won = {(winner.bidder, winner.lots) for winner in outcome.winners}
    in_draw = {(e.bidder, e.lots) for e in outcome.lottery.entries} if outcome.lottery else set()

    def rank(bid: Bid) -> int:
        return 0 if (bid.bidder, bid.lots) in won else 1 if (bid.bidder, bid.lots) in in_draw else 2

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
    winners, sold = {bidder for bidder, _ in won}, {lot for _, bundle in won for lot in bundle}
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

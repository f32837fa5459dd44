"""What became of each bid, and why.

A losing bid is compared with what its lots are worth to the other bidders in the LP. That works
for any mechanism, and is why the shortfall is only rough.
"""

from functools import cache

from mechanisms.model.bidbook import Bid
from mechanisms.model.context import Progress, silent
from mechanisms.model.market import Market
from mechanisms.model.outcome import BidStatus, Outcome
from solvers.lp.relaxation import solve_lp

_MOST_RE_SOLVES = 500
"""With more bids than this, the lots' LP prices stand in for one re-solve for each bid."""


def bid_statuses(outcome: Outcome, progress: Progress = silent) -> dict[Bid, BidStatus]:
    """The status of every bid in an outcome's book. No bid may need more than there is."""
    book, market = outcome.book, Market.of(outcome.book, outcome.rules)
    optimum = solve_lp(market.graph)
    without = cache(optimum.without)
    won = {winner.key for winner in outcome.winners}
    chosen = {entry.key for entry in outcome.lottery.entries} if outcome.lottery else won
    served = {(bidder, group) for bidder, _, group in chosen}

    def worth_to_others(edge: int) -> float:
        *lots, _ = market.graph.edges[edge]
        if len(market.bids) > _MOST_RE_SOLVES:
            return float(optimum.duals[lots].sum())
        others = without(*market.bidder_vertices[market.bids[edge].bidder])
        return float(others.value - others.after_taking(lots).value)

    found = {
        bid: BidStatus("below_reserve", book.unit.amount(-book.net_units(bid.lots, bid.amount)))
        for bid in book.bids
        if not book.can_win(bid)
    }
    for edge, bid in enumerate(market.bids):
        progress("Explaining each bid", edge, len(market.bids))
        if bid.key in chosen:
            found[bid] = BidStatus("won" if bid.key in won else "not_drawn")
        elif (short := round(worth_to_others(edge) - market.graph.weights[edge])) > 0:
            found[bid] = BidStatus("outbid", book.unit.amount(_roughly(short)))
        else:
            has_rival = (bid.bidder, bid.group) in served
            found[bid] = BidStatus("own_bid_preferred" if has_rival else "crowded_out")
    return found


def _roughly(units: int) -> int:
    """Two significant digits: more would claim a precision it lacks, and reveal others' bids."""
    return round(units, 2 - len(str(units)))

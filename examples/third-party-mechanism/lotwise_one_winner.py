"""A mechanism from outside Lotwise. Installing this package is all that it takes to add it."""

from decimal import Decimal

import lotwise

MECHANISM = lotwise.Mechanism(
    name="one-winner",
    title="One winner, at the second price",
    function="lotwise_one_winner:run",
    summary="The single best bid wins, at the least price that would still have beaten its rivals.",
    trade_off="Anyone can check it by hand, but every other lot stays unsold.",
    guarantee="honesty is always best",
    truthful=True,
)


def run(
    book: lotwise.BidBook, rules: lotwise.Rules, context: lotwise.Context
) -> dict[lotwise.Bid, Decimal]:
    """Vickrey's auction, on what each bid offers above its reserve. Lotwise checks the answer."""
    lots = {lot.name: lot for lot in book.lots}
    reserves = {bid: sum(lots[name].reserve for name in bid.lots) for bid in book.bids}
    margins = {
        bid: bid.amount - reserve
        for bid, reserve in reserves.items()
        if bid.amount > 0 and bid.amount >= reserve and all(lots[n].supply for n in bid.lots)
    }
    if not margins:
        return {}
    best = max(margins, key=margins.__getitem__)  # The bids come in an order that is fair to ties.
    rivals = (margin for bid, margin in margins.items() if bid.bidder != best.bidder)
    return {best: reserves[best] + max(rivals, default=0)}

"""The first-price auction for bundles: the best allocation, and each winner pays their bid."""

from mechanisms.exact.allocation import BestAllocation
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """An honest winner gains nothing, so everyone should shade."""
    best = BestAllocation(book, rules, context, has_prices=False)
    return best.outcome("pay-as-bid", best.values)

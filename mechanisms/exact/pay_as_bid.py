"""The first-price auction for bundles: the best allocation, and each winner pays their bid."""

from collections.abc import Collection
from dataclasses import replace

from mechanisms.exact.allocation import BestAllocation
from mechanisms.model.bidbook import BidBook, BidKey
from mechanisms.model.context import Context
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """An honest winner gains nothing, so everyone should shade."""
    best = BestAllocation(book, rules, context, has_prices=False)
    return best.outcome("pay-as-bid", best.values)


def of(book: BidBook, rules: Rules, context: Context, winners: Collection[BidKey]) -> Outcome:
    """For a best allocation that is already chosen. It is searched again only for a proof."""
    best = BestAllocation(
        book, rules, replace(context, luck=None), has_prices=False, proved=winners
    )
    if context.proof:
        best.search_again()
    return best.outcome("pay-as-bid", best.values)

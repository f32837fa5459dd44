"""The first-price auction for bundles: the best allocation, and each winner pays their bid."""

from mechanisms.best import Best
from mechanisms.bidbook import BidBook
from mechanisms.context import Context
from mechanisms.outcome import Outcome
from mechanisms.rules import Rules


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """One integer program. An honest winner gains nothing, so everyone should shade."""
    best = Best(book, rules, context)
    return best.outcome("pay-as-bid", best.values)

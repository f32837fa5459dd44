"""Vickrey–Clarke–Groves: the best allocation, and each winner pays what they cost the others."""

from mechanisms.exact.allocation import BestAllocation
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """One search for the allocation, and one more for all the prices."""
    best = BestAllocation(book, rules, context)
    return best.outcome("vcg", best.vcg_payments(context.only_for))

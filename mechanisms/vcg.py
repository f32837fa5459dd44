"""Vickrey–Clarke–Groves: the best allocation, and each winner pays what they cost the others."""

from mechanisms.best import Best
from mechanisms.bidbook import BidBook
from mechanisms.context import Context
from mechanisms.outcome import Outcome
from mechanisms.rules import Rules


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """One integer program for the allocation, and one more without each winner."""
    best = Best(book, rules, context)
    return best.outcome("vcg", best.vcg_payments(context.only_for))

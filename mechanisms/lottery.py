"""The Lavi–Swamy mechanism on Parekh and Pritchard's decomposition (their Corollary 2).

Fractional VCG on the LP is truthful. Giving every bid exactly `1/α` of its LP share, at `1/α` of
the payment in expectation, scales each bidder's utility by a constant, so it is truthful too.

That is why nothing here adapts to the bids. `α` comes from the rules even when the LP is integral,
leftover lots are not topped up, and no ticket is redrawn.
"""

from mechanisms.bidbook import BidBook
from mechanisms.context import Context
from mechanisms.fractional import Fractional
from mechanisms.outcome import Outcome
from mechanisms.rules import Rules
from solvers.packing.iterated_packing import decompose


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """Net and relax, decompose, then draw and price."""
    lp, alpha = Fractional(book, rules, context), rules.alpha(book)
    context.progress("Building the lottery", 0, 1)
    plan = lp.plan(decompose(lp.graph, lp.optimum.x, alpha))
    return lp.outcome("lottery", plan, alpha)

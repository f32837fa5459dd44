"""The Lavi–Swamy mechanism on Parekh and Pritchard's decomposition (their Corollary 2).

Fractional VCG on the LP is truthful. Giving every bid exactly `1/α` of its LP share, at `1/α` of
the payment in expectation, scales each bidder's utility by a constant, so it is truthful too.

That is why nothing here adapts to the bids. `α` comes from the rules even when the LP is integral,
leftover lots are not topped up, and no ticket is redrawn.
"""

from fractions import Fraction

from mechanisms.lotteries.fractional import Fractional
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.outcome import Chance, Outcome
from mechanisms.model.rules import Rules
from solvers.packing.iterated_packing import decompose


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """Net and relax, decompose, then draw and price."""
    lp, alpha = Fractional(book, rules, context), rules.alpha(book)
    context.progress("Building the lottery", 0, 1)
    plan = lp.plan(decompose(lp.graph, lp.x, alpha))
    return lp.outcome("lottery", plan, alpha)


def chances(book: BidBook, rules: Rules, context: Context) -> list[Chance]:
    """The theorem fixes every bid's odds, so they need no tickets."""
    lp, alpha = Fractional(book, rules, context), float(rules.alpha(book))
    x = {edge: share for edge, share in enumerate(lp.x.tolist()) if share > 1e-9}
    own, found = lp.market.by_bidder(x, context.only_for), []
    lp.leave_out(own)
    for bidder in own:
        prices = lp.prices(bidder, {edge: Fraction(x[edge]) for edge in own[bidder]}, own[bidder])
        found += [Chance(lp.market.bids[e].key, x[e] / alpha, price) for e, price in prices.items()]
    return found

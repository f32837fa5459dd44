"""The lottery at a small scale `σ`, with a certificate for each bidder in place of a theorem.

With `Uᵢ = W − W₋ᵢ`, no bids at all can earn bidder i more than `Uᵢ/σ` in expectation, and honest
ones earn `sᵢ·Uᵢ/σ`, where `sᵢ` is the factor on their odds. That needs one factor for all of a
bidder's bids: thinning only some would reward overbidding on the others.
"""

import math
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from mechanisms.lotteries.fractional import Fractional
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.outcome import Certificate, Outcome
from mechanisms.model.rules import DEFAULT_SCALE, Rules
from solvers.packing.tight import by_likeness, fit, thin


def run(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """The same LP and the same prices as `lottery`, on a tighter packing."""
    alpha = rules.alpha(book)
    rules = replace(rules, scale=min(rules.scale or DEFAULT_SCALE, Decimal(alpha.numerator)))
    lp, scale = Fractional(book, rules, context), Fraction(rules.scale or 1)

    context.progress("Building the lottery", 0, 1)
    # Whoever is thinned can have an audit repeat the search, from the shares in the proof.
    packed = fit(lp.graph, lp.x, scale, alpha)
    if packed is None:
        x, luck, bids = lp.settle(), context.luck, lp.market.bids
        order = by_likeness(lp.graph, x, lambda edge: luck(bids[edge]) if luck else 0)
        packed = thin(lp.graph, x, scale, alpha, order)
    bidders = {vertex: name for name, (vertex,) in lp.market.bidder_vertices.items()}
    plan = lp.plan(packed.lottery, {bidders[v]: share for v, share in packed.served.items()})
    served = plan.served or {}
    outcome = lp.outcome("tight-lottery", plan, scale, [b for b in served if served[b] < 1])

    def certificate(bidder: str) -> Certificate:
        share = served.get(bidder, Fraction(1))
        gain = (1 - share) * max(lp.contributions.get(bidder, Fraction(0)), Fraction(0)) / scale
        return Certificate(float(share), book.unit.amount(math.ceil(round(gain, 5))))

    certified = [bidder for bidder in book.bidders if context.only_for in (None, bidder)]
    return replace(outcome, certificates={bidder: certificate(bidder) for bidder in certified})

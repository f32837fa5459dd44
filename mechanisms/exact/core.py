"""Minimum-revenue core prices, by constraint generation (Day and Raghavan; Day and Cramton).

Prices are in the core if no group of bidders offered more than the seller gets. Start from VCG,
find the group with the best offer, raise the other winners' payments to match it, and repeat.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mechanisms.exact.allocation import BestAllocation
from mechanisms.exact.coalitions import strongest_coalition, with_gains
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.outcome import Outcome
from mechanisms.model.proof import CoreProof, RivalOffer
from mechanisms.model.rules import Rules
from solvers.lp.least_cover import Cover, least_cover

NEAREST_BID = "core-nearest-bid"


@dataclass(frozen=True)
class _Constraint:
    """The winners outside a coalition must pay `need` more than under VCG, between them."""

    edges: tuple[int, ...]
    payers: list[int]
    need: int


def nearest_vcg(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """The rule of spectrum auctions."""
    return priced(BestAllocation(book, rules, context), "core")


def nearest_bid(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """Winners keep equal gains, as far as the core allows."""
    return priced(BestAllocation(book, rules, context), NEAREST_BID)


def priced(best: BestAllocation, name: str) -> Outcome:
    """Each round tests whole-unit prices, so the last are in the core with nothing to round."""
    context, vcg = best.context, best.vcg_payments()
    most = [best.values[bidder] - payment for bidder, payment in vcg.items()]
    target = most if name == NEAREST_BID else [0] * len(most)
    constraints: list[_Constraint] = []
    extra, cover = [0] * len(most), None
    while True:
        context.progress("Looking for a better offer", len(constraints), len(constraints) + 1)
        gains = {bidder: room - more for bidder, room, more in zip(vcg, most, extra, strict=True)}
        group = strongest_coalition(best.market, gains, context.seconds_left(), context.solve_lp)
        shortfall = group.offer - sum(vcg.values()) - sum(extra)
        inside = {best.market.bids[edge].bidder for edge in group.edges}
        payers = [n for n, bidder in enumerate(vcg) if bidder not in inside]
        need = shortfall + sum(extra[n] for n in payers)
        # An offer beyond the winners' own bids shows that the time limit left a worse allocation.
        if shortfall <= 0 or need > sum(most[n] for n in payers) or not group.proved:
            break
        constraints.append(_Constraint(group.edges, payers, need))
        cover = _cover(constraints, most, target)
        extra = _in_whole_units(cover.point.tolist(), constraints, most)
    if shortfall > 0 or not group.proved:
        best.unproved |= vcg.keys()

    outcome = best.outcome(name, {bidder: best.values[bidder] - gains[bidder] for bidder in vcg})
    if not (outcome.proof and best.prover):
        return outcome
    widened = with_gains(best.market, gains)
    multipliers = zip(cover.for_sum, cover.for_distance, strict=True) if cover else ()
    offers = [
        RivalOffer([best.market.bids[e].key for e in met.edges], float(a), float(b))
        for met, (a, b) in zip(constraints, multipliers, strict=True)
    ]
    shift = float(cover.shift) if cover else max(target, default=0)
    proof = CoreProof(offers, shift, best.prover.prices(widened, context.solve_lp(widened)))
    return replace(outcome, proof=replace(outcome.proof, core=proof))


def _cover(constraints: Sequence[_Constraint], most: list[int], target: list[int]) -> Cover:
    rows = np.zeros((len(constraints), len(most)))
    for row, constraint in zip(rows, constraints, strict=True):
        row[constraint.payers] = 1
    needs = [constraint.need for constraint in constraints]
    return least_cover(rows, *(np.array(side, dtype=np.float64) for side in (needs, most, target)))


def _in_whole_units(
    point: list[float], constraints: Sequence[_Constraint], most: list[int]
) -> list[int]:
    """Round up, and then down again wherever every constraint still holds."""
    extra = [min(math.ceil(share - 1e-6), room) for share, room in zip(point, most, strict=True)]
    for met in constraints:  # Beyond 15 digits, rounding up may not be enough.
        for n in met.payers:
            extra[n] = min(most[n], extra[n] + max(0, met.need - sum(extra[m] for m in met.payers)))
    for n in sorted(range(len(extra)), key=lambda n: point[n] - extra[n]):
        binding = (met for met in constraints if n in met.payers)
        is_spare = all(sum(extra[m] for m in met.payers) > met.need for met in binding)
        extra[n] -= is_spare and extra[n] > point[n] + 1e-6
    return extra

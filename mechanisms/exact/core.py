"""Minimum-revenue core prices, by constraint generation (Day and Raghavan; Day and Cramton).

Prices are in the core if no group of bidders offered more than the seller gets, in amounts above
the reserves. Start from VCG, find the group with the best offer, raise the other winners' payments
to match it, and repeat.
"""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from mechanisms.exact.allocation import BestAllocation
from mechanisms.exact.coalitions import Coalition, strongest_coalition
from mechanisms.model.bidbook import BidBook
from mechanisms.model.context import Context
from mechanisms.model.outcome import Outcome
from mechanisms.model.proof import CoreProof, RivalOffer
from mechanisms.model.rules import Rules
from solvers.lp.least_cover import LeastCover

NEAREST_BID = "core-nearest-bid"


@dataclass(frozen=True)
class _Constraint:
    """The winners outside a coalition must pay `need` more than under VCG, between them."""

    edges: Collection[int]
    payers: list[int]
    need: int

    def shortfall(self, extra: list[int]) -> int:
        return self.need - sum(map(extra.__getitem__, self.payers))


def nearest_vcg(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """The rule of spectrum auctions."""
    return CorePrices(BestAllocation(book, rules, context), "core").outcome()


def nearest_bid(book: BidBook, rules: Rules, context: Context) -> Outcome:
    """Winners keep equal gains, as far as the core allows."""
    return CorePrices(BestAllocation(book, rules, context), NEAREST_BID).outcome()


class CorePrices:
    """Each round tests whole-unit prices, so the last are in the core with nothing to round.

    Any `offers` count from the start. The allocations that gave VCG's prices are tried before each
    search, as they are often strong groups and cost nothing.
    """

    def __init__(
        self, best: BestAllocation, name: str, offers: Iterable[Collection[int]] = ()
    ) -> None:
        self.best, self.name, self.vcg = best, name, best.vcg_payments()
        self._most = [best.values[bidder] - payment for bidder, payment in self.vcg.items()]
        self._target = self._most if name == NEAREST_BID else [0] * len(self._most)
        self.cover, self._met = LeastCover(self._most, self._target), list[_Constraint]()
        self.extra = [0] * len(self._most)
        for constraint in filter(self._can_meet, map(self._constraint, offers)):
            self._meet(constraint)
        self._last = self._settle()

    def outcome(self) -> Outcome:
        """With the proof, if one is wanted."""
        paid = zip(self.vcg.items(), self.extra, strict=True)
        outcome = self.best.outcome(self.name, {b: least + more for (b, least), more in paid})
        if not outcome.proof:
            return outcome
        offers = [
            RivalOffer([self.best.market.bids[edge].key for edge in met.edges], *multipliers)
            for met, multipliers in zip(self._met, self.cover.multipliers(), strict=True)
        ]
        shift = self.cover.shift if offers else max(self._target, default=0)
        prices, searches = self._last.proof()
        core, searches = CoreProof(offers, shift, prices), [*outcome.proof.searches, *searches]
        return replace(outcome, proof=replace(outcome.proof, core=core, searches=searches))

    def _settle(self) -> Coalition:
        best = self.best
        spare = list(filter(self._can_meet, map(self._constraint, best.without.values())))
        while True:
            strongest = max(spare, key=lambda met: met.shortfall(self.extra), default=None)
            if strongest and strongest.shortfall(self.extra) > 0:
                self._meet(strongest)
                continue
            gains = {b: m - e for b, m, e in zip(self.vcg, self._most, self.extra, strict=True)}
            group = strongest_coalition(
                best.market, gains, best.context, best.allocation, len(self._met)
            )
            found = self._constraint(group.edges)
            if found.shortfall(self.extra) <= 0 and group.proved:
                return group
            if found.shortfall(self.extra) <= 0 or not self._can_meet(found):
                best.unproved |= self.vcg.keys()
                return group
            self._meet(found)

    def _constraint(self, edges: Collection[int]) -> _Constraint:
        market = self.best.market
        inside = {market.bids[edge].bidder for edge in edges}
        payers = [n for n, bidder in enumerate(self.vcg) if bidder not in inside]
        kept = sum(self.best.values[b] if b in inside else least for b, least in self.vcg.items())
        return _Constraint(edges, payers, sum(market.graph.weights[e] for e in edges) - kept)

    def _can_meet(self, constraint: _Constraint) -> bool:
        """One beyond the winners' own bids shows that the time limit left a worse allocation."""
        return constraint.shortfall(self._most) <= 0

    def _meet(self, constraint: _Constraint) -> None:
        """Round the new point up, and then down again wherever every constraint still holds."""
        self._met.append(constraint)
        self.cover.require(constraint.payers, constraint.need)
        point = self.cover.point
        self.extra = list(map(math.ceil, point))
        spare = [-met.shortfall(self.extra) for met in self._met]
        rounded = [n for n, share in enumerate(point) if share.denominator > 1]
        for n in sorted(rounded, key=lambda n: point[n] - self.extra[n]):
            binding = [k for k, met in enumerate(self._met) if n in met.payers]
            if all(spare[k] > 0 for k in binding):
                self.extra[n] -= 1
                for k in binding:
                    spare[k] -= 1

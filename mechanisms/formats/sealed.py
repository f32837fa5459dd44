"""The sealed auction: one round, in which no bid depends on another."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Self

from mechanisms.formats.format import Format
from mechanisms.model.bidbook import Bid
from mechanisms.model.errors import Problem
from mechanisms.model.limit_set import LimitSet


class Sealed(Format):
    """Any bid within the rules may be placed, and all of them go to the mechanism."""

    def refusals(self, bid: Bid) -> list[Problem]:
        """They never depend on other bids, so they give none away."""
        if self.is_over:
            return [Problem("", "the bidding is over.")]
        faults = list(self.rules.faults(bid, self.book))
        if not faults and (limit := self._limits.barring(bid)):
            part = "amount" if limit.measure == "spend" else "lots"
            said = limit.sentence(self.book.currency, reader=bid.bidder)
            return [Problem(part, f"this bid could never win. {said}")]
        return faults

    def after_round(self, bids: Iterable[Bid]) -> Self:
        """The first round is the last."""
        if self.is_over:
            raise RuntimeError("the bidding is over")
        return replace(self, book=replace(self.book, bids=tuple(bids)), is_over=True)

    @cached_property
    def _limits(self) -> LimitSet:
        return self.rules.limits_on(self.book)

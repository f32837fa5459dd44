"""The sealed auction: one round, in which no bid depends on another."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Self

from mechanisms.formats.format import Format
from mechanisms.model.bidbook import Bid
from mechanisms.model.errors import Problem


class Sealed(Format):
    """Any bid within the rules may be placed, and all of them go to the mechanism."""

    def refusals(self, bid: Bid) -> list[Problem]:
        """They never depend on other bids, so they give none away."""
        if self.is_over:
            return [Problem("", "the bidding is over.")]
        return list(self.rules.faults(bid, self.book))

    def after_round(self, bids: Iterable[Bid]) -> Self:
        """The first round is the last."""
        if self.is_over:
            raise RuntimeError("the bidding is over")
        return replace(self, book=replace(self.book, bids=tuple(bids)), is_over=True)

"""The sealed auction: one round, in which no bid depends on another."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from mechanisms import registry
from mechanisms.formats.format import Format
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.context import Context
from mechanisms.model.errors import Problem
from mechanisms.model.limit_set import LimitSet
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules


@dataclass(frozen=True)
class Sealed(Format[Bid]):
    """Any bid within the rules may be placed, and all of them go to the mechanism."""

    rules: Rules
    book: BidBook
    """The lots, and the bids once the round is over."""
    is_over: bool = False

    def refusals(self, bid: Bid) -> list[Problem]:
        """Each place is a part of the bid, or empty. None depends on another bid."""
        if self.is_over:
            return [Problem("", "the bidding is over.")]
        faults = list(self.rules.faults(bid, self.book))
        if not faults and (limit := self._limits.barring(bid)):
            part = "amount" if limit.measure == "spend" else "lots"
            said = limit.sentence(self.book.currency, reader=bid.bidder)
            return [Problem(part, f"this bid could never win. {said}")]
        return faults

    def shown_to(self, bidder: str) -> dict[str, object]:
        """Nothing."""
        return {}

    def after_round(self, bids: Iterable[Bid]) -> Self:
        """The first round is the last."""
        if self.is_over:
            raise RuntimeError("the bidding is over")
        return replace(self, book=replace(self.book, bids=tuple(bids)), is_over=True)

    def clear(self, context: Context) -> Outcome:
        """Hand the book to the rules' mechanism."""
        if not self.is_over:
            raise RuntimeError("the bidding is not over")
        return registry.find(self.rules.mechanism).run(self.book, self.rules, context)

    @cached_property
    def _limits(self) -> LimitSet:
        return self.rules.limits_on(self.book)

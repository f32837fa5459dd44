"""What every format answers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from mechanisms import registry
from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.context import Context
from mechanisms.model.errors import Problem
from mechanisms.model.outcome import Outcome
from mechanisms.model.rules import Rules


@dataclass(frozen=True)
class Format(ABC):
    """An auction between two rounds. It has no clock and no storage: each step is a new value."""

    rules: Rules
    book: BidBook
    """The lots, and the bids that count so far."""
    is_over: bool = False

    @abstractmethod
    def refusals(self, bid: Bid) -> list[Problem]:
        """Why a bid may not be placed now. Each place is a part of the bid, or empty."""

    @abstractmethod
    def after_round(self, bids: Iterable[Bid]) -> Self:
        """What follows when the round closes with these bids."""

    def clear(self, context: Context) -> Outcome:
        """Hand the last book to the rules' mechanism."""
        if not self.is_over:
            raise RuntimeError("the bidding is not over")
        return registry.find(self.rules.mechanism).run(self.book, self.rules, context)

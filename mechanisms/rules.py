"""The limits that an organiser announces before any bid."""

from dataclasses import dataclass

from mechanisms.bidbook import BidBook
from mechanisms.errors import InputError, Problem

LARGEST_BUNDLE = 10_000
MOST_WINS = 1_000_000


@dataclass(frozen=True)
class Rules:
    """No bid holds more than `max_bundle` lots; no bidder wins more than `max_wins` bids."""

    max_bundle: int
    max_wins: int = 1

    def __post_init__(self) -> None:
        for flag, value, most in (
            ("--max-bundle", self.max_bundle, LARGEST_BUNDLE),
            ("--max-wins", self.max_wins, MOST_WINS),
        ):
            if isinstance(value, bool) or not isinstance(value, int) or not 1 <= value <= most:
                raise InputError.at(flag, f"{value!r} is not a whole number from 1 to {most:,}.")

    def check(self, book: BidBook) -> None:
        """Refuse a book in which any bid breaks these rules, naming every such bid."""
        problems = [
            Problem(
                bid.place,
                f"the bundle has {len(bid.lots)} lots, and --max-bundle allows {self.max_bundle}.",
            )
            for bid in book.bids
            if len(bid.lots) > self.max_bundle
        ]
        if problems:
            raise InputError(*problems)

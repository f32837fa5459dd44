"""The limits that an organiser announces before any bid."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from mechanisms.model.bidbook import Bid, BidBook
from mechanisms.model.errors import InputError, Problem
from mechanisms.wording.quoting import quote

LARGEST_BUNDLE = 10_000
MOST_WINS = 1_000_000
DEFAULT_SCALE = Decimal("1.5")


@dataclass(frozen=True)
class Rules:
    """No bid holds more than `max_bundle` units in all, or more than `max_units` of one lot.

    No bidder wins more than `max_wins` bids; with `or_groups`, that many in each group of their own
    making. `scale` is what a tight lottery divides the LP's shares by.
    """

    max_bundle: int
    max_wins: int = 1
    max_units: int = 1
    or_groups: bool = False
    scale: Decimal | None = None

    def __post_init__(self) -> None:
        for flag, value, most in (
            ("--max-bundle", self.max_bundle, LARGEST_BUNDLE),
            ("--max-wins", self.max_wins, MOST_WINS),
            ("--max-units", self.max_units, LARGEST_BUNDLE),
        ):
            if isinstance(value, bool) or not isinstance(value, int) or not 1 <= value <= most:
                raise InputError.at(flag, f"{value!r} is not a whole number from 1 to {most:,}.")
        if self.scale is not None and not is_scale(self.scale):
            cause = f"{quote(self.scale)} is not a number from 1 up, with at most three decimals."
            raise InputError.at("--scale", cause)

    def alpha(self, book: BidBook) -> Fraction:
        """The scale at which every LP solution can be packed. A cap is one more vertex of a bid."""
        return Fraction(self.max_bundle + bool(book.caps))

    def in_use(self, book: BidBook) -> set[str]:
        """The richer rules that apply, which a mechanism may refuse."""
        applying = {
            "caps": bool(book.caps),
            "max_units": self.max_units > 1,
            "or_groups": self.or_groups,
            "procurement": book.procurement,
        }
        return {rule for rule, applies in applying.items() if applies}

    def check(self, book: BidBook) -> None:
        """Refuse a book in which any bid breaks these rules, naming every such bid."""
        problems = [Problem(b.place, cause) for b in book.bids for cause in self._faults(b, book)]
        if problems:
            raise InputError(*problems)

    def _faults(self, bid: Bid, book: BidBook) -> Iterator[str]:
        if len(bid.lots) > self.max_bundle:
            yield f"the bundle has {len(bid.lots)} lots, and --max-bundle allows {self.max_bundle}."
        if len(set(bid.lots)) < len(bid.lots):
            ((lot, units),) = Counter(bid.lots).most_common(1)
            if units > self.max_units:
                yield f"it takes {units} of {quote(lot)}, and --max-units allows {self.max_units}."
        if bid.group and not self.or_groups:
            yield "it is in a group, and the rules have no OR-groups."
        if len(categories := book.capped_categories(bid.lots)) > 1:
            yield spans_categories(categories)


def is_scale(scale: Decimal) -> bool:
    """Whether a tight lottery can be run at this scale."""
    return scale.is_finite() and 1 <= scale <= LARGEST_BUNDLE + 1 and not Fraction(scale) * 1000 % 1


def spans_categories(categories: set[str]) -> str:
    """Why a bundle is refused. Were it allowed, a lottery's `α` would have to grow with it."""
    names = " and ".join(map(quote, sorted(categories)[:2]))
    return f"a bundle may hold lots of only one capped category, and this has {names}."

"""What is for sale and what was offered for it."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache

from mechanisms.model.money import Unit


@dataclass(frozen=True, slots=True)
class Lot:
    """`supply` identical units, none of which is sold for less than `reserve`.

    In a procurement, `supply` units are wanted, and `reserve` is the ceiling on what one may cost.
    At most `cap` winning bids may hold lots of this one's `category`.
    """

    name: str
    supply: int = 1
    reserve: Decimal = Decimal(0)
    description: str = field(default="", compare=False, repr=False)
    category: str = field(default="", repr=False)
    cap: int | None = field(default=None, repr=False)
    details: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)
    """Its table's other columns: each heading, with its text."""
    baseline: Decimal | None = field(default=None, compare=False, repr=False)
    """In a tender, the last price that was paid for a unit."""
    private: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)
    """Further details. These and the baseline are never shown to a bidder."""


BidKey = tuple[str, tuple[str, ...], str]
"""A bidder, a bundle and a group, which identify a bid."""


@dataclass(frozen=True, slots=True)
class Bid:
    """An offer of `amount` for all these lots; one that is repeated stands for several units.

    Under OR-groups, a bidder's bids compete only within a `group`. `place` is where it was read.
    """

    bidder: str
    lots: tuple[str, ...]
    amount: Decimal
    place: str = field(default="", compare=False, repr=False)
    group: str = field(default="", repr=False)

    @property
    def key(self) -> BidKey:
        """What tells it from every other bid."""
        return self.bidder, self.lots, self.group


@dataclass(frozen=True)
class BidBook:
    """All the lots and all the bids.

    Every bid's lots are among `lots`, and no two bids have one key. In a `procurement` the bidders
    are suppliers, and a bid's amount is what they ask.
    """

    lots: tuple[Lot, ...]
    bids: tuple[Bid, ...]
    warnings: tuple[str, ...] = field(default=(), compare=False)
    currency_unit: Unit | None = None
    procurement: bool = False
    reading: tuple[str, ...] = field(default=(), compare=False)
    """How its file was read: who bids, on what, in which direction, and what was left out."""
    currency: str = field(default="", compare=False)
    """Its code, or else its sign, if that is known."""

    def __repr__(self) -> str:
        return (
            f"<BidBook: {len(self.bids)} bids, {len(self.bidders)} bidders, {len(self.lots)} lots>"
        )

    @cached_property
    def bidders(self) -> tuple[str, ...]:
        """Everyone who bid, in reading order."""
        return tuple(sorted({bid.bidder for bid in self.bids}, key=reading_order))

    @cached_property
    def unit(self) -> Unit:
        """What prices are rounded to. With no currency: the finest amount, and at least cents."""
        if self.currency_unit:
            return self.currency_unit
        return Unit.finest([*(b.amount for b in self.bids), *(lot.reserve for lot in self.lots)])

    @property
    def unit_size(self) -> float:
        """One unit, as an amount."""
        return 10.0**-self.unit.decimals

    def reserve_units(self, lots: tuple[str, ...]) -> int:
        """A bundle's reserve, in units."""
        return sum(self._reserves[lot] for lot in lots)

    def net_units(self, lots: tuple[str, ...], amount: Decimal) -> int:
        """By how many units an amount beats a bundle's reserve. Negative if it falls short."""
        return self.sign * (self.unit.count(amount) - self.reserve_units(lots))

    @property
    def sign(self) -> int:
        """1 where the organiser likes higher amounts, and −1 where lower ones."""
        return -1 if self.procurement else 1

    @cached_property
    def caps(self) -> Mapping[str, int]:
        """The most winning bids for each category of lots that has a cap."""
        given = {lot.category: lot.cap for lot in self.lots if lot.category and lot.cap is not None}
        return {lot.category: given[lot.category] for lot in self.lots if lot.category in given}

    def capped_categories(self, lots: tuple[str, ...]) -> set[str]:
        """The caps that a bundle counts against."""
        return {self._categories[lot] for lot in lots} & self.caps.keys() if self.caps else set()

    def can_win(self, bid: Bid) -> bool:
        """A bid must meet its bundle's reserve. A buyer's zero means "not wanted"."""
        return (bid.amount > 0 or self.procurement) and self.net_units(bid.lots, bid.amount) >= 0

    @cached_property
    def _categories(self) -> Mapping[str, str]:
        return {lot.name: lot.category for lot in self.lots}

    @cached_property
    def _reserves(self) -> Mapping[str, int]:
        return {lot.name: self.unit.count(lot.reserve) for lot in self.lots}


def with_counts(lots: Iterable[str]) -> list[str]:
    """A bundle as people write it: `A, A, B` is `2×A, B`."""
    return [lot if units == 1 else f"{units}×{lot}" for lot, units in Counter(lots).items()]


@lru_cache(maxsize=1 << 17)
def reading_order(name: str) -> tuple[tuple[str | int, ...], str]:
    """A sort key under which "lot 2" comes before "Lot 10"."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return tuple(int(part) if i % 2 else part for i, part in enumerate(parts)), name

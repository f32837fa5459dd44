"""What is for sale and what was offered for it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache

from mechanisms.money import Unit


@dataclass(frozen=True, slots=True)
class Lot:
    """`supply` identical units, none of which is sold for less than `reserve`."""

    name: str
    supply: int = 1
    reserve: Decimal = Decimal(0)
    description: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Bid:
    """An offer of `amount` for one unit each of all these lots. `place` is where it was read."""

    bidder: str
    lots: tuple[str, ...]
    amount: Decimal
    place: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True)
class BidBook:
    """All the lots and all the bids.

    Every bid's lots are distinct and among `lots`, and no bidder bids twice on one bundle.
    """

    lots: tuple[Lot, ...]
    bids: tuple[Bid, ...]
    warnings: tuple[str, ...] = field(default=(), compare=False)
    currency_unit: Unit | None = None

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

    def reserve_units(self, lots: tuple[str, ...]) -> int:
        """A bundle's reserve, in units."""
        return sum(self._reserves[lot] for lot in lots)

    def net_units(self, lots: tuple[str, ...], amount: Decimal) -> int:
        """What an amount leaves above a bundle's reserve, in units. Negative if below it."""
        return self.unit.count(amount) - self.reserve_units(lots)

    def can_win(self, bid: Bid) -> bool:
        """A bid must meet its bundle's reserve. Zero means "not wanted", and never wins."""
        return bid.amount > 0 and self.net_units(bid.lots, bid.amount) >= 0

    @cached_property
    def _reserves(self) -> Mapping[str, int]:
        return {lot.name: self.unit.count(lot.reserve) for lot in self.lots}


@lru_cache(maxsize=1 << 17)
def reading_order(name: str) -> tuple[tuple[str | int, ...], str]:
    """A sort key under which "lot 2" comes before "Lot 10"."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return tuple(int(part) if i % 2 else part for i, part in enumerate(parts)), name

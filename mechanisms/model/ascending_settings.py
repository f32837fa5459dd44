"""What the organiser of an ascending auction chooses, and the lots that it can sell."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from mechanisms.model.bidbook import BidBook
from mechanisms.model.errors import Problem
from mechanisms.wording.quoting import quote

MOST_LOTS = 200
MOST_BIDS = 50_000


@dataclass(frozen=True, kw_only=True)
class AscendingSettings:
    """Those that bear on the bidding are signed at opening. Only the increment may change later."""

    increment: Decimal = Decimal(1)
    soft_close: int = 120
    """A bid within so many seconds of the end moves the end to so many seconds after it."""
    alternatives: bool = False
    """Whether at most one of each bidder's bids may win."""
    shows_shares: bool = False
    """Whether a bidder sees their share of what their losing group lacks."""
    public_board: bool = False
    measure: str = ""
    """The heading of the lots' column, such as acres, by which amounts are also shown."""

    def problems(self, book: BidBook) -> Iterator[Problem]:
        """Why these lots cannot be auctioned so. Each place is `increment` or `lots`."""
        unit = book.unit
        if self.increment <= 0 or unit.amount(unit.count(self.increment)) != self.increment:
            yield Problem("increment", f"it must be {unit.amount(1):f} or a multiple of that.")
        if len(book.lots) > MOST_LOTS:
            most = f"an ascending auction takes {MOST_LOTS} at most"
            yield Problem("lots", f"there are {len(book.lots):,} lots, and {most}.")
        for lot in book.lots:
            if lot.supply != 1:
                cure = "In an ascending auction each lot is one unit: give each unit a row."
                yield Problem("lots", f"{quote(lot.name)} has {lot.supply:,} units. {cure}")
            if book.procurement and lot.reserve <= 0:
                cure = "Give it one, for the asks to come down from."
                yield Problem("lots", f"{quote(lot.name)} has no ceiling. {cure}")
        for category in book.caps:
            why = "An ascending auction's levels would be wrong under it: take it off."
            yield Problem("lots", f"the category {quote(category)} has a cap. {why}")

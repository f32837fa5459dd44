"""Typed bids, read against one auction's lots and rules."""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal

from auctions.files.bids.catalogue import Catalogue
from auctions.files.findings import CellError, Findings
from auctions.files.tables.names import read_name, tidy
from auctions.hosting.access.host import BidderAccess
from auctions.hosting.bidding.sheets import Bundle, Line, Offers
from auctions.hosting.setup import fields
from auctions.hosting.setup.lots import lots_of
from auctions.storage.tables import Auction
from auctions.wording import wording
from mechanisms.model.bidbook import BidBook, Lot
from mechanisms.model.rules import spans_categories
from mechanisms.wording.quoting import quote


class BidChecker:
    """Checks typed bids against one auction's lots and rules."""

    def __init__(self, auction: Auction, lots: Iterable[Lot]) -> None:
        self.lots = {lot.name: lot for lot in lots}
        self.auction, self._catalogue = auction, Catalogue.closed(self.lots)
        self._book = BidBook(tuple(self.lots.values()), ())
        self._amount = fields.amount(auction.currency)

    @classmethod
    def at(cls, access: BidderAccess) -> "BidChecker":
        """The checker for a bidder's auction."""
        return cls(access.auction, lots_of(access))

    def bundle(self, names: Sequence[str]) -> Bundle:
        """These lots as a bundle that the rules allow."""
        if not names:
            raise CellError("pick at least one lot.")
        bundle = self._catalogue.bundle([read_name(name) for name in names])
        if len(bundle) > (most := self.auction.max_bundle):
            raise CellError(f"this bundle has {len(bundle)} lots, and the rules allow {most}.")
        for lot, units in Counter(bundle).items():
            if units > (most := self.auction.max_units):
                raise CellError(f"this takes {units} of {quote(lot)}, and the rules allow {most}.")
        if len(categories := self._book.capped_categories(bundle)) > 1:
            raise CellError(spans_categories(categories))
        return bundle

    def group(self, text: str) -> str:
        """The name of one of the bidder's own groups, if there is one."""
        if text.strip() and not self.auction.or_groups:
            raise CellError("this auction's rules have no groups.")
        return read_name(text) if tidy(text) else ""

    def amount(self, text: str) -> Decimal:
        """An amount above zero in the auction's currency."""
        if not (amount := self._amount(text)):
            raise CellError("a bid must be above zero.")
        return amount

    def offers(
        self, bids: Iterable[tuple[str, Sequence[str], str, str]], findings: Findings
    ) -> Offers:
        """The good bids among these, each a place, lots, amount and group. The bad are noted."""
        offers: Offers = {}
        for place, names, typed, group in bids:
            try:
                line = Line(self.bundle(names), self.group(group))
                if line in offers:
                    raise CellError("this bundle is bid on twice.")
                offers[line] = self.amount(typed)
            except CellError as error:
                findings.problem(place, wording(self.auction.procurement)(str(error)))
        return offers

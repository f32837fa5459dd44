"""What a hosted tender is before any offer: its settings, lots, suppliers and fixed rules."""

from collections.abc import Iterable
from dataclasses import replace

from sqlalchemy import select

from auctions.files.findings import Findings
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.stages import require_tender
from auctions.hosting.setup import details
from auctions.hosting.setup.lots import empty_book
from auctions.storage.tables import Auction, Bidder
from mechanisms.model.bidbook import Lot
from mechanisms.model.errors import InputError
from mechanisms.model.tender import Tender
from mechanisms.model.tender_settings import TenderSettings


def settings_of(auction: Auction) -> TenderSettings:
    """A tender's settings."""
    require_tender(auction)
    return TenderSettings(**auction.settings)


def empty_tender(access: OrganiserAccess | BidderAccess) -> Tender:
    """The tender with no offers. A supplier's has only the lots, since the rest may name rivals."""
    auction = access.auction
    require_tender(auction)
    tender = Tender(empty_book(access).lots, unit=auction.paid_in.unit, currency=auction.currency)
    if not isinstance(access, OrganiserAccess):
        return tender
    own = select(Bidder.name, Bidder.details).where(Bidder.auction_id == auction.id)
    columns = {name: details.stored(pairs) for name, pairs in access.session.execute(own)}
    return replace(tender, limits=auction.rules.limits, supplier_details=columns)


def describe(
    access: OrganiserAccess, supplier: Bidder, columns: Iterable[tuple[str, str]], place: str
) -> None:
    """Set a supplier's free columns. Once it has opened, they bear on no fixed rule."""
    auction, findings = access.auction, Findings()
    if not auction.is_tender:
        raise InputError.at(place, "only a tender's suppliers have further columns.")
    read = details.read(columns, place, findings)
    details.check([Lot(supplier.name, details=read)], findings)
    findings.raise_problems()
    supplier.details = [list(pair) for pair in read]

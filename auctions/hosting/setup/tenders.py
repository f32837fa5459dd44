"""What a hosted tender is before any offer: its settings, lots, suppliers and fixed rules."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from sqlalchemy import select

from auctions.files.findings import Findings
from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.access.stages import require, require_tender
from auctions.hosting.setup import details
from auctions.hosting.setup.lots import empty_book, lots_of, set_lots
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
    require(auction, "change a supplier's columns", "draft", "open", "clearing", "review")
    read = details.read(columns, place, findings)
    details.check([Lot(supplier.name, details=read)], findings)
    findings.raise_problems()
    supplier.details = [list(pair) for pair in read]


def lot_columns(lots: Sequence[Lot]) -> dict[str, bool]:
    """Each further column, and whether suppliers see it."""
    shown, hidden = details.headings(lots), details.private_headings(lots)
    return dict.fromkeys(shown, True) | dict.fromkeys(hidden, False)


def show_columns(access: OrganiserAccess, shown: Collection[str]) -> None:
    """Let suppliers see these columns of a draft's lots, and no others."""
    require_tender(access.auction)
    set_lots(access, with_shown(lots_of(access), shown))


def with_shown(lots: Iterable[Lot], shown: Collection[str]) -> list[Lot]:
    """The same lots, with all their columns private but these."""
    return [
        replace(
            lot,
            details=tuple(pair for pair in (*lot.details, *lot.private) if pair[0] in shown),
            private=tuple(pair for pair in (*lot.details, *lot.private) if pair[0] not in shown),
        )
        for lot in lots
    ]

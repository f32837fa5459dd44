"""An auction's hash-chained log. An entry is added in the transaction that does what it says."""

from datetime import datetime
from typing import cast

from sqlalchemy import func, select

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.setup.lots import empty_book
from auctions.records import format as fmt
from auctions.records import writing
from auctions.records.canonical import digest, timestamp
from auctions.storage.tables import Bidder, LogEntry, Sheet


def start(access: OrganiserAccess, seed: str) -> None:
    """The first entry: the rules, the lots and the hash of the seed."""
    auction = access.auction
    hosting = fmt.Hosting(
        auction=auction.id,
        title=auction.title,
        description=auction.description,
        currency=auction.currency,
        deadline=timestamp(auction.deadline),
        record_access=auction.record_access,
        draw_source=auction.draw_source,
        draw_note=auction.draw_note,
        draw_wait_minutes=auction.draw_wait_minutes,
        ties="seed",
    )
    content = writing.opening(auction.rules, empty_book(access), seed, hosting)
    opening = writing.entry_after(None, access.now, **content)
    _store(access, opening)
    auction.opening_hash = digest("entry", opening)


def append(
    access: OrganiserAccess | BidderAccess, at: datetime, **content: object
) -> fmt.Entry | None:
    """Add an entry, unless the auction opened on a version of Lotwise that kept no log."""
    if not access.auction.opening_hash:
        return None
    own = select(LogEntry.entry).where(LogEntry.auction_id == access.auction.id)
    last = access.session.scalar(own.order_by(LogEntry.position.desc()).limit(1))
    entry = writing.entry_after(cast(fmt.Entry, last), at, **content)
    _store(access, entry)
    return entry


def log_sheet(access: BidderAccess, sheet: Sheet) -> None:
    """Salt a new sheet and log its hash. A bidder's first sheet gives them their pseudonym."""
    if not access.auction.opening_hash:
        return
    if access.bidder.number is None:
        taken = select(func.max(Bidder.number)).where(Bidder.auction_id == access.auction.id)
        access.bidder.number = (access.session.scalar(taken) or 0) + 1
    sheet.salt = writing.new_salt()
    content = writing.submission(as_logged(access.bidder, sheet), sheet.version)
    entry = append(access, access.now, **content)
    sheet.position = entry["index"] if entry else None


def as_logged(bidder: Bidder, sheet: Sheet) -> fmt.Sheet:
    """A sheet in the form that was hashed."""
    return fmt.Sheet(
        bidder=writing.pseudonym(bidder.number or 0),
        bids=[writing.bid(bid["lots"], bid["amount"], bid.get("group", "")) for bid in sheet.bids],
        word=sheet.word,
        salt=sheet.salt or "",
    )


def counted_sheets(access: OrganiserAccess) -> dict[str, fmt.Sheet]:
    """Each bidder's last sheet, by name, in the order of their pseudonyms. For the worker only."""
    counted = (Sheet.bidder_id == Bidder.id) & (Sheet.version == Bidder.version)
    own = select(Bidder, Sheet).join(Sheet, counted).where(Bidder.auction_id == access.auction.id)
    rows = access.session.execute(own.order_by(Bidder.number))
    return {bidder.name: as_logged(bidder, sheet) for bidder, sheet in rows}


def entries(access: OrganiserAccess | BidderAccess, *kinds: str) -> list[fmt.Entry]:
    """The log, or just its entries of these kinds."""
    own = select(LogEntry.entry).where(LogEntry.auction_id == access.auction.id)
    chosen = own.where(LogEntry.kind.in_(kinds)) if kinds else own
    return cast(list[fmt.Entry], list(access.session.scalars(chosen.order_by(LogEntry.position))))


def entry_at(access: OrganiserAccess | BidderAccess, position: int) -> fmt.Entry:
    """One entry."""
    return cast(fmt.Entry, access.session.get_one(LogEntry, (access.auction.id, position)).entry)


def _store(access: OrganiserAccess | BidderAccess, entry: fmt.Entry) -> None:
    row = LogEntry(
        auction_id=access.auction.id, position=entry["index"], kind=entry["kind"], entry=dict(entry)
    )
    access.session.add(row)

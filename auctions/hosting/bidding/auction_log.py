"""An auction's hash-chained log. An entry is added in the transaction that does what it says."""

from datetime import datetime
from typing import cast

from sqlalchemy import func, select

from auctions.hosting.access.host import Desk, Seat
from auctions.hosting.setup.lots import empty_book
from auctions.records import format as fmt
from auctions.records import writing
from auctions.records.canonical import digest, timestamp
from auctions.storage.tables import Bidder, LogEntry, Sheet


def start(desk: Desk, seed: str) -> None:
    """The first entry: the rules, the lots and the hash of the seed."""
    auction = desk.auction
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
    )
    content = writing.opening(auction.mechanism, auction.rules, empty_book(desk), seed, hosting)
    opening = writing.entry_after(None, desk.now, **content)
    _store(desk, opening)
    auction.opening_hash = digest("entry", opening)


def append(place: Desk | Seat, at: datetime, **content: object) -> fmt.Entry | None:
    """Add an entry, unless the auction opened on a version of Lotwise that kept no log."""
    if not place.auction.opening_hash:
        return None
    own = select(LogEntry.entry).where(LogEntry.auction_id == place.auction.id)
    last = place.session.scalar(own.order_by(LogEntry.position.desc()).limit(1))
    entry = writing.entry_after(cast(fmt.Entry, last), at, **content)
    _store(place, entry)
    return entry


def log_sheet(seat: Seat, sheet: Sheet) -> None:
    """Salt a new sheet and log its hash. A bidder's first sheet gives them their pseudonym."""
    if not seat.auction.opening_hash:
        return
    if seat.bidder.number is None:
        taken = select(func.max(Bidder.number)).where(Bidder.auction_id == seat.auction.id)
        seat.bidder.number = (seat.session.scalar(taken) or 0) + 1
    sheet.salt = writing.new_salt()
    content = writing.submission(as_logged(seat.bidder, sheet), sheet.version)
    entry = append(seat, seat.now, **content)
    sheet.position = entry["index"] if entry else None


def as_logged(bidder: Bidder, sheet: Sheet) -> fmt.Sheet:
    """A sheet in the form that was hashed."""
    return fmt.Sheet(
        bidder=writing.pseudonym(bidder.number or 0),
        bids=[writing.bid(bid["lots"], bid["amount"], bid.get("group", "")) for bid in sheet.bids],
        word=sheet.word,
        salt=sheet.salt or "",
    )


def counted_sheets(desk: Desk) -> dict[str, fmt.Sheet]:
    """Each bidder's last sheet, by name, in the order of their pseudonyms. For the worker only."""
    counted = (Sheet.bidder_id == Bidder.id) & (Sheet.version == Bidder.version)
    own = select(Bidder, Sheet).join(Sheet, counted).where(Bidder.auction_id == desk.auction.id)
    rows = desk.session.execute(own.order_by(Bidder.number))
    return {bidder.name: as_logged(bidder, sheet) for bidder, sheet in rows}


def entries(place: Desk | Seat, *kinds: str) -> list[fmt.Entry]:
    """The log, or just its entries of these kinds."""
    own = select(LogEntry.entry).where(LogEntry.auction_id == place.auction.id)
    chosen = own.where(LogEntry.kind.in_(kinds)) if kinds else own
    return cast(list[fmt.Entry], list(place.session.scalars(chosen.order_by(LogEntry.position))))


def entry_at(place: Desk | Seat, position: int) -> fmt.Entry:
    """One entry."""
    return cast(fmt.Entry, place.session.get_one(LogEntry, (place.auction.id, position)).entry)


def _store(place: Desk | Seat, entry: fmt.Entry) -> None:
    row = LogEntry(
        auction_id=place.auction.id, position=entry["index"], kind=entry["kind"], entry=dict(entry)
    )
    place.session.add(row)

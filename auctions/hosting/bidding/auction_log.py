"""An auction's hash-chained log. An entry is added in the transaction that does what it says."""

from datetime import datetime
from typing import Any, cast

from sqlalchemy import bindparam, func, select

from auctions.hosting.access.host import BidderAccess, OrganiserAccess
from auctions.hosting.bidding.stored_sheets import bids_in, counted
from auctions.hosting.setup import ascending as ascending_setup
from auctions.hosting.setup import attachments
from auctions.hosting.setup.charges import charges_of
from auctions.hosting.setup.lots import empty_book
from auctions.hosting.setup.tenders import empty_tender, settings_of
from auctions.records import ascending, tenders, writing
from auctions.records import format as fmt
from auctions.records.canonical import digest, timestamp
from auctions.storage.database import Transaction
from auctions.storage.tables import Auction, Bidder, LogEntry, Sheet

_LAST_ENTRY = (
    select(LogEntry.entry)
    .where(LogEntry.auction_id == bindparam("auction"))
    .order_by(LogEntry.position.desc())
    .limit(1)
)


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
    if auction.conditions:
        hosting["terms"] = auction.conditions
    if documents := attachments.signed_list(access):
        hosting["documents"] = documents
    if charges := charges_of(auction):
        hosting["premium"], hosting["tax"] = f"{charges.premium:f}", f"{charges.tax:f}"
        hosting["tax_on"] = charges.tax_on
    reserved = writing.reserved_numbers(auction.rules)
    if auction.is_tender:
        named = {name: writing.pseudonym(number) for name, number in reserved.items()}
        content = tenders.opening(empty_tender(access), settings_of(auction), seed, hosting, named)
    elif auction.is_ascending:
        chosen = ascending_setup.settings_of(auction)
        content = ascending.opening(
            empty_book(access),
            hosting,
            increment=chosen.increment,
            alternatives=chosen.alternatives,
            soft_close=chosen.soft_close,
            shares=chosen.shows_shares,
        )
    else:
        content = writing.opening(auction.rules, empty_book(access), seed, hosting)
    opening = writing.entry_after(None, access.now, **content)
    _store(access, opening)
    auction.opening_hash = digest("entry", opening)
    auction.pseudonyms = len(reserved)


def append(
    access: OrganiserAccess | BidderAccess, at: datetime, **content: object
) -> fmt.Entry | None:
    """Add an entry, unless the auction opened on a version of Lotwise that kept no log."""
    if not access.auction.opening_hash:
        return None
    entry = writing.entry_after(last_entry(access, access.auction), at, **content)
    _store(access, entry)
    return entry


def last_entry(transaction: Transaction, auction: Auction) -> Any:
    """None before the opening."""
    return transaction.session.connection().scalar(_LAST_ENTRY, {"auction": auction.id})


def has_written(transaction: Transaction) -> bool:
    """Whether it sees entries of its own, which are not yet committed."""
    return "has logged" in transaction.session.info


def log_sheet(
    access: BidderAccess, bids: list[fmt.Bid], word: str, version: int
) -> tuple[fmt.Entry, fmt.Sheet] | None:
    """Salt a new sheet and log its hash."""
    if not access.auction.opening_hash:
        return None
    bidder, salt = pseudonym_of(access, access.bidder), writing.new_salt()
    sheet = fmt.Sheet(bidder=bidder, bids=bids, word=word, salt=salt)
    entry = append(access, access.now, **writing.submission(sheet, version))
    return entry and (entry, sheet)


def pseudonym_of(access: OrganiserAccess | BidderAccess, bidder: Bidder) -> str:
    """A bidder is given one with their first entry. The first few are for those in the limits."""
    if (number := bidder.number) is None:
        if (number := writing.reserved_numbers(access.auction.rules).get(bidder.name)) is None:
            access.change(access.auction, pseudonyms=(number := access.auction.pseudonyms + 1))
        access.change(bidder, number=number)
    return writing.pseudonym(number)


def as_logged(access: OrganiserAccess | BidderAccess, bidder: Bidder, sheet: Sheet) -> fmt.Sheet:
    """A sheet in the form that was hashed."""
    return fmt.Sheet(
        bidder=writing.pseudonym(bidder.number or 0),
        bids=bids_in(access.session, sheet),
        word=sheet.word,
        salt=sheet.salt or "",
    )


def counted_sheets(access: OrganiserAccess) -> dict[str, fmt.Sheet]:
    """Each bidder's last sheet, by name, in the order of their pseudonyms. For the worker only."""
    rows = counted(access.session, access.auction.id)
    return {bidder.name: as_logged(access, bidder, sheet) for bidder, sheet in rows}


def entries(access: OrganiserAccess | BidderAccess, *kinds: str, since: int = 0) -> list[fmt.Entry]:
    """The log from a position on, or just its entries of these kinds."""
    own = select(LogEntry.entry).filter_by(auction_id=access.auction.id)
    own = own.where(LogEntry.position >= since)
    chosen = own.where(LogEntry.kind.in_(kinds)) if kinds else own
    return cast(list[fmt.Entry], list(access.session.scalars(chosen.order_by(LogEntry.position))))


def last_closing(access: OrganiserAccess | BidderAccess) -> int | None:
    """Where the last round that has been sealed ends."""
    own = select(func.max(LogEntry.position)).filter_by(auction_id=access.auction.id)
    return access.session.scalar(own.where(LogEntry.kind == "closing"))


def entry_at(access: OrganiserAccess | BidderAccess, position: int) -> fmt.Entry:
    """One entry."""
    return cast(fmt.Entry, access.session.get_one(LogEntry, (access.auction.id, position)).entry)


def _store(access: OrganiserAccess | BidderAccess, entry: fmt.Entry) -> None:
    place = {"auction_id": access.auction.id, "position": entry["index"]}
    access.session.info["has logged"] = True
    access.insert(LogEntry, **place, kind=entry["kind"], entry=entry)
